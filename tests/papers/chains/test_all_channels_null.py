"""The chains' null is made at the occipital channels, also where the config names none."""

import mne
import numpy as np
from running import F8, Ran


def test_a_study_of_all_channels_gets_a_null(tmp_path):
    data = 1e-6 * np.random.default_rng(0).normal(size=(2, 30 * 200))
    raw = mne.io.RawArray(data, mne.create_info(["Fz", "Oz"], 200, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations(1 + np.arange(220) / 8, 0, "flash"))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    (tmp_path / "s.csv").write_text(f"subject,file\na,{tmp_path / 'a_raw.fif'}\n")
    study = {"recordings": str(tmp_path / "s.csv"), "channels": "all", "conditions": {"f8": F8}}
    ran = Ran(tmp_path, study | {"resample_hz": 200, "analyses": {"chains": {}}})
    null = ran.result("chains", "a").rows("null_chain_counts")
    assert {row["channel"] for row in null} == {"Oz"}
