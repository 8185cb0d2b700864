"""An event's other columns stay with it, from its file to the table of trials."""

import mne
import numpy as np
import pandas as pd
import pytest
from faulty_cap import cap, run
from writers import NAMES, SFREQ, edf, noise

from evokelet.core.conditions import Averaging, Condition
from evokelet.core.filters import Filters
from evokelet.io.settings import Derivation, ReaderOptions, Run
from evokelet.preprocess.epoching import make_trials
from evokelet.preprocess.ingest import ingest
from evokelet.preprocess.settings import Ingest


def trials(marker, *runs, **more):
    wanted = {"derivation": Derivation(channels=NAMES), "filters": Filters(0.1), "in_use": NAMES}
    signal, _ = ingest(Ingest(subject="a", runs=runs, **wanted, **more))
    return make_trials(signal, {"c": Condition(marker=(marker,), epoch_s=0.3)}, Averaging())[
        0
    ].table


def with_events(folder, name, lines, sfreq=SFREQ, **reading):
    file = edf(folder / f"{name}.edf", len(name) * noise(3, 8 * sfreq), sfreq=sfreq)
    (events := folder / f"{name}_events.tsv").write_text("\n".join(lines).replace(" ", "\t"))
    return Run(file=str(file), events=str(events), reading=ReaderOptions(**reading))


def cells(column):
    return [None if pd.isna(cell) else cell for cell in column]


@pytest.mark.parametrize("marker", ["face", "11"])
def test_columns_keep_their_events_through_all_of_ingest(tmp_path, marker):
    first = [
        "onset trial_type value rt item run",
        "3.0 face 11 n/a 12 3",  # out of order
        "-5.0 face 11 9.9 99 9",  # outside the recording
        "1.0 cue 5 7.7 77 7",  # at the time of the next
        "1.0 face 11 0.41 007 1",
        "2.0 Face 11 0.52 8 2",  # another spelling
        "2.004 Face 11 8.8 88 8",  # a bounce
        "3.0 face 11 6.6 66 6",  # a repeat
        "n/a face 11 5.5 55 5",
    ]
    second = ["onset trial_type value item side", "1.5 face 11 4 left"]
    runs = (
        with_events(tmp_path, "a", first, marker_gap_ms=10),
        with_events(tmp_path, "bb", second, 2 * SFREQ),
    )
    table = trials(marker, *runs, marker_delay_ms=20)
    assert list(table["onset_s"]) == pytest.approx([1.02, 2.02, 3.02, 1.52])
    assert cells(table["rt"]) == [0.41, 0.52, None, None] and table["rt"].dtype == float
    assert cells(table["item"]) == ["007", "8", "12", "4"]
    assert cells(table["side"]) == [None, None, None, "left"]
    assert cells(table["event_run"]) == [1, 2, 3, None]


def test_columns_follow_their_events_across_a_pause_of_the_clock(tmp_path):
    times = np.r_[np.arange(3 * SFREQ), 5 * SFREQ + np.arange(3 * SFREQ)] / SFREQ
    rows = np.c_[times, noise(3, times.size).T]
    np.savetxt(tmp_path / "a.csv", rows, "%.4f", ",", header="time,O1,Oz,O2", comments="")
    (tmp_path / "e.csv").write_text("onset,marker,n\n1,go,1\n4,go,2\n6,go,3\n")
    table = trials("go", Run(file=str(tmp_path / "a.csv"), events=str(tmp_path / "e.csv")))
    assert list(table["n"]) == [1, 3]
    assert list(table["onset_s"]) == pytest.approx([1, 4], abs=0.01)


def test_the_metadata_of_epochs_stay_with_those_that_were_kept(tmp_path):
    days = pd.date_range("2020-01-01", periods=4).astype(str)
    metadata = pd.DataFrame({"item": ["007", "8", "9", "10"], "rt": [0.4, 0.5, np.nan, 0.7]})
    metadata = metadata.assign(correct=[True, False, False, True], day=days)
    data = 1e-6 * noise(3, 4 * SFREQ).reshape(3, 4, -1).swapaxes(0, 1)
    events, info = np.c_[np.arange(4), [0] * 4, [1, 1, 2, 1]], mne.create_info(NAMES, SFREQ, "eeg")
    names = {"face/left": 1, "face/right": 2}
    epochs = mne.EpochsArray(data, info, events, -0.2, names, metadata=metadata).drop([1])
    epochs.save(file := tmp_path / "a-epo.fif")
    table = trials("face", Run(file=str(file)), marker_delay_ms=1.5)
    assert cells(table["item"]) == ["007", "9", "10"] and cells(table["rt"]) == [0.4, None, 0.7]
    assert cells(table["correct"]) == [True, False, True]


def test_columns_of_a_bids_sidecar_outlast_cleaning_and_storage(tmp_path):
    recording = cap(16, 30)
    file = recording.save(tmp_path / "sub-a_task-v_eeg.fif")
    rows = [f"{t}\t0\t{k}\t{t + 0.25}\t007" for k, at in recording.flashes_s.items() for t in at]
    head = "onset\tduration\ttrial_type\tanswer_s\titem"
    (tmp_path / "sub-a_task-v_events.tsv").write_text("\n".join([head, *rows]))
    table = run(tmp_path, file, bad_channels="interpolate").trials_of("a").table
    assert len(table) == len(rows) and set(table["item"]) == {"007"}
    assert list(table["answer_s"]) == pytest.approx(list(table["onset_s"] + 0.25))
