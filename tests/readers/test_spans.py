"""One recording with a bad span in every format, and epochs that are flagged or overlap."""

import mne
import numpy as np
import pytest
import writers
from driving import snakemake, table, write_config
from readers.test_brainvision import binary
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ

from evokelet import read_recording
from evokelet.core.events.markers import positions
from evokelet.io.opening import open_recording
from evokelet.io.settings import Derivation, ReaderOptions, Run
from evokelet.preprocess.loading import load_run

START, LENGTH = 800, 100
IS_BAD = writers.pulses([START], 1, LENGTH) > 0
NOTES = writers.flash_notes(label="10")
BAD = (START / SFREQ, "BAD_blink", LENGTH / SFREQ)
ROWS = "".join(f"{at}\t0\t10\tn/a\n" for at, _ in NOTES)


def marker_table(path, channel="n/a"):
    head = "onset\tduration\ttrial_type\tchannel\n"
    return writers.text(path, f"{head}{ROWS}{BAD[0]}\t{BAD[2]}\t{BAD[1]}\t{channel}\n")


def fif(path):
    raw = writers.raw()
    raw.annotations.append(BAD[0], BAD[2], BAD[1])
    raw.save(path, verbose="error")
    return path


def bids(path, channel="n/a"):
    marker_table(path.with_name(path.name.replace("eeg.edf", "events.tsv")), channel)
    return writers.edf(path)


def emptied(path):
    rows = writers.csv_text().split("\n")
    for k in range(START + 1, START + LENGTH + 1):
        rows[k] = rows[k].split(",")[0] + ",,,,0"
    return writers.text(path, "\n".join(rows))


def matrix(path):
    np.save(path, DATA)
    return path


SAVED = {
    "a_raw.fif": fif,
    "a.edf": lambda p: writers.edf(p, notes=[*NOTES, BAD]),
    "a.bdf": lambda p: writers.edf(p, notes=[*NOTES, BAD]),
    "sub-1_task-a_eeg.edf": bids,
    "a.vhdr": lambda p: binary(p, marks=[f"Bad Interval,,{START + 1},{LENGTH},0"]),
    "b.vhdr": lambda p: binary(p, marks=[f"Comment,BAD_blink,{START + 1},{LENGTH},0"]),
    "a.set": lambda p: writers.eeglab(
        p, events=[*(("10", at, 0) for at in FLASHES), (BAD[1], START, LENGTH)]
    ),
    "a.xdf": lambda p: writers.xdf(p, data=np.where(IS_BAD, np.nan, DATA)),
    "a.csv": emptied,
}
WITH_MARKER_FILE = {"a.gdf": writers.gdf, "a.EEG": writers.nihon, "a.npy": matrix}


def run_of(folder, name):
    path = (SAVED | WITH_MARKER_FILE)[name](folder / name)
    events = str(marker_table(folder / "markers.tsv")) if name in WITH_MARKER_FILE else None
    reading = (
        ReaderOptions(sfreq_hz=SFREQ, channel_names=NAMES) if name == "a.npy" else ReaderOptions()
    )
    return Run(file=str(path), events=events, reading=reading)


@pytest.mark.parametrize("name", SAVED | WITH_MARKER_FILE)
def test_every_format_gives_the_same_samples_markers_and_segments(tmp_path, name):
    intake = load_run(run_of(tmp_path, name), Derivation(channels=NAMES))
    recording = intake.recording
    assert recording.segments == ((0, START), (START + LENGTH, SAMPLES))
    assert (intake.breaks, intake.true_sfreq_hz, intake.form) == ([], SFREQ, "continuous")
    np.testing.assert_allclose(recording.data_uv[:, ~IS_BAD], DATA[:, ~IS_BAD], atol=0.051)
    np.testing.assert_allclose(positions(recording.markers, ["10"]), FLASHES, atol=0.01)


def test_every_format_gives_the_same_tables(tmp_path):
    names = ["a_raw.fif", "a.edf", "a.vhdr", "a.set", "a.csv"]
    runs = [run_of(tmp_path, name) for name in names]
    rows = [f"s{k},{run.file},{run.events or ''}" for k, run in enumerate(runs)]
    (tmp_path / "s.csv").write_text("\n".join(["subject,file,events", *rows]))
    study = {"recordings": "s.csv", "channels": ["Oz"], "analyses": {"measures": {}}}
    conditions = {"vep": {"marker": "10", "epoch_s": 0.4}}
    write_config(tmp_path, {"lab": study | {"conditions": conditions}})
    snakemake(tmp_path, "results/lab/tables/epochs.tsv", "results/lab/tables/peaks.tsv")
    assert table(tmp_path, "lab", "epochs")["used"].tolist() == [5] * len(names)
    for name in ("epochs", "peaks"):
        # Standard errors come from resampling, which is seeded by the subject's name.
        found = table(tmp_path, "lab", name).filter(regex="^(?!.*_se_)").groupby("subject")
        first, *others = (rows.select_dtypes("number").to_numpy() for _, rows in found)
        assert len(others) == len(names) - 1
        for other in others:
            np.testing.assert_allclose(other, first, atol=1e-3)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.vhdr", lambda p: binary(p, marks=[f"Bad Interval,,{START + 1},{LENGTH},1"])),
        ("a.edf", lambda p: writers.edf(p, notes=[(BAD[0], "BAD_pop@@O1", BAD[2])])),
        ("sub-1_eeg.edf", lambda p: bids(p, "O1")),
    ],
)
def test_a_span_that_names_one_channel_leaves_the_others_whole(tmp_path, name, write):
    path = write(tmp_path / name)
    assert read_recording(path, channels=["Oz"]).segments == ((0, SAMPLES),)
    assert read_recording(path, channels=["O1"]).segments[0] == (0, START)


def test_a_bad_span_across_a_pause_and_words_that_only_look_bad(tmp_path):
    notes = [(3.5, "bad", 11), (1, "badge", 1), (2, "edge", 1)]
    path = writers.edf(tmp_path / "a.edf", notes=notes, starts=[0, 1, 2, 3, 14, 15, 16, 17])
    assert read_recording(path).segments == ((0, 875), (1125, SAMPLES))


STIMULI = np.array([200, 330, 440, 590, 700, 1200, 1310])
BEFORE, AFTER = 150, 250


def overlapping(data=DATA, order=slice(None)):
    """Epochs less their baselines, and every stimulus that falls within each."""
    own = STIMULI[order]
    cut = np.array([data[:, at - BEFORE : at + AFTER] for at in own])
    marks = [
        k * (BEFORE + AFTER) + BEFORE + other - at
        for k, at in enumerate(own)
        for other in STIMULI
        if -BEFORE <= other - at < AFTER
    ]
    return cut - cut[:, :, :BEFORE].mean(axis=2, keepdims=True), marks


def epoched(path, cut, marks, **fields):
    events = [("10", at, 0) for at in marks]
    return writers.eeglab(path, data=cut.transpose(1, 2, 0), events=events, xmin=-0.6, **fields)


ZEROS = (BEFORE + (BEFORE + AFTER) * np.arange(STIMULI.size)).tolist()


@pytest.mark.parametrize("order", [slice(None), [4, 0, 6, 2, 5, 1, 3]], ids=["in time", "sorted"])
@pytest.mark.parametrize("data", [DATA, np.cumsum(DATA, axis=1)], ids=["white", "drifting"])
def test_a_stimulus_in_overlapping_epochs_counts_once(tmp_path, data, order):
    cut, marks = overlapping(data, order)
    source = open_recording(epoched(tmp_path / "a.set", cut, marks), ReaderOptions())
    assert (len(marks), source.form) == (18, "epochs")
    assert [round(time_s * SFREQ) for _, time_s in source.events] == ZEROS


def test_epochs_that_share_no_samples_count_their_own_stimulus_too(tmp_path):
    cut, marks = overlapping()
    path = epoched(tmp_path / "a.set", writers.noise(21, 400).reshape(cut.shape), marks)
    got = load_run(Run(file=str(path)), Derivation(channels=("Oz",))).recording
    assert (got.markers["10"].tolist(), got.markers["10/any"].tolist()) == (ZEROS, marks)
    assert "`marker: 10/any`" in got.notes[0]


def test_overlapping_epochs_in_a_format_that_knows_none(tmp_path):
    cut, marks = overlapping()
    raw = mne.io.RawArray(1e-6 * np.hstack(cut), writers.raw().info, verbose="error")
    joins = (BEFORE + AFTER) * np.arange(1, len(cut))
    labels = ["10"] * len(marks) + ["EDGE boundary"] * joins.size
    raw.set_annotations(mne.Annotations(np.r_[marks, joins] / SFREQ, 0, labels))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert read_recording(tmp_path / "a_raw.fif").markers["10"] == pytest.approx(ZEROS, abs=0.01)


@pytest.mark.parametrize("flag", ["rejmanual", "rejthresh"])
def test_flagged_epochs_are_not_used(tmp_path, flag):
    reject = {flag: [0, 1, 0, 0, 0, 0, 1], "rejjp": []}
    recording = read_recording(epoched(tmp_path / "a.set", overlapping()[0], ZEROS, reject=reject))
    assert [start // 400 for start, _ in recording.segments] == [0, 2, 3, 4, 5]
