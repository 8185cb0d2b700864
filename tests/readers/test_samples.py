"""Files as amplifiers write them, against the right answers that come with them."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pytest

import evokelet
from evokelet.io.describe import describe
from evokelet.io.settings import ReaderOptions

FOLDER = Path(os.environ.get("EVOKELET_DATA", "unset")) / "formats"
ANSWERS = FOLDER / "expected.json"
EXPECTED = json.loads(ANSWERS.read_text("utf-8")) if ANSWERS.exists() else {"unset": {}}


@pytest.mark.parametrize("name", EXPECTED)
def test_sample_gives_its_rate_samples_probe_and_markers(public_data, name):
    expected = EXPECTED[name]
    found = describe(FOLDER / name, ReaderOptions())
    assert (found["sfreq_hz"], found["samples"]) == (expected["sfreq"], expected["n_samples"])

    probe = expected["probe"]
    label = re.sub(r" \(0-based\)", "", probe["channel"]).replace("index 0", "Ch1")
    recording = evokelet.read_recording(FOLDER / name)
    values = recording.data_uv[recording.labels.index(label)]
    np.testing.assert_allclose(values[:3], probe["first3_uV"], rtol=1e-5, atol=1e-4)
    channel = next(c for c in found["channels"] if c["label"] == label)
    assert channel["sd_uv"] == pytest.approx(probe["std_uV"], rel=1e-4)

    markers = expected["events"] | expected.get("trigger", {}).get("events", {})
    assert set(found["markers"]) == set(markers)
    for marker, facts in markers.items():
        assert found["markers"][marker]["count"] == facts["count"]
        assert found["markers"][marker]["first_s"] == pytest.approx(
            facts["first_onset_s"], abs=1e-5
        )
    if "event_samples_in_stored_data" in expected:
        assert recording.markers["stimFlash"].tolist() == expected["event_samples_in_stored_data"]
    segments_wanted = expected.get(
        "n_epochs", 12 if "segexport" in name else expected.get("n_gaps", 0) + 1
    )
    assert "openbci" in name or len(recording.segments) == segments_wanted
    end = recording.segments[-1][1]
    assert not np.diff(recording.data_uv[:, end:]).any()
    # The one padded sample with a stated length repeats its last value once before the padding.
    assert end == pytest.approx(expected.get("n_samples_before_padding", end), abs=1)


def test_muse_rate_comes_from_the_span_of_its_stamps(public_data):
    for file in sorted((public_data / "muse").glob("*/*.csv")):
        recording = evokelet.read_recording(file)
        assert (recording.sfreq_hz, len(recording.segments)) == (256, 1)
        assert recording.names == ("TP9", "AF7", "AF8", "TP10", "Right AUX")
        assert set(recording.markers) == set("1234" if file.parent.name == "vep" else "12")


def test_a_fif_file_that_is_not_in_volts_names_the_setting(public_data):
    file = sorted((public_data / "exoskeleton/subject12").glob("*_raw.fif"))[0]
    with pytest.warns(UserWarning, match="Set `unit`"):
        evokelet.read_recording(file)
    events = file.with_name(file.name.replace("_raw", "-eve"))
    recording = evokelet.read_recording(file, unit="mV", events=events)
    assert 2 < recording.data_uv[0].std() < 50
    assert {label: at.size for label, at in recording.markers.items()} == dict.fromkeys("1234", 8)
