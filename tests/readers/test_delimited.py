"""Tables of samples in text, and their time stamps."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ, csv_text, pulses, text

from evokelet import InputError, read_recording
from evokelet.io.formats.timestamps import timing

STEPS = np.arange(SAMPLES) / SFREQ


def assert_planted(recording, label="10"):
    assert (recording.sfreq_hz, recording.names) == (SFREQ, NAMES)
    np.testing.assert_allclose(recording.data_uv, DATA, atol=1e-4)
    assert {k: at.tolist() for k, at in recording.markers.items()} == {label: FLASHES.tolist()}


def frame(**columns):
    return pd.DataFrame(dict(zip(NAMES, DATA, strict=True)) | columns)


@settings(max_examples=40)
@given(
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"]),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n", "\n\n"]),
    st.sampled_from(["", "Запись ЭЭГ\n", "Export of 12.03.2024\n\n", "# made by, for one\n"]),
    st.sampled_from([str.upper, str.lower, str]),
)
def test_a_table_however_it_is_saved(tmp_path, marks, encoding, end, title, case):
    head = [case(name) for name in ("Time", *NAMES, "Marker")]
    content = (title + csv_text(None, head, *marks)).replace("\n", end)
    recording = read_recording(text(tmp_path / "a.csv", content, encoding))
    assert_planted(recording)
    assert recording.segments == ((0, SAMPLES),)


@pytest.mark.parametrize(
    "stamps",
    [
        {"time": 1000 * STEPS},
        {"Time (ms)": 1000 * STEPS},
        {"timestamps": 1.7e9 + STEPS},
        {"timestamp": np.round(1.7e12 + 1000 * STEPS).astype(int)},
        {"TimeStamp": pd.Timestamp("2024-03-01 23:59:57") + pd.to_timedelta(STEPS, "s")},
    ],
    ids=["ms", "named ms", "unix", "unix ms", "dates"],
)
def test_time_stamps_of_any_kind_give_the_rate(tmp_path, stamps):
    content = frame(**stamps, marker=pulses(FLASHES, 10)).to_csv()
    assert_planted(read_recording(text(tmp_path / "a.csv", content.replace(",", "index,", 1))))


def test_an_unnamed_index_is_no_channel_and_words_are_markers(tmp_path):
    content = frame(time=STEPS, event=np.where(pulses(FLASHES), "flash on", "")).to_csv()
    assert_planted(read_recording(text(tmp_path / "a.csv", content)), "flash on")


def test_a_table_from_r_with_unheaded_row_numbers(tmp_path):
    head, *rows = csv_text(delimiter=" ").splitlines()
    content = "\n".join([head, *(f"{k} {row}" for k, row in enumerate(rows, 1))])
    assert_planted(read_recording(text(tmp_path / "a.txt", content)))


def test_without_stamps_the_rate_is_asked_for_or_read_from_a_title(tmp_path):
    content = frame(Trigger=pulses(FLASHES, 10)).to_csv(index=False)
    with pytest.raises(InputError, match="Set `sfreq_hz`"):
        read_recording(text(tmp_path / "a.csv", content))
    assert_planted(read_recording(tmp_path / "a.csv", sfreq_hz=SFREQ))
    assert_planted(read_recording(text(tmp_path / "a.txt", f"%Sample Rate = 250 Hz\n{content}")))


@pytest.mark.parametrize("stamp", ["inf", "NaN", "soon"])
def test_an_unreadable_stamp_is_named_by_its_line(tmp_path, stamp):
    content = csv_text().replace("\n0.0000,", f"\n{stamp},")
    with pytest.raises(InputError, match="line 2 has no readable time stamp"):
        read_recording(text(tmp_path / "a.csv", content))


def test_a_rate_that_the_stamps_contradict_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"500 Hz but the time stamps give 250\.0"):
        read_recording(text(tmp_path / "a.csv"), sfreq_hz=500)


def test_units_in_the_header_and_a_table_with_no_header(tmp_path):
    scaled = pd.DataFrame(DATA.T / 1000, columns=[f"{name} (mV)" for name in NAMES])
    content = scaled.assign(t=STEPS, marker=pulses(FLASHES, 10)).to_csv(index=False)
    assert_planted(read_recording(text(tmp_path / "a.csv", content)))
    bare = text(tmp_path / "b.csv", csv_text().split("\n", 1)[1])
    assert_planted(read_recording(bare, channel_names=["time", *NAMES, "marker"]))


@pytest.mark.parametrize("row", [1, 2, 3])
def test_a_word_in_the_first_rows_does_not_make_a_header(tmp_path, row):
    lines = csv_text().split("\n")
    lines[row] = f"{(row - 1) / SFREQ},1.0,#DIV/0!,1.0,0"
    with pytest.raises(InputError, match=f"line {row + 1} has '#DIV/0!' under Oz"):
        read_recording(text(tmp_path / "a.csv", "\n".join(lines)))


@pytest.mark.parametrize("units", ["-,-,-,-,-", "s,uV,uV,uV,", "sec,-,-,-,-"])
def test_a_row_of_units_under_the_header(tmp_path, units):
    content = csv_text().replace("\n", f"\n{units}\n", 1)
    assert_planted(read_recording(text(tmp_path / "a.csv", content)))


def test_a_word_among_the_samples_is_named_and_an_empty_cell_is_a_gap(tmp_path):
    lines = csv_text().split("\n")
    lines[701] = "2.8,1.0,oops,1.0,0"
    with pytest.raises(InputError, match="line 702 has 'oops' under Oz"):
        read_recording(text(tmp_path / "a.csv", "\n".join(lines)))
    recording = read_recording(text(tmp_path / "a.csv", "\n".join(lines).replace("oops", "")))
    assert recording.segments == ((0, 700), (701, SAMPLES))


def test_decimal_commas_between_commas_are_refused(tmp_path):
    with pytest.raises(InputError, match="decimal commas"):
        read_recording(text(tmp_path / "a.csv", csv_text(decimal=",")))


@given(
    st.sampled_from([128, 250, 256, 500, 1000]),
    st.sampled_from([0, 0.1, 1]),
    st.sampled_from([1, 12]),
    st.sampled_from([0, 0.25, 30]),
    st.integers(0, 1000),
)
def test_jitter_and_bursts_are_no_gaps_but_a_lasting_shift_is(rate, jitter, burst, gap_s, seed):
    rng, n = np.random.default_rng(seed), np.arange(6000)
    cut = 12 * rng.integers(100, 400)
    late = np.repeat(rng.uniform(0, jitter, n.size // burst), burst)
    used, _, clock = timing(1.7e9 + (n // burst * burst + late) / rate + gap_s * (n >= cut), None)
    assert used == rate
    assert np.round(clock.stored_s[1:, 0] * rate).tolist() == ([cut] if gap_s else [])
