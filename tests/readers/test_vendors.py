"""GDF, Neuroscan, ANT, Curry and EGI."""

import shutil
import warnings
from contextlib import suppress

import mne
import numpy as np
import pytest
import vendor_writers as write
from running import Ran
from writers import DATA, FLASHES, SAMPLES, SFREQ

from evokelet import InputError, read_recording
from evokelet.core.events.markers import positions
from evokelet.io.formats import cnt
from evokelet.io.opening import open_recording
from evokelet.io.settings import Derivation, ReaderOptions, Run
from evokelet.preprocess.loading import input_files, load_run

FILES = {
    "int24.gdf": write.biosig,
    "float.gdf": lambda p: write.biosig(p, per_record=50, kind=16),
    "fraction.gdf": lambda p: write.biosig(p, version=2.2, kind=3, event_hz=2 * SFREQ),
    "short.cnt": write.neuroscan,
    "long.cnt": lambda p: write.neuroscan(p, width=4),
    "short-unsaid.cnt": lambda p: write.neuroscan(p, claimed=0),
    "long-unsaid.cnt": lambda p: write.neuroscan(p, width=4, claimed=7),
    "short-trailed.cnt": lambda p: write.neuroscan(p, trailer=9000),
    "long-trailed.cnt": lambda p: write.neuroscan(p, width=4, trailer=50_000),
    "blocks.cnt": lambda p: write.neuroscan(p, block=40),
    "frames.cnt": lambda p: write.neuroscan(p, kind=3),
    "a.cdt": write.curry,
    "milli.cdt": lambda p: write.curry(p, unit="mV"),
    "a.raw": write.egi_raw,
    "steps.raw": lambda p: write.egi_raw(p, in_steps=True),
    "a.mff": write.mff,
}


@pytest.mark.parametrize("name", FILES)
def test_the_planted_recording_comes_back(tmp_path, name, capsys):
    path = FILES[name](tmp_path / name)
    capsys.readouterr()
    got = read_recording(path)
    assert (got.sfreq_hz, got.segments) == (SFREQ, ((0, SAMPLES),))
    np.testing.assert_allclose(got.data_uv[:3], DATA, atol=0.032 if "steps" in name else 1e-3)
    (at,) = got.markers.values()
    np.testing.assert_allclose(at, FLASHES)
    assert not capsys.readouterr().out  # it would break `inspect --json`


def test_gdf_names_its_events_and_marks_breaks_and_artefacts(tmp_path):
    extra = [(2, 0x7FFE, 0, 0), (4, 0x101, 1, 1), (7, 2, 0, 0.5)]
    path = write.biosig(tmp_path / "a.gdf", names=["flash", "BAD_move"], extra=extra)
    got = load_run(Run(file=str(path)), Derivation(channels=("Oz",)))
    assert got.breaks == [500]
    assert got.recording.segments == ((0, 500), (500, 1750), (1875, SAMPLES))
    assert list(got.recording.markers["flash"]) == list(got.recording.markers["1"]) == list(FLASHES)
    assert read_recording(path, channels=["O1"]).segments[1] == (500, 1000)


def test_a_neuroscan_restart_is_a_gap(tmp_path):
    got = read_recording(write.neuroscan(tmp_path / "a.cnt", restarts=[900]))
    assert got.segments == ((0, 900), (900, SAMPLES))


def test_neuroscans_rejected_blocks_are_bad_spans_even_if_never_closed(tmp_path):
    flagged = [(0xD, 100), (0xC, 301), (0xC, 351), (0xD, 401), (0xC, 1801)]
    got = read_recording(write.neuroscan(tmp_path / "a.cnt", flagged=flagged))
    assert got.segments == ((0, 300), (400, 1800))
    assert got.markers["10"].tolist() == FLASHES.tolist()
    assert "at 7.2 s and is never closed" in got.notes[0]


def test_neuroscans_blocks_are_read_as_mne_reads_them(tmp_path):
    path = write.neuroscan(tmp_path / "a.cnt", block=40)
    other = mne.io.read_raw_cnt(path, data_format="int16", verbose="error").get_data()
    read = open_recording(path, ReaderOptions()).read
    for start, stop in [(0, SAMPLES), (45, 70), (39, 121)]:
        np.testing.assert_allclose(read([2, 0], start, stop), 1e6 * other[[2, 0], start:stop], 1e-5)


def test_a_long_label_does_not_make_a_neuroscan_channel_bad(tmp_path):
    path = write.neuroscan(tmp_path / "a.cnt", labels=["OI1h", "POO10", "VEOGU"], bad=[0])
    assert [c.bad for c in open_recording(path, ReaderOptions()).channels] == [True, False, False]


def test_currys_positions_are_turned_and_its_labels_may_hold_spaces(tmp_path):
    path = write.curry(tmp_path / "a.cdt", labels=["EEG 1", "Oz", "O2"])
    channels = open_recording(path, ReaderOptions()).channels
    assert [c.label for c in channels] == ["EEG 1", "Oz", "O2"]
    expected = [(-0.03, -0.08, 0.02), (0, -0.085, 0.02), (0.03, -0.08, 0.02)]
    np.testing.assert_allclose([c.position_m for c in channels], expected, atol=1e-6)


def test_ants_bipolar_inputs_and_other_units_are_in_microvolts(tmp_path):
    pytest.importorskip("antio")
    path = write.ant(tmp_path / "a.cnt", {"Oz": "uV", "BIP1": "uV", "BIP2": "mV"})
    got = read_recording(path, channels=["Oz", "BIP1", "BIP2"])
    np.testing.assert_allclose(got.data_uv / [[1], [1], [1000]], DATA, atol=0.01)
    assert not got.notes


def test_an_egi_input_that_is_on_at_the_first_sample_is_no_marker(tmp_path):
    got = read_recording(write.egi_raw(tmp_path / "a.raw", at=[0, *FLASHES]))
    assert got.markers["DIN1"].tolist() == FLASHES.tolist()
    assert "already on" in got.notes[0]


def test_egis_event_keys_tell_markers_apart(tmp_path):
    path = write.mff(tmp_path / "a.mff", cells=[1, 2, 2] * 2)
    markers = load_run(Run(file=str(path)), Derivation(channels=("E1",))).recording.markers
    assert markers["DIN1"].tolist() == FLASHES.tolist()
    assert positions(markers, ["DIN1/cel#=1"]).tolist() == FLASHES[::3].tolist()
    assert markers["DIN1/cel#=2"].size == 4


def test_egis_event_keys_select_trials(tmp_path):
    path = write.mff(tmp_path / "a.mff", cells=[1, 2, 2] * 2)
    (sheet := tmp_path / "s.csv").write_text(f"subject,file\na,{path}\n")
    condition = {"marker": "DIN1", "where": "cel == 1", "epoch_s": 0.2}
    study = {"recordings": str(sheet), "channels": ["E1"], "conditions": {"c": condition}}
    events = Ran(tmp_path, study, {"averaging": {"reject_uv": None}}).events
    assert events["cel"].astype(int).tolist() == [1, 2, 2] * 2
    assert events.query("used")["onset_s"].tolist() == pytest.approx(FLASHES[::3] / SFREQ)


def test_an_averaged_mff_gives_its_categories_counts_and_time_0(tmp_path):
    segments = [("faces", "unedited", 40), ("cars", "unedited", 30)]
    path = write.mff(tmp_path / "a.mff", segments=segments)
    got = load_run(Run(file=str(path)), Derivation(channels=("E1",)))
    assert (got.form, got.trials) == ("averages", {"faces": 40, "cars": 30})
    markers = {label: list(at) for label, at in got.recording.markers.items()}
    assert markers == {"faces": [50], "cars": [1050]}
    assert got.recording.segments == ((0, 1000), (1000, 2000))
    np.testing.assert_allclose(got.recording.data_uv[0], DATA[0], atol=1e-3)


def test_a_segmented_mff_gives_epochs_without_the_bad_ones(tmp_path):
    segments = [("left", status, 0) for status in ("good", "bad", "unedited", "good")]
    path = write.mff(tmp_path / "a.mff", segments=segments)
    assert open_recording(path, ReaderOptions()).form == "epochs"
    got = read_recording(path)
    assert got.markers["left"].tolist() == [50, 550, 1050, 1550]
    assert got.segments == ((0, 500), (1000, 1500), (1500, 2000))


@pytest.mark.parametrize("name", ["int24.gdf", "short.cnt", "a.cdt", "a.raw", "a.mff"])
def test_cut_short_and_garbled_copies_end_in_a_message(tmp_path, name):
    path = FILES[name](tmp_path / name)
    file = path / "signal1.bin" if path.is_dir() else path
    whole, rng = file.read_bytes(), np.random.default_rng(0)
    for length in (3, 30, 300, len(whole) // 2, len(whole) - 4):
        file.write_bytes(whole[:length])
        with pytest.raises(InputError, match=name):
            read_recording(path)
    for _ in range(5 if path.is_dir() else 40):
        garbled = np.frombuffer(whole, np.uint8).copy()
        garbled[rng.integers(8, 1100, 30)] = rng.integers(0, 256, 30)
        file.write_bytes(garbled.tobytes())
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            read_recording(path)


def test_a_folder_is_read_by_any_of_its_files_and_all_are_inputs(tmp_path):
    path = write.mff(tmp_path / "a.mff")
    assert set(input_files(Run(file=str(path)))) == set(path.iterdir())
    assert read_recording(path / "signal1.bin").names[-1] == "Vertex Reference"
    events = path / "Events_DIN.xml"
    events.write_bytes(events.read_bytes()[:400])
    with pytest.raises(InputError, match=r"Events_DIN\.xml' is cut short"):
        read_recording(path)


def test_curry_markers_that_are_cut_short_are_refused(tmp_path):
    events = write.curry(tmp_path / "a.cdt").with_suffix(".cdt.cef")
    events.write_text(events.read_text()[:150])
    with pytest.raises(InputError, match=r"a\.cdt\.cef' is cut short"):
        read_recording(tmp_path / "a.cdt")


def test_ant_without_its_package_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setattr(cnt, "find_spec", lambda name: None)
    (tmp_path / "a.cnt").write_bytes(b"RF64" + bytes(100))
    with pytest.raises(InputError, match=r"evokelet\[ant\]"):
        read_recording(tmp_path / "a.cnt")


def test_real_files_match_their_exports(public_data, tmp_path):
    more = public_data / "formats/more"
    got = read_recording(more / "CNT/scan41_short.cnt")
    assert (got.sfreq_hz, got.data_uv.shape[1]) == (400, 3070)
    assert got.data_uv[0].std() == pytest.approx(38.95, abs=0.01)
    other = mne.io.read_raw_cnt(got.path, data_format="int16", verbose="error")
    np.testing.assert_allclose(got.data_uv, 1e6 * other.get_data(), atol=1e-3)
    assert got.markers["109"] / 400 == pytest.approx(other.annotations.onset[[2, 4]])

    ant = more / "antio/CA_208/test_CA_208.cnt"
    export = read_recording(ant.with_suffix(".vhdr"))
    np.testing.assert_allclose(read_recording(ant).data_uv, export.data_uv, atol=0.02, rtol=1e-6)
    cut = shutil.copyfile(ant, tmp_path / "cut.cnt")
    cut.write_bytes(ant.read_bytes()[:9000] + b"\xff" * 5000 + ant.read_bytes()[14000:])
    with pytest.raises(InputError, match="garbled"):
        read_recording(cut)
    cut.write_bytes(cut.read_bytes()[:300_000])
    with pytest.raises(InputError, match="cut short"):
        read_recording(cut)

    got = read_recording(more / "curry/test_bdf_stim_channel Curry 8.cdt")
    export = read_recording(public_data / "formats/bdf/test_bdf_stim_channel.bdf")
    np.testing.assert_allclose(got.data_uv, export.data_uv, atol=0.01)
    np.testing.assert_array_equal(got.markers["1"], export.markers["1"])

    got = read_recording(more / "EGI/test_egi.raw")
    np.testing.assert_allclose(got.data_uv, np.loadtxt(more / "EGI/test_egi.txt")[1:], atol=0.01)

    # The bounds are those of the folder's epochs.xml.
    got = read_recording(more / "EGI/test_egi_multiepoch_paused.mff")
    assert got.segments == ((0, 326), (443, 2165), (3074, 4524))
