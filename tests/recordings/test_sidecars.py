"""What BIDS sidecars and marker files say."""

import json

import pytest
from recordings.writers import FLASHES, NAMES, SFREQ, edf, text

from evokelet.cli import main
from evokelet.recordings.intake import take_in
from evokelet.recordings.markers import positions
from evokelet.recordings.opening import open_recording
from evokelet.recordings.settings import Derivation, Reading, Run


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
    recording = take_in(run, Derivation(channels=NAMES)).recording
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
    channels = open_recording(edf(tmp_path / "sub-1_eeg.edf"), Reading()).channels
    found = [(channel.role, channel.bad, channel.reference) for channel in channels]
    assert found == [(None, False, ""), ("eeg", True, "Cz"), ("other", False, "")]
