"""The files that belong together: BIDS's inherited tables, and the parts of a split FIF."""

import mne
import numpy as np
import pytest
from writers import SFREQ, noise

from evokelet import InputError, read_recording
from evokelet.io.companions import bids_sidecar, companions
from evokelet.io.settings import ReaderOptions
from evokelet.study.init.finding import find_recordings
from evokelet.study.sheet import read_sheet

OWN = "sub-01/ses-1/eeg/sub-01_ses-1"


def data_set(root, tables):
    for name in ["dataset_description.json", f"{OWN}_task-vep_run-1_eeg.edf", *tables]:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()
    return root / f"{OWN}_task-vep_run-1_eeg.edf"


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("task-vep_events.tsv", f"{OWN}_task-vep_acq-short_run-1_events.tsv"),
        ("events.tsv", f"{OWN}_task-vep_run-10_events.tsv"),
        (f"{OWN}_events.tsv", "sub-01/sub-01_task-vep_run-1_events.tsv"),
        (f"{OWN}_task-vep_events.tsv", f"{OWN}_events.tsv"),
        (None, "sub-01/ses-2/eeg/sub-01_task-vep_events.tsv"),
        (None, "task-vep2_events.tsv"),
        (None, "../task-vep_events.tsv"),
    ],
)
def test_the_lowest_table_whose_entities_all_fit_applies(tmp_path, right, wrong):
    path = data_set(tmp_path / "set", filter(None, [right, wrong]))
    assert bids_sidecar(path, "events") == (right and tmp_path / "set" / right)
    assert companions(path) == ([tmp_path / "set" / right] if right else [])


def test_two_tables_that_apply_equally_are_refused(tmp_path):
    path = data_set(tmp_path, ["task-vep_channels.tsv", "run-1_channels.tsv"])
    with pytest.raises(InputError, match="BIDS allows one"):
        bids_sidecar(path, "channels")


@pytest.mark.parametrize("naming", ["neuromag", "bids"])
def test_a_split_recording_counts_once(tmp_path, naming):
    data = noise(8, 300 * SFREQ)
    raw = mne.io.RawArray(1e-6 * data, mne.create_info(8, SFREQ, "eeg"), verbose="error")
    parts = raw.save(tmp_path / "S01_eeg.fif", split_size="2MB", split_naming=naming, verbose=False)
    assert len(parts) == 3
    (sheet := tmp_path / "s.tsv").write_text(f"subject\tfile\nS01\t{tmp_path}/*.fif\n")
    listed = read_sheet(sheet, [], ReaderOptions(), [], [])
    sheet.unlink()
    for (entry,) in (listed, find_recordings([tmp_path], ReaderOptions(), [])):
        assert entry.run.file == str(parts[0])
    assert companions(parts[0]) == parts[1:]
    np.testing.assert_allclose(read_recording(parts[0]).data_uv, data, atol=1e-4)
    parts[2].unlink()
    with pytest.raises(InputError, match=f"{parts[2].name}' is missing"):
        read_recording(parts[0])


def test_files_that_are_only_named_like_parts_stay_apart(tmp_path):
    for name in ("a.fif", "a-1.fif"):
        info = mne.create_info(1, SFREQ, "eeg")
        mne.io.RawArray(noise(1, 99), info, verbose="error").save(tmp_path / name, verbose="error")
    assert len(find_recordings([tmp_path], ReaderOptions(), [])) == 2
