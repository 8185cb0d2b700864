"""config/responses.yaml, against a plain MNE script."""

import mne
import numpy as np
import pandas as pd
import pytest
import yaml
from driving import ROOT
from running import Ran
from scipy.io import loadmat


def test_selected_averages_are_those_of_a_plain_script(public_data, tmp_path):
    study = yaml.safe_load((ROOT / "config/responses.yaml").read_text())["studies"]["responses"]
    changes = {"recordings": str(ROOT / "config/responses.tsv"), "highpass_hz": None}
    ran = Ran(tmp_path, study, changes)
    targets = ran.events[ran.events["condition"].str.startswith("square")]
    rts = targets["rt_ms"].replace("", np.nan).astype(float)
    assert (len(rts), rts.count(), round(rts.median())) == (80, 74, 406)

    file = public_data / "responses/test_raw.set"
    raw = mne.io.read_raw_eeglab(file, preload=True).pick([21, 13, 30])
    events, codes = mne.events_from_annotations(raw)
    fields = pd.DataFrame(loadmat(file, simplify_cells=True)["EEG"]["event"])
    # The markers lie between samples, so the times are taken before MNE rounds them.
    fields["rt"] = (-fields["latency"].diff(-1) / 128).where(fields["type"].shift(-1) == "rt")
    is_target = events[:, 2] == codes["square"]
    metadata = fields[is_target][["position", "rt"]]
    epochs = mne.Epochs(raw, events[is_target], None, -26 / 128, 127 / 128, None, metadata=metadata)
    averages = mne.read_evokeds(ran.folder / "averages/1-ave.fif")
    queries = {"square": "position > 0", "fast": "rt < 0.4", "slow": "rt >= 0.4"}
    assert len(averages) == 6
    for ours in averages:
        name, position = ours.comment.split("/")
        plain = epochs[f"{queries[name]} and position == {position}"].average()
        assert ours.nave == plain.nave
        assert 1e6 * ours.data == pytest.approx(1e6 * plain.data, abs=1e-4)
