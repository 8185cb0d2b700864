"""One planted recording in every format, read back against the truth and against MNE."""

import edfio
import h5py
import mne
import numpy as np
import pytest
import writers
from scipy.io import loadmat, savemat
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ

from evokelet import InputError, read_recording
from evokelet.core.events.markers import positions

NOTES = writers.flash_notes(label="10")


def by_edfio(path):
    signals = [
        edfio.EdfSignal(x, SFREQ, label=name, physical_dimension="uV")
        for name, x in zip(NAMES, DATA, strict=True)
    ]
    notes = [edfio.EdfAnnotation(time_s, None, label) for time_s, label in NOTES]
    edfio.Edf(signals, annotations=notes).write(path)
    return path


SAVED = {
    "edfio.edf": by_edfio,
    "own.edf": lambda p: writers.edf(p, notes=NOTES),
    "own.bdf": lambda p: writers.edf(p, notes=NOTES, step=0.05),
    "float.vhdr": writers.pybv,
    "int.vhdr": lambda p: writers.pybv(p, fmt="binary_int16", resolution=0.01),
    "v5.set": lambda p: writers.eeglabio(p, "v5"),
    "v73.set": lambda p: writers.eeglabio(p, "v7.3"),
    "a_raw.fif": writers.fif,
    "late_raw.fif.gz": lambda p: writers.fif(p, first_samp=1234),
    "one.gdf": lambda p: writers.gdf(p, version=1),
    "two.gdf": writers.gdf,
    "kohden.EEG": writers.nihon,
}
BEYOND_MNE = {
    "fdt.set": lambda p: writers.eeglab(p, fdt=True),
    "lower.eeg": lambda p: writers.nihon(p, upper=False),
    "lsl.xdf": writers.xdf,
    "two-clocks.xdf": lambda p: writers.xdf(p, marker_offset=321.5),
    "table.csv": writers.text,
    "micro.gdf": lambda p: writers.gdf(p, version=1, unit="µV".encode("latin-1")),
    "uncoded.gdf": lambda p: writers.gdf(p, code=0),
}


def assert_planted(recording):
    assert (recording.sfreq_hz, recording.names) == (SFREQ, NAMES)
    np.testing.assert_allclose(recording.data_uv, DATA, atol=0.051)
    np.testing.assert_allclose(positions(recording.markers, ["10"]), FLASHES, atol=0.01)


@pytest.mark.parametrize("name", SAVED | BEYOND_MNE)
def test_every_format_gives_the_planted_recording(tmp_path, name):
    folder = tmp_path / "Иванов [1] {a} 100%;"
    folder.mkdir()
    path = (SAVED | BEYOND_MNE)[name](folder / name)
    before = {file: file.read_bytes() for file in folder.iterdir()}
    recording = read_recording(path)
    assert_planted(recording)
    assert recording.segments == ((0, SAMPLES),)
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


@pytest.mark.parametrize("name", SAVED)
def test_mne_reads_the_same_from_a_file_without_quirks(tmp_path, name):
    path = SAVED[name](tmp_path / name)
    reader = mne.io.read_raw
    if name.endswith("EEG"):
        reader = mne.io.read_raw_nihon
        path.with_suffix(".21E").write_text("[ELECTRODE]\n0019=OZ\n")
    judge, recording = reader(path, verbose="error"), read_recording(path)
    np.testing.assert_allclose(recording.data_uv, 1e6 * judge.get_data(), atol=1e-4)
    onsets = (judge.annotations.onset - judge.first_time) * SFREQ
    np.testing.assert_allclose(positions(recording.markers, ["10"]), onsets, atol=0.01)


@pytest.mark.parametrize("name", [n for n in SAVED | BEYOND_MNE if n[-3:] not in ("csv", "xdf")])
def test_a_file_that_is_cut_short_is_refused_by_name(tmp_path, name):
    path = (SAVED | BEYOND_MNE)[name](tmp_path / name)
    largest = max(tmp_path.iterdir(), key=lambda file: file.stat().st_size)
    largest.write_bytes(largest.read_bytes()[: -largest.stat().st_size // 3])
    with pytest.raises(InputError, match=rf"{name}.*export it again"):
        read_recording(path)


@pytest.mark.parametrize("ending", "edf bdf vhdr set fif gdf eeg xdf csv mat npy docx".split())  # noqa: SIM905
@pytest.mark.parametrize("content", [b"", b"Dear colleague,\nsee attached.\n" * 40])
def test_a_file_of_another_kind_is_refused_by_name(tmp_path, ending, content):
    (path := tmp_path / f"letter.{ending}").write_bytes(content)
    with pytest.raises(InputError, match=f"letter.{ending}: "):
        read_recording(path, sfreq_hz=250, channel_names=NAMES)


def test_a_given_unit_is_that_of_the_stored_values(tmp_path):
    assert_planted(read_recording(writers.gdf(tmp_path / "a.gdf", code=4274), unit="uV"))


def test_nihon_kohden_blocks_are_gaps_and_its_log_may_be_russian(tmp_path):
    path = writers.nihon(tmp_path / "a.EEG", cuts=(500, 1250), label="Вспышка".encode("cp1251"))
    recording = read_recording(path)
    np.testing.assert_allclose(recording.data_uv, DATA, atol=0.051)
    assert recording.segments == ((0, 500), (500, 1250), (1250, SAMPLES))
    assert {k: at.tolist() for k, at in recording.markers.items()} == {"Вспышка": FLASHES.tolist()}


def test_nihon_kohden_opens_where_links_are_refused(tmp_path, monkeypatch):
    def refuse(*args):
        raise PermissionError

    monkeypatch.setattr("pathlib.Path.symlink_to", refuse)
    recording = read_recording(writers.nihon(tmp_path / "a.EEG"))
    np.testing.assert_allclose(recording.data_uv, DATA, atol=0.051)


def test_eeglab_boundaries_and_epochs_are_gaps(tmp_path):
    recording = read_recording(writers.eeglab(tmp_path / "a.set", boundaries=[0, 701]))
    assert recording.segments == ((0, 701), (701, SAMPLES))
    epoched = DATA.reshape(3, 4, 500).transpose(0, 2, 1)
    recording = read_recording(writers.eeglab(tmp_path / "b.set", data=epoched))
    assert_planted(recording)
    assert recording.segments == tuple((start, start + 500) for start in range(0, SAMPLES, 500))


def test_a_renamed_eeglab_pair_is_read_and_a_missing_half_is_named(tmp_path):
    path = writers.eeglab(tmp_path / "old.set", fdt=True).rename(tmp_path / "new.set")
    assert_planted(read_recording(path))
    assert_planted(read_recording((tmp_path / "old.fdt").rename(tmp_path / "new.fdt")))
    (tmp_path / "new.fdt").unlink()
    with pytest.raises(InputError, match=r"'old\.fdt' is missing"):
        read_recording(path)


def test_an_old_eeglab_dat_file_holds_channel_after_channel(tmp_path):
    path = writers.eeglab(tmp_path / "a.set")
    eeg = loadmat(path, simplify_cells=True)["EEG"]
    savemat(path, {"EEG": eeg | {"data": "C:\\eeg\\a.dat"}}, appendmat=False)
    DATA.astype("<f4").tofile(tmp_path / "a.dat")
    assert_planted(read_recording(path))


def test_xdf_markers_keep_their_samples_across_a_short_gap(tmp_path):
    stamps = 500 + np.arange(SAMPLES) / SFREQ + 0.3 * (np.arange(SAMPLES) >= 900)
    recording = read_recording(writers.xdf(tmp_path / "a.xdf", stamps))
    assert_planted(recording)
    assert recording.segments == ((0, 900), (900, SAMPLES))


def test_of_two_xdf_streams_the_user_chooses(tmp_path):
    path = writers.xdf(tmp_path / "a.xdf", streams=("Left", "Right"))
    with pytest.raises(InputError, match=r"'Left', 'Right'.*reading\.stream"):
        read_recording(path)
    np.testing.assert_allclose(read_recording(path, stream="Right").data_uv, 2 * DATA, atol=1e-4)


def test_a_fif_event_file_counts_from_the_first_sample(tmp_path):
    path = writers.fif(tmp_path / "a_raw.fif", first_samp=1234)
    for name in ("a-eve.fif", "a.eve"):
        mne.write_events(tmp_path / name, np.array([[at + 1234, 0, 7] for at in FLASHES]))
        markers = read_recording(path, events=tmp_path / name).markers
        assert {label: at.tolist() for label, at in markers.items()} == {"7": FLASHES.tolist()}


@pytest.mark.parametrize("matrix", [DATA, DATA.T], ids=["rows", "columns"])
@pytest.mark.parametrize("kind", ["npy", "mat", "v73.mat"])
def test_a_bare_matrix_needs_names_and_a_rate(tmp_path, matrix, kind):
    path = tmp_path / f"a.{kind}"
    if kind == "npy":
        np.save(path, matrix)
    elif kind == "mat":
        savemat(path, {"eeg": matrix, "fs": SFREQ})
    else:
        with h5py.File(path, "w", userblock_size=512) as file:
            file.create_dataset("eeg", data=matrix.T).attrs["MATLAB_class"] = np.bytes_("double")
        with path.open("r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    with pytest.raises(InputError, match=r"`reading\.channel_names` and `sfreq_hz`"):
        read_recording(path)
    with pytest.raises(InputError, match="has 2 names"):
        read_recording(path, sfreq_hz=SFREQ, channel_names=NAMES[:2])
    recording = read_recording(path, sfreq_hz=SFREQ, channel_names=NAMES)
    np.testing.assert_allclose(recording.data_uv, DATA, atol=1e-4)


def test_nihon_kohdens_newer_format_is_refused_by_name(tmp_path):
    path = writers.nihon(tmp_path / "a.EEG")
    content = bytearray(path.read_bytes().replace(b"EEG-1100A", b"EEG-1200A"))
    content[0x3EE:0x3F2] = (0x2000).to_bytes(4, "little")
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"EEG-1200A.*EDF\+"):
        read_recording(path)
