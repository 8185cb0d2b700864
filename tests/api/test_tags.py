"""`measure_tags` against planted truth, and against the workflow on the same epochs."""

import mne
import numpy as np
import pandas as pd
import pytest
from running import Ran
from signals import SFREQ, eeg, tones

import evokelet

PLANTED_UV = [2, 1.5, 1, 0.8, 3]


@pytest.fixture(scope="module")
def epochs():
    x = eeg(4, 22, 0, 0.5, 0) + tones(22, 1.2, PLANTED_UV, first_s=1)
    info = mne.create_info(["Oz"], SFREQ, "eeg")
    events = np.c_[30 * SFREQ * np.arange(1, 5), np.zeros(4, int), np.ones(4, int)]
    return mne.EpochsArray(1e-6 * x[:, None], info, events, -1, {"faces": 1}, verbose="error")


def test_terms_are_the_planted_ones_and_the_workflows(epochs, tmp_path):
    found = evokelet.measure_tags(epochs, [6, 1.2])
    assert list(found["amplitude_uv"][:5]) == pytest.approx(PLANTED_UV, rel=0.05)
    assert list(found["phase_deg"][:5]) == pytest.approx([0] * 5, abs=3)
    epochs.save(tmp_path / "a-epo.fif", verbose="error")
    (tmp_path / "sheet.csv").write_text(f"subject,file\na,{tmp_path}/a-epo.fif\n")
    study = {"recordings": f"{tmp_path}/sheet.csv", "channels": ["Oz"], "analyses": {"tagging": {}}}
    table = Ran(
        tmp_path, study, {"conditions": {"faces": {"marker": "faces", "tags_hz": [6, 1.2]}}}
    )
    pd.testing.assert_frame_equal(
        found.drop(columns="subject").fillna({"coincides": ""}),
        table.tagging.drop(columns="subject"),
        check_dtype=False,
        rtol=1e-3,
    )


def test_an_average_and_one_slow_tag_serve_too(epochs):
    found = evokelet.measure_tags(epochs.average(), 1.2, max_hz=6)
    assert list(found["amplitude_uv"]) == pytest.approx(PLANTED_UV, rel=0.05)


def test_bad_input_is_refused(epochs):
    for tags_hz, words in [([], "is empty"), ([6, -1], "tags_hz"), ([6, 6], "a tag twice")]:
        with pytest.raises(evokelet.InputError, match=words):
            evokelet.measure_tags(epochs, tags_hz)
    with (
        pytest.warns(UserWarning, match="takes 40 s"),
        pytest.raises(evokelet.InputError, match="too short"),
    ):
        evokelet.measure_tags(epochs, [6, 6.05])
