"""What BIDS sidecars and marker files say."""

import json

import numpy as np
import pytest
import writers
from writers import DATA, FLASHES, NAMES, SFREQ, edf, text

from evokelet.cli import main
from evokelet.core.events.markers import positions
from evokelet.io.opening import open_recording
from evokelet.io.settings import Derivation, ReaderOptions, Run, ToClean
from evokelet.preprocess.loading import load_run


def recording_with(folder, kinds, values):
    rows = zip(FLASHES / SFREQ, kinds, values, strict=True)
    lines = ["onset\ttrial_type\tvalue", *("\t".join(map(str, row)) for row in rows)]
    text(folder / "sub-1_events.tsv", "\n".join(lines))
    return str(edf(folder / "sub-1_eeg.edf"))


@pytest.mark.parametrize(
    ("kinds", "values", "rows"),
    [
        (["n/a"] + ["flash"] * 5, [1] * 6, {"1": range(6), "flash": range(1, 6)}),
        (["none", "null", "NA"] * 2, ["n/a"] * 6, {"none": [0, 3], "null": [1, 4], "NA": [2, 5]}),
        ([1, 2] * 3, [2, 1] * 3, {"1": [0, 2, 4], "value/1": [1, 3, 5]}),
        ([1, 2] * 3, [1, 2] * 3, {"1": [0, 2, 4]}),
    ],
    ids=["a missing type", "words that are labels", "crossed numbers", "equal numbers"],
)
def test_trial_type_and_value_both_name_markers(tmp_path, kinds, values, rows):
    run = Run(file=recording_with(tmp_path, kinds, values))
    recording = load_run(run, Derivation(channels=NAMES)).recording
    for marker, numbers in rows.items():
        assert positions(recording.markers, [marker]).tolist() == FLASHES[list(numbers)].tolist()
    assert bool(recording.notes) == ("value/1" in rows)


def test_inspect_shows_values_beside_their_type(tmp_path, capsys):
    path = recording_with(tmp_path, ["stimulus"] * 6, [11, 12, 12] * 2)
    assert main(["inspect", path, "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert list(facts["markers"]) == ["stimulus"]
    shown = {label: (alias["count"], alias["of"]) for label, alias in facts["aliases"].items()}
    assert shown == {"11": (2, ["stimulus"]), "12": (4, ["stimulus"])}
    assert main(["inspect", path]) == 0
    assert capsys.readouterr().out.split("\n")[-2].split() == ["11", "2", "1.052", "stimulus"]


def test_a_channel_of_unknown_type_is_still_a_signal(tmp_path):
    rows = ["name\ttype\tstatus\treference", "O1\tn/a\tn/a\tn/a", "Oz\tEEG\tbad\tCz"]
    text(tmp_path / "sub-1_channels.tsv", "\n".join([*rows, "O2\tEOG\tgood\tn/a"]))
    channels = open_recording(edf(tmp_path / "sub-1_eeg.edf"), ReaderOptions()).channels
    found = [(channel.role, channel.bad, channel.reference) for channel in channels]
    assert found == [(None, False, ""), ("eeg", True, "Cz"), ("other", False, "")]


def with_events(folder, heading, cells):
    rows = (f"{at / SFREQ}\t0\t{cell}" for at, cell in zip(FLASHES, cells, strict=True))
    text(folder / "sub-1_events.tsv", "\n".join([f"onset\tduration\t{heading}", *rows]))
    run = Run(file=str(edf(folder / "sub-1_eeg.edf")))
    return load_run(run, Derivation(channels=NAMES)).recording


@pytest.mark.parametrize(
    ("heading", "marker", "is_warned"),
    [
        ("stim_type", "left", False),
        ("trial_type\tcondition", "left", False),
        ("side", "event/side=left", True),
        ("value\tside", "event/side=left", True),
    ],
)
def test_events_with_no_type_or_value_are_told_apart_by_another_column(
    tmp_path, heading, marker, is_warned
):
    cells = ["n/a\t" * heading.count("\t") + side for side in ("left", "right") * 3]
    got = with_events(tmp_path, heading, cells)
    assert positions(got.markers, [marker]).tolist() == FLASHES[::2].tolist()
    assert got.markers["event"].size == 6
    assert [f"`marker: {marker}`" in note for note in got.notes] == [True] * is_warned


def test_events_that_are_all_alike_are_one_marker_without_a_warning(tmp_path):
    got = with_events(tmp_path, "stim_file", ["checks.png"] * 6)
    assert (got.markers["event"].size, got.notes) == (6, ())


def with_channels(folder, names, labels, bad=1):
    rows = (f"{name}\tEEG\t{'bad' if k == bad else 'good'}" for k, name in enumerate(names))
    text(folder / "sub-1_channels.tsv", "\n".join(["name\ttype\tstatus", *rows]))
    return edf(folder / "sub-1_eeg.edf", labels=labels)


@pytest.mark.parametrize(
    "labels", [["EEG O2-REF", "EEG O1-REF", "EEG T3-REF"], ["O2..", "o1", "T7 "]], ids=str
)
def test_a_bad_channel_is_found_by_what_its_label_means(tmp_path, labels):
    run = Run(file=str(with_channels(tmp_path, ["O1", "T7", "O2"], labels)))
    got = load_run(run, Derivation(channels=("O1",), reference=("average",))).recording
    np.testing.assert_allclose(got.data_uv[0], (DATA[1] - DATA[0]) / 2, atol=1e-3)
    assert not got.notes


@pytest.mark.parametrize(
    ("names", "labels", "bad", "note"),
    [
        (["O1", "Oz", "O2"], ["1", "2", "3"], [1], "paired by their order"),
        (["O2", "Pz", "O1"], NAMES, [], "status or type to Pz"),
        (["Cz", "O1"], ["O1-A1", "O1-A2", "Cz"], [], "status or type to O1"),
        (["O1-A2", "O1-A1", "Cz"], ["EEG O1-A1", "EEG O1-A2", "Cz"], [0], None),
    ],
)
def test_names_in_doubt_are_reported(tmp_path, names, labels, bad, note):
    source = open_recording(with_channels(tmp_path, names, labels), ReaderOptions())
    assert [k for k, channel in enumerate(source.channels) if channel.bad] == bad
    assert [note in each for each in source.notes] == [True] * bool(note)


@pytest.mark.parametrize("kind", ["bids", "fif", "eeglab"])
def test_a_channel_of_type_eog_is_an_eye_channel_whatever_its_name(tmp_path, kind):
    labels = ["O1", "Oz", "IO1"]
    if kind == "bids":
        text(tmp_path / "sub-1_channels.tsv", "name\ttype\nO1\tEEG\nOz\tEEG\nIO1\tVEOG")
        path = edf(tmp_path / "sub-1_eeg.edf", labels=labels)
    elif kind == "fif":
        path = writers.fif(tmp_path / "a_raw.fif", labels=labels, kinds=["eeg", "eeg", "eog"])
    else:
        rows = list(zip(labels, ["EEG", "", "EOG"], strict=True))
        chanlocs = np.array(rows, [("labels", "O"), ("type", "O")])
        path = writers.eeglab(tmp_path / "a.set", chanlocs=chanlocs)
    wanted = Derivation(channels=("Oz",), to_clean=ToClean(False, ()))
    assert load_run(Run(file=str(path)), wanted).roles.eog == ["IO1"]


def test_a_status_is_understood_as_typed_or_reported(tmp_path):
    rows = ["name\ttype\tstatus", "O1\teeg.\tBad.", "Oz\tN/A\tnoisy", "O2\tEEG\tgood"]
    text(tmp_path / "sub-1_channels.tsv", "\n".join(rows))
    source = open_recording(edf(tmp_path / "sub-1_eeg.edf"), ReaderOptions())
    assert [(c.role, c.bad) for c in source.channels[:2]] == [("eeg", True), (None, False)]
    assert "the status 'noisy'" in source.notes[0]
