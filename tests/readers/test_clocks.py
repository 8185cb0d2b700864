"""Shared clocks, declared lags, pauses and lost packets, and the streams of an XDF file."""

import numpy as np
import pandas as pd
import pytest
from writers import (
    DATA,
    FLASHES,
    NAMES,
    SAMPLES,
    SFREQ,
    csv_text,
    edf,
    pulses,
    text,
    xdf,
)

from evokelet import InputError, read_recording
from evokelet.io.settings import Derivation, ReaderOptions, Run, ToClean
from evokelet.preprocess.loading import load_run

STEPS = np.arange(SAMPLES) / SFREQ
CUES = ("Cues", "Markers", 0, 500 + STEPS[FLASHES], [["1"]] * 6)


def taken(path, **reading):
    return load_run(
        Run(file=str(path), reading=ReaderOptions(**reading)), Derivation(channels=NAMES)
    )


def markers_in(path, **options):
    markers = read_recording(path, **options).markers
    return {label: np.round(at, 2).tolist() for label, at in markers.items()}


@pytest.mark.parametrize("first_s", [-0.4, 0.5, 3.3, 5003.3, 1.7e9])
@pytest.mark.parametrize("column", ["timestamp", "onset"])
def test_a_marker_file_on_the_recordings_clock_or_from_its_start(tmp_path, first_s, column):
    path = text(tmp_path / "a.csv", csv_text(first_s + STEPS))
    times = STEPS[FLASHES] + (first_s if column == "timestamp" else 0)
    events = text(tmp_path / "e.csv", pd.DataFrame({column: times, "marker": "a"}).to_csv())
    assert markers_in(path, events=events) == {"a": FLASHES.tolist()}
    notes = " ".join(read_recording(path, events=events).notes)
    assert ("time stamps start at" in notes) == (first_s < 4)


def test_biosemi_status_tells_of_pauses_and_of_cms_out_of_range(tmp_path):
    status = pulses([0, 1000], 2**16, SFREQ) + 2**20 - pulses([1600], 2**20, 50) + pulses(FLASHES)
    path = edf(tmp_path / "a.bdf", [*DATA, status], [*NAMES, "Status"], step=[0.1] * 3 + [1])
    intake = taken(path)
    assert intake.recording.segments == ((0, 1000), (1000, 1600), (1650, SAMPLES))
    assert (intake.breaks, intake.recording.markers["1"].tolist()) == ([1000], FLASHES.tolist())


def wireless(path, counter, kept, late_s=0.0, stamped=True):
    table = pd.DataFrame({"Sample Index": counter, **dict(zip(NAMES, DATA, strict=True))})
    if stamped:
        table["Timestamp"] = 1.7e9 + np.arange(SAMPLES) // 20 * 20 / SFREQ + late_s
    table["Marker"] = pulses(FLASHES, 10, 1)
    return text(path, "%Sample Rate = 250 Hz\n" + table[kept].to_csv(index=False))


@pytest.mark.parametrize("stamped", [True, False])
@pytest.mark.parametrize(
    "count",
    [lambda k: k % 256, lambda k: 2 * k % 256, lambda k: k // 2 % 100 + 1, lambda k: k + 7],
    ids=["wraps", "in twos", "packets of two", "never wraps"],
)
def test_lost_samples_keep_their_time(tmp_path, count, stamped):
    kept = pulses([400, 766, 1400], 1, 4) == 0
    intake = taken(wireless(tmp_path / "a.txt", count(np.arange(SAMPLES)), kept, stamped=stamped))
    recording = intake.recording
    assert recording.segments == ((0, 400), (404, 766), (770, 1400), (1404, SAMPLES))
    np.testing.assert_allclose(recording.data_uv[:, kept], DATA[:, kept], atol=1e-4)
    assert recording.markers["10"].tolist() == FLASHES.tolist()
    assert (intake.breaks, intake.true_sfreq_hz) == ([], pytest.approx(SFREQ, rel=2e-4))
    assert "12 samples were lost, in 3 places" in recording.notes[0]


def test_a_silence_longer_than_the_counter_can_tell_is_a_pause(tmp_path):
    after = np.arange(SAMPLES) >= 900
    counter, late_s = (np.arange(SAMPLES) + 1100 * after) % 256, 1100 / SFREQ * after
    intake = taken(wireless(tmp_path / "a.txt", counter, slice(None), late_s))
    assert (intake.breaks, intake.recording.data_uv.shape) == ([900], DATA.shape)


@pytest.mark.parametrize(
    "title", ["Time (ms)", "time_ms", "Time [msec]", "ms", "Время, мс", "time"]
)
@pytest.mark.parametrize("rate", [2000, 10_000])
def test_a_time_column_in_milliseconds(tmp_path, title, rate):
    content = csv_text(1000 * np.arange(SAMPLES) / rate, (title, *NAMES, "marker"), ";")
    assert read_recording(text(tmp_path / "a.csv", content)).sfreq_hz == rate


@pytest.mark.parametrize("first_ms", [-50, 0])
def test_an_averaged_waveform_has_its_marker_at_time_zero(tmp_path, first_ms):
    table = pd.DataFrame(DATA.T[:300], first_ms + np.arange(300), NAMES)
    intake = taken(text(tmp_path / "a.csv", table.to_csv(index_label="Time (ms)")))
    assert (intake.form, intake.recording.sfreq_hz) == ("averages", 1000)
    assert intake.recording.markers["stimulus"].tolist() == [-first_ms]
    whole = pd.DataFrame(DATA.T, STEPS, NAMES).to_csv(index_label="time")
    assert taken(text(tmp_path / "b.csv", whole)).form == "continuous"


def test_the_lag_that_a_stream_declares_is_taken_off(tmp_path):
    desc = "<synchronization><offset_mean>0.04</offset_mean></synchronization>"
    path = xdf(tmp_path / "a.xdf", 500.04 + STEPS, desc=desc, others=[CUES])
    assert markers_in(path) == {"1": FLASHES.tolist()}


@pytest.mark.parametrize(("true_hz", "used_hz"), [(249.9, 250), (243, 243), (500, 500)])
def test_a_stream_far_from_its_nominal_rate_is_read_at_the_measured_one(tmp_path, true_hz, used_hz):
    path = xdf(tmp_path / "a.xdf", 500 + np.arange(SAMPLES) / true_hz)
    intake = taken(path)
    assert (intake.recording.sfreq_hz, intake.true_sfreq_hz) == (used_hz, pytest.approx(true_hz))
    assert intake.recording.markers["10"].tolist() == FLASHES.tolist()
    assert ("claims 250 Hz" in " ".join(intake.recording.notes)) == (used_hz != SFREQ)
    with pytest.raises(InputError, match="stated rate is 100 Hz"):
        taken(path, sfreq_hz=100)


@pytest.mark.parametrize(
    "streams",
    [
        [CUES, ("Mouse", "Position", 0, 500.5 + STEPS[FLASHES], [[1, 300]] * 6)],
        [("Port", "Markers", SFREQ, 500 + STEPS, pulses(FLASHES)[:, None])],
        [("Port", "Markers", SFREQ, 500 + STEPS, np.where(pulses(FLASHES), "1", "")[:, None])],
        [("Port", "Markers", SFREQ, 500 + STEPS[FLASHES], [[1]] * 6)],
    ],
    ids=["beside a mouse", "steady codes", "steady text", "steady in name only"],
)
def test_markers_come_from_marker_streams_alone(tmp_path, streams):
    assert markers_in(xdf(tmp_path / "a.xdf", others=streams)) == {"1": FLASHES.tolist()}


@pytest.mark.parametrize("is_text", [False, True])
def test_a_steady_stream_that_starts_high_gives_no_onset_there_and_says_so(tmp_path, is_text):
    codes = np.where(np.arange(SAMPLES) < 5, 1, pulses(FLASHES)).astype(int)[:, None]
    port = ("Port", "Markers", SFREQ, 500 + STEPS, codes.astype(str) if is_text else codes)
    path = xdf(tmp_path / "a.xdf", others=[port])
    assert markers_in(path) == {"1": FLASHES.tolist()}
    assert "'Port' is already 1 at the first sample" in read_recording(path).notes[0]


@pytest.mark.parametrize("unit", ["", "<unit>microvolts</unit>"])
def test_a_channel_of_the_type_eog_is_an_eye_channel_and_is_still_read(tmp_path, unit):
    kinds = {"O1": "EEG", "Oz": "EEG", "Fp1": "vEOG"}
    each = "".join(
        f"<channel><label>{name}</label><type>{kind}</type>{unit}</channel>"
        for name, kind in kinds.items()
    )
    path = xdf(tmp_path / "a.xdf", each=each)
    wanted = Derivation(channels=("Oz",), to_clean=ToClean(False, ()))
    roles = load_run(Run(file=str(path)), wanted).roles
    assert (roles.cap, roles.eog) == (["O1", "Oz"], ["Fp1"])
    assert read_recording(path).names == tuple(kinds)


def test_every_channel_of_a_marker_stream_counts_and_streams_can_be_told_apart(tmp_path):
    two = (*CUES[:4], [["1", "left"], ["1", "right"]] * 3)
    found = markers_in(xdf(tmp_path / "a.xdf", others=[two]))
    assert (found["1"], found["right"]) == (FLASHES.tolist(), FLASHES[1::2].tolist())
    keys = ("Keys", "Markers", 0, [500.4, 500.8], [["1"]] * 2)
    recording = taken(xdf(tmp_path / "b.xdf", others=[CUES, keys])).recording
    assert recording.markers["Cues/1"].tolist() == FLASHES.tolist()
    assert "`marker: Cues/1`" in recording.notes[0]


def test_a_time_column_that_starts_anew_in_each_epoch_gives_the_rate_and_the_joins(tmp_path):
    got = read_recording(text(tmp_path / "a.csv", csv_text(np.arange(SAMPLES) % 100 / SFREQ - 0.1)))
    assert got.sfreq_hz == SFREQ
    assert got.segments == tuple((at, at + 100) for at in range(0, SAMPLES, 100))


def test_an_average_whose_time_has_no_unit_counts_from_its_stimulus(tmp_path):
    table = pd.DataFrame({"Time": np.arange(-50, 300), "Oz": DATA[0, :350]})
    table.to_csv(tmp_path / "a.csv", index=False)
    assert markers_in(tmp_path / "a.csv", sfreq_hz=1000) == {"stimulus": [50]}


@pytest.mark.parametrize("bow_s", [0, 0.03])
def test_stamps_that_stray_from_a_steady_clock_are_told_from_jitter(tmp_path, bow_s):
    t = np.arange(5 * SAMPLES) / SFREQ
    stamps = 500 + t + bow_s * (t / 20 - 1) ** 2 + np.random.default_rng(0).normal(0, 0.004, t.size)
    notes = read_recording(xdf(tmp_path / "a.xdf", stamps, data=np.tile(DATA, 5))).notes
    assert any("stray" in note for note in notes) == bool(bow_s)
