"""`init` keeps visits, eyes and tasks apart, by the files' names alone."""

from pathlib import Path

import edfio
import numpy as np
import pytest
from running import Ran
from signals import SFREQ, eeg, responses, vep

from evokelet.cli import main
from evokelet.study.config_file import read_config

FLASHES = 2 + 0.5 * np.arange(30)


def write(name, p100_ms):
    x = responses(18, FLASHES, shape=lambda t: vep(t, p100_ms)) + eeg(1, 18, p100_ms, 0.3, 0.3)[0]
    notes = [edfio.EdfAnnotation(t, None, "1") for t in FLASHES]
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    signal = edfio.EdfSignal(x, SFREQ, label="Oz", physical_dimension="uV")
    edfio.Edf([signal], annotations=notes).write(name)


BIDS = "sub-01/{}eeg/sub-01_{}_eeg.edf".format
LAYOUTS = {
    "eyes": {"S01_OD.edf": "vep/OD", "S01_OS.edf": "vep/OS"},
    "names": {"ann pre od.edf": "vep/pre/OD", "ann post left eye.edf": "vep/post/left eye"},
    "folders": {"before/ann.edf": "vep/before", "after/ann.edf": "vep/after"},
    "one unstated": {"S01_visit-2.edf": "vep/visit-2", "S01.edf": "vep/unstated"},
    "bids sessions": {BIDS(f"ses-{k}/", f"ses-{k}_task-a"): f"vep/{k}" for k in ("01", "2")},
    "bids tasks": {BIDS("", f"task-{k}"): k for k in ("checker", "oddball")},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_file_gives_its_own_peak(layout, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    planted = dict(zip(LAYOUTS[layout].values(), (100, 128), strict=True))
    for name, cell in LAYOUTS[layout].items():
        write(f"raw/{name}", planted[cell])
    if layout.startswith("bids"):
        Path("raw/dataset_description.json").write_text('{"Name": "x", "BIDSVersion": "1.9.0"}')
    assert main(["init", ".", "raw"]) == 0
    (study,) = read_config(Path("config/config.yaml"), [])["studies"].values()
    assert study["averaging"]["skip_missing"]
    ran = Ran(tmp_path, study)
    assert ran.study.averaging.before_s == 0.1
    peaks = ran.peaks.query("component == 'P100'")
    assert peaks["subject"].nunique() == 1
    found = dict(zip(peaks["condition"], peaks["latency_ms"], strict=True))
    assert found == pytest.approx(planted, abs=2)
    assert not [check for check in ran.warned if check.startswith(("pooled", "left out"))]
