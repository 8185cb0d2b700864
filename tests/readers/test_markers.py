"""Markers from channels and from separate files, their labels, and their runs."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ, edf, noise, pulses, text

from evokelet import InputError, read_recording
from evokelet.core.events.markers import by_label, positions
from evokelet.core.events.runs import find_runs
from evokelet.io.events.pulses import pulse_edges
from evokelet.io.events.triggers import digital_codes
from evokelet.io.settings import Derivation, Run
from evokelet.preprocess.loading import load_run


def markers_of(folder, label, x, **options):
    recording = read_recording(edf(folder / "a.edf", [*DATA, x], [*NAMES, label]), **options)
    assert recording.names == NAMES
    return {name: at.tolist() for name, at in recording.markers.items()}


@given(st.lists(st.tuples(st.integers(0, 255), st.integers(3, 40)), min_size=1, max_size=20))
def test_each_step_to_a_code_is_a_marker_with_or_without_zero_between(steps):
    x = np.concatenate([np.zeros(50), *(np.full(length, code) for code, length in steps)])
    expected = [k for k in range(1, x.size) if x[k] and x[k] != x[k - 1]]
    assert digital_codes(x).steps == [(k, x[k]) for k in expected]


@pytest.mark.parametrize("label", ["Trigger", "STATUS", "DIG DTRIG", "Marker", "Метки"])
def test_a_trigger_channel_is_no_eeg(tmp_path, label):
    found = markers_of(tmp_path, label, pulses(FLASHES, [1, 2, 1, 2, 1, 2], width=1))
    assert found == {"1": FLASHES[::2].tolist(), "2": FLASHES[1::2].tolist()}


@pytest.mark.parametrize("label", ["Photic", "PHOTIC-REF", "Photodiode", "ФС", "Trigger"])
@pytest.mark.parametrize(("height", "level"), [(900, 0), (-900, 1500)])
def test_an_analogue_channel_gives_one_marker_for_each_pulse(tmp_path, label, height, level):
    decay = np.convolve(pulses(FLASHES, height, 1), np.exp(-np.arange(40) / 6))[:SAMPLES]
    found = markers_of(tmp_path, label, level + decay + noise(1, SAMPLES)[0])
    assert found == {label: FLASHES.tolist()}


def test_an_analogue_channel_named_trigger_with_only_noise_gives_none(tmp_path):
    assert markers_of(tmp_path, "Trigger", noise(1, SAMPLES)[0]) == {}


def test_any_channel_can_be_named_as_the_marker_channel(tmp_path):
    x = pulses(FLASHES, 500, 20) + noise(1, SAMPLES)[0]
    assert markers_of(tmp_path, "DC3", x, marker_channel="dc3") == {"DC3": FLASHES.tolist()}


@given(st.integers(0, 999), st.integers(1, 14), st.sampled_from([-1, 1]), st.integers(-5000, 5000))
def test_photodiode_onsets_at_any_width_sign_and_level(seed, width, sign, level):
    at = 300 + 31 * np.arange(40)
    x = level + pulses(at, sign * 800, width) + noise(1, SAMPLES, seed)[0]
    assert pulse_edges(x)[0].tolist() == at.tolist()


@pytest.mark.parametrize("stored", ["Stimulus/S 10", "S 10", "S10", "s10", "10", "10.0", "010"])
@pytest.mark.parametrize("wanted", ["Stimulus/S 10", "S 10", "10"])
def test_one_marker_under_any_of_its_spellings(stored, wanted):
    markers = by_label([(stored, 1), ("Response/R 10", 2), ("S110", 3), ("1", 4)], 100)
    assert positions(markers, [wanted]).tolist() == [100]


def test_coinciding_markers_are_both_kept_and_count_once_together():
    markers = by_label([("a", 1), ("a", 1), ("b", 1), ("b", 2)], 100)
    assert [positions(markers, names).tolist() for names in ("a", "ab")] == [[100], [100, 200]]


def test_a_marker_of_two_types_is_an_error_that_lists_both():
    with pytest.raises(InputError, match="'Stimulus/S 10' and 'Comment/10'"):
        positions(by_label([("Stimulus/S 10", 1), ("Comment/10", 2)], 100), ["10"])


@given(
    st.sampled_from([("onset", 1 / SFREQ), ("Onset (ms)", 1000 / SFREQ), (" SAMPLE", 1)]),
    st.sampled_from([",.", ";,", "\t.", "\t,"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
    st.sampled_from(["", "Markers of run 1\r\n\r\n"]),
)
def test_a_marker_file_however_it_is_saved(tmp_path, column, marks, encoding, title):
    (name, factor), (delimiter, decimal) = column, marks
    rows = [f"{at * factor:g}{delimiter}Вспышка".replace(".", decimal) for at in FLASHES]
    content = title + "\r\n".join([f"{name}{delimiter}Marker", *rows])
    events = text(tmp_path / "events.csv", content, encoding)
    found = markers_of(tmp_path, "Trigger", pulses([5]), events=events)
    assert found == {"Вспышка": FLASHES.tolist()}


def test_a_marker_file_as_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["onset", "marker"], *([at / SFREQ, 7.0] for at in FLASHES)]:
        book.active.append(row)
    book.save(events := tmp_path / "events.xlsx")
    assert markers_of(tmp_path, "Trigger", pulses([]), events=events) == {"7": FLASHES.tolist()}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("onset,marker\n1052,a\n2052,a\n", "lie outside its 8 s"),
        ("onset,marker\n1,a\nsoon,a\n", "line 3: 'soon'"),
        ("when,marker\n1,a\n", "no header row"),
    ],
)
def test_a_marker_file_that_cannot_be_right_is_refused(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read_recording(edf(tmp_path / "a.edf"), events=text(tmp_path / "events.csv", content))


@given(
    st.lists(st.sampled_from([1, 2, 4, 6, 8, 10, 12, 14, 20, 30]), min_size=1, unique=True),
    st.sampled_from([0, 5]),
    st.sampled_from([250, 512, 5000]),
)
def test_a_photic_series_falls_into_its_rates(rates, pause_s, sfreq):
    times, start = [], 1.0
    for rate in rates:
        times += list(start + np.arange(10 * rate) / rate)
        start += 10 + pause_s
    runs = find_runs(np.round(np.array(times) * sfreq), [(0, round(start * sfreq))])
    assert [run.rate_hz(sfreq) for run in runs] == pytest.approx(rates, rel=0.002)
    # With no pause, the flash between two runs belongs to both.
    assert [run.stimuli.size for run in runs] == pytest.approx([10 * hz for hz in rates], abs=1)


def test_jitter_and_a_missing_flash_do_not_end_a_run_but_a_gap_does():
    at = np.delete(100 + 125 * np.arange(80) + np.random.default_rng(1).normal(0, 4, 80), 30)
    (run,) = find_runs(at, [(0, 11000)])
    assert (run.rate_hz(1000), (run.beats - 1).sum()) == (pytest.approx(8, rel=0.002), 1)
    assert len(find_runs(at, [(0, 6050), (6050, 11000)])) == 2


def with_table(folder, content, name="m.csv"):
    return read_recording(edf(folder / "a.edf"), events=text(folder / name, content))


@pytest.mark.parametrize("column", ["Trigger", "condition", "Event ID", "stim_type"])
def test_a_marker_table_may_name_its_labels_otherwise(tmp_path, column):
    got = with_table(tmp_path, f"Time (msec),{column}\n1000,a\n2000,b\n3000,a\n")
    assert {k: at.tolist() for k, at in got.markers.items()} == {"a": [250, 750], "b": [500]}
    run = Run(file=str(tmp_path / "a.edf"), events=str(tmp_path / "m.csv"))
    assert load_run(run, Derivation(channels=NAMES)).recording.markers["event"].size == 3


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("onset,eye\n1,left\n2,right\n", "column `eye`"),
        ("sample,time,marker\n250,3.5,a\n500,4.5,a\n", "differ by 2.5 s"),
        ("1000 100 1\n1500 100 2\n", "read as MNE's events"),
    ],
)
def test_a_marker_table_that_can_be_read_two_ways_gets_a_note(tmp_path, content, words):
    assert words in " ".join(with_table(tmp_path, content, "m.txt").notes)


def test_seconds_with_no_header_are_not_taken_for_mnes_samples(tmp_path):
    with pytest.raises(InputError, match="no header row"):
        with_table(tmp_path, "1 0.1 1\n2.5 0.1 2\n", "m.txt")
    got = with_table(tmp_path, "250 0 1\n500 1 2\n", "m.txt")
    assert (got.markers["2"].tolist(), got.notes) == ([500], ())


@pytest.mark.parametrize(
    ("cells", "expected"),
    [("800 1,052 2,500", [200, 263, 625]), ("1.052 2.500", [263, 625]), ("52.000", [13])],
)
def test_milliseconds_may_be_grouped_in_thousands(tmp_path, cells, expected):
    content = "onset_ms;marker\n" + "".join(f"{cell};a\n" for cell in cells.split())
    assert with_table(tmp_path, content).markers["a"].tolist() == expected
