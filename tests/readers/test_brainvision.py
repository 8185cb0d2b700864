"""BrainVision's layouts, and its three files when they are renamed or cut."""

import numpy as np
import pytest
from writers import DATA, FLASHES, NAMES, SAMPLES, brainvision, pybv

from evokelet import InputError, read_recording
from evokelet.io.companions import companions
from evokelet.io.opening import open_recording
from evokelet.io.settings import ReaderOptions

FLOATS = "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32"


def binary(path, common="", orientation="MULTIPLEXED", **options):
    body = (DATA.T if orientation == "MULTIPLEXED" else DATA).astype("<f4").tobytes()
    common += f"\nDataFormat=BINARY\nDataOrientation={orientation}"
    return brainvision(path, body, common, FLOATS, **options)


def assert_planted(path):
    recording = read_recording(path)
    np.testing.assert_allclose(recording.data_uv, DATA, atol=1e-4)
    assert recording.markers["Stimulus/S 10"].tolist() == FLASHES.tolist()
    return recording


@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_binary_in_both_orientations(tmp_path, orientation):
    assert_planted(binary(tmp_path / "a.vhdr", orientation=orientation))


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("names", [None, NAMES, [f"EEG {name}" for name in NAMES]])
@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_text_in_both_orientations(tmp_path, orientation, names, decimal):
    is_wide = orientation == "VECTORIZED"
    rows = [" ".join(map(str, row)).replace(".", decimal) for row in (DATA if is_wide else DATA.T)]
    if names and is_wide:
        rows = [f"{name}   {row}" for name, row in zip(names, rows, strict=True)]
    elif names:
        rows.insert(0, " ".join(names))
    skips = f"SkipLines={bool(names) and not is_wide:d}\nSkipColumns={bool(names) and is_wide:d}"
    common = f"DataFormat=ASCII\nDataOrientation={orientation}\nDataPoints={SAMPLES}"
    rest, body = f"[ASCII Infos]\nDecimalSymbol={decimal}\n{skips}", "\r\n".join(rows).encode()
    assert_planted(brainvision(tmp_path / "a.vhdr", body, common, rest, labels=names or NAMES))


def test_renamed_files_find_each_other_and_not_the_file_of_the_old_name(tmp_path):
    pybv(tmp_path / "old.vhdr")
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_stem("new"))
    (tmp_path / "old.eeg").write_bytes(bytes(12 * SAMPLES))
    assert "'new.eeg' was read in its place" in assert_planted(tmp_path / "new.vhdr").notes[0]
    assert_planted(tmp_path / "new.eeg")
    assert {file.name for file in companions(tmp_path / "new.vhdr")} == {"new.eeg", "new.vmrk"}


def test_a_missing_companion_is_named(tmp_path):
    path = pybv(tmp_path / "a.vhdr")
    path.with_suffix(".vmrk").unlink()
    with pytest.raises(InputError, match=r"'a\.vmrk' is missing"):
        read_recording(path)
    path.unlink()
    with pytest.raises(InputError, match=r"name its \.vhdr header"):
        read_recording(path.with_suffix(".eeg"))


def test_data_cut_at_a_whole_sample_are_found_out_by_the_header(tmp_path):
    data = binary(tmp_path / "a.vhdr", f"DataPoints={SAMPLES}").with_suffix(".dat")
    data.write_bytes(data.read_bytes()[:-12])
    with pytest.raises(InputError, match=r"hold 1,999\. The file is cut short"):
        read_recording(tmp_path / "a.vhdr")


def test_markers_past_the_end_are_left_out_with_a_note(tmp_path):
    data = binary(tmp_path / "a.vhdr").with_suffix(".dat")
    data.write_bytes(data.read_bytes()[: 12 * 1000])
    recording = read_recording(tmp_path / "a.vhdr")
    assert recording.markers["Stimulus/S 10"].tolist() == FLASHES[:3].tolist()
    assert recording.notes[0].startswith("3 markers lie past the end of the data, at 4 s")


def test_segments_and_bad_intervals_are_gaps(tmp_path):
    marks = ["New Segment,,1,1,0", "New Segment,,601,1,0", "Bad Interval,User,1001,50,0"]
    recording = assert_planted(binary(tmp_path / "a.vhdr", marks=marks))
    assert recording.segments == ((0, 600), (600, 1000), (1050, SAMPLES))


def test_the_header_tells_of_references_epochs_and_averages(tmp_path):
    path = binary(tmp_path / "a.vhdr", "SegmentationType=MARKERBASED")
    path.write_bytes(path.read_bytes().replace(b"=O1,,", b"=O1,A1,"))
    source = open_recording(path, ReaderOptions())
    assert ([c.reference for c in source.channels], source.form) == (["A1", "", ""], "epochs")
    source = open_recording(binary(path, "Averaged=YES\nAveragedSegments=40"), ReaderOptions())
    assert (source.form, source.trials) == ("averages", {"Stimulus/S 10": 40})


def test_a_russian_header(tmp_path):
    russian = {"labels": [f"ЭЭГ {name}-A1" for name in NAMES], "unit": "мкВ", "encoding": "cp1251"}
    path = binary(tmp_path / "Иванов.vhdr", marks=[r"Comment,Глаза\1 закрыты,5,1,0"], **russian)
    recording = assert_planted(path)
    assert recording.names == NAMES
    assert recording.markers["Comment/Глаза, закрыты"].tolist() == [4]


@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_bytes_after_the_samples_that_the_header_counts_are_not_read(tmp_path, orientation):
    stored = (DATA.T if orientation == "MULTIPLEXED" else DATA).astype("<f4").tobytes()
    common = f"DataFormat=BINARY\nDataOrientation={orientation}\nDataPoints={DATA.shape[1]}"
    path, kind = tmp_path / "a.vhdr", "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32"
    got = read_recording(brainvision(path, stored + bytes(120), common, kind))
    np.testing.assert_allclose(got.data_uv, DATA, atol=1e-4)
    assert "`DataPoints`" in got.notes[0]
    with pytest.raises(InputError, match="DataOffset"):
        read_recording(brainvision(path, bytes(120) + stored, common, f"{kind}\nDataOffset=120"))


@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_a_count_of_samples_that_the_markers_belie_is_passed_over(tmp_path, orientation):
    stored = (DATA.T if orientation == "MULTIPLEXED" else DATA).astype("<f4").tobytes()
    common = f"DataFormat=BINARY\nDataOrientation={orientation}\nDataPoints={SAMPLES // 2}"
    kind = "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32"
    got = assert_planted(brainvision(tmp_path / "a.vhdr", stored, common, kind))
    assert "all were read" in got.notes[0]
