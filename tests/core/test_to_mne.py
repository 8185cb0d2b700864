import numpy as np
import pytest
from signals import SFREQ, eeg, signal, trials_of

from evokelet.core.conditions import Condition
from evokelet.core.errors import InputError
from evokelet.io.to_mne import as_epochs

ONSETS_S = [0.4, 3, 6, 9, 12, 18.8]


@pytest.fixture
def trials():
    data = eeg(2, 20, seed=1)
    data[0, round(6.2 * SFREQ) : round(6.3 * SFREQ)] += 900
    recording = signal(data, {"x": ONSETS_S}, channels=["Oz", "Pz"])
    return trials_of(recording, Condition(marker=("x",)), before_s=0.2)


def test_the_epochs_are_those_of_the_average(trials):
    epochs = as_epochs(trials, "it")
    assert epochs.metadata["onset_s"].tolist() == [0.4, 3, 9, 12, 18.8]
    assert epochs.tmin == -0.2 and epochs.get_montage().ch_names == ["Oz", "Pz"]
    assert 1e6 * epochs.average().data == pytest.approx(trials.evokeds["it"].whole_uv, abs=1e-4)


def test_a_wider_window_keeps_every_trial_and_is_mirrored_at_the_ends(trials):
    wide, x = 1e6 * as_epochs(trials, "it", (-1, 2)).get_data(), trials.signal.data_uv
    assert wide[1] == pytest.approx(x[:, 2 * SFREQ : 5 * SFREQ + 1])
    assert wide[0] == pytest.approx(np.hstack([x[:, 150:0:-1], x[:, :601]]))
    assert wide[-1] == pytest.approx(np.hstack([x[:, 4450:], x[:, -2:-203:-1]]))


def test_steady_state_epochs_do_not_overlap():
    recording = signal(eeg(1, 14, seed=2), {"x": 1 + np.arange(110) / 10})
    epochs = as_epochs(trials_of(recording, Condition(marker=("x",), rate_hz=10)), "it")
    assert epochs.metadata["onset_s"].tolist() == pytest.approx([1.5, 3.5, 5.5, 7.5, 9.5])


def test_an_unknown_condition_is_refused(trials):
    with pytest.raises(InputError, match="Did you mean 'it'"):
        as_epochs(trials, "itt")
