"""EDF and BDF as vendors write them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ, edf, flash_notes, pulses

from evokelet import InputError, read_recording
from evokelet.io import source


@given(st.lists(st.sampled_from([0, 0, 0.004, 0.5, 3, 600]), min_size=8, max_size=8))
def test_markers_keep_their_samples_whatever_the_gaps(tmp_path, pauses):
    starts = np.round(np.arange(8) + np.cumsum(pauses), 3).tolist()
    notes = [(starts[at // SFREQ] + at % SFREQ / SFREQ, "flash") for at in FLASHES]
    recording = read_recording(edf(tmp_path / "a.edf", notes=notes, starts=starts, flag="EDF+D"))
    assert recording.markers["flash"].tolist() == FLASHES.tolist()
    expected = [k * SFREQ for k, pause in enumerate(pauses) if pause or not k]
    assert [start for start, _ in recording.segments] == expected


def test_a_marker_inside_a_gap_is_left_out_with_a_note(tmp_path):
    notes, starts = [(1.5, "flash"), (7, "flash")], [0, 1, 2, 3, 14, 15, 16, 17]
    recording = read_recording(edf(tmp_path / "a.edf", notes=notes, starts=starts, flag="EDF+D"))
    assert recording.markers["flash"].tolist() == [375]
    assert "1 markers fall in gaps" in recording.notes[0]


@pytest.mark.parametrize("label", ["boundary", "New Segment", "BAD boundary"])
def test_a_join_that_an_export_kept_only_as_a_marker_is_a_gap(tmp_path, label):
    recording = read_recording(edf(tmp_path / "a.edf", notes=[(0, label), (3.2, label)]))
    assert recording.segments == ((0, 800), (800, SAMPLES))


@pytest.mark.parametrize(
    ("unit", "microvolts", "encoding"),
    [
        *((unit, 1, "utf-8") for unit in ("", "uv", "UV", "mkV", "мкВ", "µV", "μV")),
        *[("мкВ", 1, "cp1251"), ("µV", 1, "latin-1"), ("µV", 1, "cp1251"), ("мВ", 1e3, "cp1251")],
        *[("nV", 1e-3, "utf-8"), ("mV", 1e3, "utf-8"), ("V", 1e6, "utf-8")],
    ],
)
def test_units_however_they_are_spelled(tmp_path, unit, microvolts, encoding):
    scaled = {"data": DATA / microvolts, "step": 0.1 / microvolts}
    recording = read_recording(edf(tmp_path / "a.edf", unit=unit, encoding=encoding, **scaled))
    np.testing.assert_allclose(recording.data_uv, DATA, atol=1e-3)


def test_an_unknown_unit_is_refused_until_one_is_given(tmp_path):
    path = edf(tmp_path / "a.edf", unit="counts")
    with pytest.raises(InputError, match=r"'counts'.*Set `unit`"):
        read_recording(path)
    np.testing.assert_allclose(read_recording(path, unit="uV").data_uv, DATA, atol=1e-3)


@pytest.mark.parametrize(
    ("encoding", "prefix", "note"),
    [("cp1251", "ЭЭГ", "Вспышка"), ("cp1251", "ЭЭГ", "ФС"), ("latin-1", "EEG", "Éclair répété")],
)
def test_old_code_pages(tmp_path, encoding, prefix, note):
    labels, notes = [f"{prefix} {name}-A1" for name in NAMES], flash_notes(label=note)
    recording = read_recording(
        edf(tmp_path / "a.edf", DATA, labels, notes=notes, encoding=encoding)
    )
    assert (recording.labels, recording.names) == (tuple(labels), NAMES)
    assert list(recording.markers) == [note]


def test_a_code_page_that_cannot_be_guessed_can_be_given(tmp_path):
    path = edf(tmp_path / "a.edf", notes=flash_notes(label="Λάμψη"), encoding="cp1253")
    assert "reading.encoding" in read_recording(path).notes[0]
    assert list(read_recording(path, encoding="cp1253").markers) == ["Λάμψη"]


def test_channels_keep_their_own_rates(tmp_path):
    rows = [*DATA, DATA[0, ::10], np.repeat(pulses(FLASHES), 4)]
    path = edf(tmp_path / "a.edf", rows, [*NAMES, "Resp", "Trigger"])
    recording = read_recording(path)
    assert (recording.sfreq_hz, recording.names) == (SFREQ, NAMES)
    assert recording.markers["1"].tolist() == FLASHES.tolist()
    assert read_recording(path, channels=["Resp"]).sfreq_hz == 25
    with pytest.raises(InputError, match="differ in rate"):
        read_recording(path, channels=["Oz", "Resp"])


@pytest.mark.parametrize("mode", ["constant", "edge"])
def test_the_padding_of_the_last_record_is_no_signal(tmp_path, mode):
    padded = np.pad(DATA[:, :1900], ((0, 0), (0, 100)), mode)
    recording = read_recording(edf(tmp_path / "a.edf", padded))
    assert (recording.segments, recording.notes) == (((0, 1900),), ())


def test_a_header_that_claims_more_is_refused_and_one_never_closed_is_read(tmp_path):
    with pytest.raises(InputError, match="claims 99,999,999 records but the data hold 8"):
        read_recording(edf(tmp_path / "a.edf", claimed=99_999_999))
    assert read_recording(edf(tmp_path / "b.edf", claimed=-1)).segments == ((0, SAMPLES),)


@pytest.mark.parametrize("idle", [0, 0x1C0000, -0x640000, 0x1CFF00])
def test_bdf_status_bits_that_are_no_trigger(tmp_path, idle):
    status = idle + pulses(FLASHES, 10) + pulses([0, 700], 0x10000, 100)
    path = edf(tmp_path / "a.bdf", [*DATA, status], [*NAMES, "Status"], step=[0.1] * 3 + [1])
    markers = read_recording(path).markers
    assert {label: at.tolist() for label, at in markers.items()} == {"10": FLASHES.tolist()}


def test_reading_in_blocks_changes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_VALUES", 3 * 333)
    np.testing.assert_allclose(read_recording(edf(tmp_path / "a.edf")).data_uv, DATA, atol=1e-3)


def test_past_the_limits_a_file_is_refused(tmp_path, monkeypatch):
    path = edf(tmp_path / "a.edf")
    content = path.read_bytes()
    for offset, cell, words in [(244, b"30000   ", "48 h"), (252, b"9999", "1,024 channels")]:
        path.write_bytes(content[:offset] + cell + content[offset + len(cell) :])
        with pytest.raises(InputError, match=f"past the limit of.*{words}"):
            read_recording(path)
    path.write_bytes(content)
    monkeypatch.setattr(source, "MAX_VALUES", 2 * SAMPLES)
    with pytest.raises(InputError, match="Use fewer channels"):
        read_recording(path)
    assert read_recording(path, channels=["O1", "O2"]).names == ("O1", "O2")


@pytest.mark.filterwarnings("ignore")
@given(st.integers(168, 1279), st.binary(min_size=1, max_size=8))
def test_a_damaged_header_is_read_or_refused_by_name(tmp_path, offset, damage):
    content = bytearray((path := edf(tmp_path / "a.edf", notes=flash_notes())).read_bytes())
    content[offset : offset + len(damage)] = damage
    path.write_bytes(content)
    try:
        recording = read_recording(path)
    except InputError as error:
        assert str(error).startswith(f"{path}: ")
    else:
        assert recording.data_uv.size


def test_a_time_stamp_without_its_nul_does_not_move_the_marker(tmp_path):
    notes = [(1.14, "flash"), (1.5, "+5"), (3.25, "flash", 0.5)]
    got = read_recording(edf(tmp_path / "a.edf", notes=notes, ending=""))
    assert {k: at.tolist() for k, at in got.markers.items()} == {"flash": [285, 812.5], "+5": [375]}
