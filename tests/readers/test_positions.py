"""Electrode positions: from a montage, a recording or BIDS, in any frame and unit."""

import json

import mne
import numpy as np
import pytest
import vendor_writers
import writers
from scipy.spatial.transform import Rotation

from evokelet import InputError
from evokelet.io.channels.montages import by_name, montage_files, read_montage
from evokelet.io.settings import Derivation, Run
from evokelet.preprocess.loading import input_files, load_run

CAP = mne.channels.make_standard_montage("biosemi16")
NAMES, SPHERE = CAP.ch_names, np.array(list(CAP.get_positions()["ch_pos"].values()))
HEAD = np.add(SPHERE, [0, 0.01, 0.04])
FIDUCIALS = {"NAS": [0, 0.1, 0], "LPA": [-0.08, 0, 0], "RPA": [0.08, 0, 0]}
NUMBERED = [f"EEG {k:03d}" for k in range(16)]
OZ = NAMES.index("Oz")


def nose_x(at):
    return np.asarray(at)[..., [1, 0, 2]] * [1, -1, 1]


def tilted(at):
    return np.add(Rotation.from_euler("xz", [50, 140], degrees=True).apply(at), [0.3, -0.2, 0.5])


def table(path, at, names=NAMES, more=()):
    rows = ["\t".join(map(str, [name, *place])) for name, place in zip(names, at, strict=True)]
    return str(writers.text(path, "\n".join(["name\tx\ty\tz", *rows, *more])))


def edf(path, names=NAMES):
    return writers.edf(path, writers.noise(len(names), writers.SAMPLES), names)


def fif(path, at, names=NAMES):
    raw = writers.raw(writers.noise(len(names), writers.SAMPLES), names)
    for channel, place in zip(raw.info["chs"], at, strict=True):
        channel["loc"][:3] = place
    raw.save(path, verbose="error")
    return path


def placed(path, **settings):
    """Return the scalp channels' positions, NaN for none, and the warnings about them."""
    got = load_run(Run(file=str(path)), Derivation(channels=(), all_channels=True, **settings))
    at = [got.positions_m.get(name, [np.nan] * 3) for name in got.recording.names]
    return np.array(at), " ".join(f.warning for f in got.checks if f.code == "positions")


@pytest.mark.parametrize("unit", [1, 100, 1000, 1 / 0.095], ids=["m", "cm", "mm", "unit sphere"])
@pytest.mark.parametrize("frame", [np.array, nose_x, lambda at: at * [-1, -1, 1]])
def test_a_montage_in_any_unit_and_frame_puts_oz_at_the_back(tmp_path, frame, unit):
    montage = table(tmp_path / "cap.tsv", unit * frame(SPHERE))
    at, warning = placed(edf(tmp_path / "a.edf"), montage=montage)
    np.testing.assert_allclose(at, SPHERE, atol=1e-6)
    assert not warning


def test_a_digitisers_own_frame_is_found_from_the_labels(tmp_path):
    at, _ = placed(edf(tmp_path / "a.edf"), montage=table(tmp_path / "cap.tsv", tilted(HEAD)))
    assert np.linalg.norm(at - SPHERE, axis=1).max() < 0.025  # a head's Cz lies further forward


@pytest.mark.parametrize("scale", [0.6, 1.15], ids=["infant", "large"])
def test_positions_that_are_right_stay_as_they_are(tmp_path, scale):
    at, warning = placed(fif(tmp_path / "a_raw.fif", scale * HEAD))
    np.testing.assert_allclose(at, scale * HEAD, atol=1e-7)
    assert not warning


@pytest.mark.parametrize(
    ("stored", "word"), [(1000 * nose_x(HEAD), "turned"), (HEAD * [-1, 1, 1], "mirrored")]
)
def test_a_recordings_own_positions_are_checked_too(tmp_path, stored, word):
    at, warning = placed(fif(tmp_path / "a_raw.fif", stored))
    np.testing.assert_allclose(at, HEAD, atol=1e-6)
    assert word in warning


def test_a_cap_with_other_names_is_checked_against_its_layout(tmp_path):
    sites = mne.channels.make_standard_montage("biosemi128").get_positions()["ch_pos"]
    right = np.array(list(sites.values()))
    got = read_montage(table(tmp_path / "cap.tsv", nose_x(right), list(sites)))
    np.testing.assert_allclose(list(got.values()), right, atol=1e-9)


def test_one_electrode_in_the_wrong_place_is_named_and_put_among_the_others(tmp_path):
    stored = SPHERE.copy()
    stored[OZ] = [0, 0.09, 0.03]
    at, warning = placed(fif(tmp_path / "a_raw.fif", stored))
    assert "gives Oz are not where" in warning
    np.testing.assert_allclose(np.delete(at, OZ, 0), np.delete(SPHERE, OZ, 0), atol=1e-7)
    assert np.linalg.norm(at[OZ] - SPHERE[OZ]) < 0.025


def test_positions_in_another_order_than_their_labels_are_not_used(tmp_path):
    at, warning = placed(fif(tmp_path / "a_raw.fif", np.random.default_rng(0).permutation(HEAD)))
    assert np.isnan(at).all()
    assert "`montage`" in warning


def test_a_flat_drawing_of_the_cap_is_not_used_and_a_headband_is(tmp_path):
    drawing = table(tmp_path / "flat.tsv", HEAD * [1, 1, 0])
    at, warning = placed(edf(tmp_path / "a.edf"), montage=drawing)
    assert np.isnan(at).all()
    assert "gives its channels are not where" in warning
    names = ["Fp1", "Fp2", "F7", "F8", "T7", "T8", "O1", "O2"]
    sites = mne.channels.make_standard_montage("biosemi32").get_positions()["ch_pos"]
    ring = np.array([sites[name] for name in names])
    band = table(tmp_path / "band.tsv", ring, names)
    at, warning = placed(edf(tmp_path / "b.edf", names), montage=band)
    np.testing.assert_allclose(at, ring, atol=1e-6)
    assert not warning


def test_the_montage_of_another_cap_is_not_used(tmp_path):
    at, warning = placed(edf(tmp_path / "a.edf"), montage="biosemi128")  # its C3 is frontal
    assert np.isnan(at).all()
    assert "biosemi128) gives C3, C4" in warning


def test_a_montage_wins_over_the_files_positions(tmp_path):
    path = vendor_writers.curry(tmp_path / "a.cdt")
    assert placed(path)[0][1] == pytest.approx([0, -0.085, 0.02], abs=1e-6)
    at, warning = placed(path, montage="easycap-M1")
    np.testing.assert_array_equal(at, list(by_name(writers.NAMES, "easycap-M1").values()))
    assert not warning


def test_numbered_channels_need_fiducials_to_say_where_the_nose_is(tmp_path):
    path, stored = edf(tmp_path / "a.edf", NUMBERED), 1000 * tilted([*HEAD, *FIDUCIALS.values()])
    at, warning = placed(path, montage=table(tmp_path / "a.tsv", stored, [*NUMBERED, *FIDUCIALS]))
    np.testing.assert_allclose(at, HEAD, atol=1e-9)
    assert not warning
    assert "NAS, LPA and RPA" in placed(path, montage=table(tmp_path / "b.tsv", HEAD, NUMBERED))[1]


@pytest.mark.parametrize(
    "content",
    [
        "Cap 3\r\n\r\nLabel;X (mm);Y (mm);Z (mm)\r\nOz;0;-85,5;20\r\nCz;n/a;n/a;n/a\r\n",
        "\ufeffz,y,x,name\n20,-85.5,0,Oz\n,,,Cz\n",
        "Oz,0,-85.5,20\n",
        "electrode,right,front,up\nOz,0,-85.5,20\nCz,0,0,0\n",
    ],
    ids=["spreadsheet", "reordered", "no header", "other headings"],
)
def test_a_table_of_positions_as_people_save_it(tmp_path, content):
    got = read_montage(str(writers.text(tmp_path / "cap.csv", content)))
    assert got == {"oz": pytest.approx((0, -0.0855, 0.02))}


@pytest.mark.parametrize(
    ("row", "cause"), [("Iz\t0\tback\t0", "line 18: 'back'"), ("Oz\t0\t1\t0", "two positions")]
)
def test_a_bad_row_is_refused_by_its_line(tmp_path, row, cause):
    with pytest.raises(InputError, match=cause):
        read_montage(table(tmp_path / "cap.tsv", HEAD, more=[row]))


def bids(folder, at, names=NUMBERED, more=(), **facts):
    table(folder / "sub-1_space-X_electrodes.tsv", at, names[: len(at)], more)
    writers.text(folder / "sub-1_space-X_coordsystem.json", json.dumps(facts))
    return edf(folder / "sub-1_task-vep_run-1_eeg.edf", names)


@pytest.mark.parametrize(
    ("system", "unit", "stored"),
    [
        ("CapTrak", "m", HEAD),
        ("EEGLAB", "mm", 1000 * nose_x(HEAD)),
        ("CTF", "cm", 100 * nose_x(HEAD)),
        ("CTF", "mm", nose_x(HEAD)),
    ],
)
def test_bids_gives_the_frame_and_unit(tmp_path, system, unit, stored):
    path = bids(tmp_path, stored, EEGCoordinateSystem=system, EEGCoordinateUnits=unit)
    at, warning = placed(path)
    np.testing.assert_allclose(at, HEAD, atol=1e-9)
    assert not warning
    files = [tmp_path / f"sub-1_space-X_{name}" for name in ("electrodes.tsv", "coordsystem.json")]
    assert input_files(Run(file=str(path))) == [path, *files]
    assert montage_files(str(files[0])) == files
    np.testing.assert_allclose(list(read_montage(str(files[0])).values()), HEAD, atol=1e-9)


def test_bids_landmarks_settle_any_other_frame(tmp_path):
    facts = {"EEGCoordinateSystem": "Other", "EEGCoordinateUnits": "mm"}
    assert "where the nose is" in placed(bids(tmp_path, 1000 * HEAD, **facts))[1]
    facts["AnatomicalLandmarkCoordinates"] = {k: list(tilted(at)) for k, at in FIDUCIALS.items()}
    facts["AnatomicalLandmarkCoordinateUnits"] = "m"
    at, warning = placed(bids(tmp_path, 1000 * tilted(HEAD), **facts))
    np.testing.assert_allclose(at, HEAD, atol=1e-9)
    assert not warning


def test_a_bids_row_of_na_leaves_its_channel_to_its_name(tmp_path):
    more = [f"{NAMES[-1]}\tn/a\tn/a\tn/a"]
    at, warning = placed(bids(tmp_path, SPHERE[:-1], NAMES, more, EEGCoordinateSystem="CapTrak"))
    np.testing.assert_allclose(at[:-1], SPHERE[:-1])
    assert np.linalg.norm(at[-1] - SPHERE[-1]) < 0.025
    assert not warning


def test_bids_positions_that_cannot_be_read_stop_nothing(tmp_path):
    path = bids(tmp_path, HEAD, NAMES, ["Iz\t?\t?\t?"])
    assert "sub-1_space-X_electrodes.tsv, line 18" in placed(path)[1]
    assert not placed(path, montage="biosemi16")[1]
