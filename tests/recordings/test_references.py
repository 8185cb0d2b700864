import numpy as np
import pytest
from recordings.writers import DATA, NAMES, SAMPLES, edf, noise

from evokelet import InputError
from evokelet.recordings.intake import take_in
from evokelet.recordings.settings import Derivation, Run


@pytest.mark.parametrize(
    ("reference", "excluded", "rows"),
    [("linked-ears", (), [4, 5]), ("Fz", (), [3]), ("average", ("O2",), [0, 1, 3])],
)
def test_a_new_reference_is_the_mean_of_its_channels(tmp_path, reference, excluded, rows):
    data = noise(6, SAMPLES)
    path = edf(tmp_path / "a.edf", data, [f"EEG {n}-REF" for n in (*NAMES, "Fz", "A1", "A2")])
    wanted = Derivation(channels=NAMES, reference=(reference,), excluded=excluded)
    taken = take_in(Run(file=str(path)), wanted)
    np.testing.assert_allclose(
        taken.recording.data_uv, data[:3] - data[rows].mean(axis=0), atol=1e-3
    )


def test_channels_against_different_ears_cannot_be_re_referenced(tmp_path):
    path = edf(tmp_path / "a.edf", DATA, ["O1-A1", "Oz-A1", "O2-A2"])
    with pytest.raises(InputError, match="not recorded against one reference"):
        take_in(Run(file=str(path)), Derivation(channels=NAMES, reference=("average",)))
