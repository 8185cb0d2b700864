"""Bridged electrodes, another gain, copied epochs and clipping: planted, absent and real."""

import mne
import numpy as np
import pytest
from preprocess.test_ingest import MAINS, ingested, warning_rows
from signals import eeg, responses
from writers import DATA, NAMES, SFREQ, edf, flash_notes

from evokelet import read_recording
from evokelet.io.quality import channel_checks
from evokelet.preprocess.checks.bridges import bridges
from evokelet.preprocess.checks.copies import copied_epochs
from evokelet.preprocess.checks.gains import other_gains

FLASHES = np.arange(1.0, 38)
NOTES = [(time_s, "flash") for time_s in FLASHES]


def signal(seed, **sizes):
    """Drifting 1/f noise with alpha, nine tenths of it common to the channels, and a VEP."""
    drift = np.outer([300, -200, 50], np.linspace(0, 1, 40 * SFREQ))
    return eeg(3, 40, seed, shared=0.9, **sizes) + responses(40, FLASHES) + drift


def warnings(folder, *files, **settings):
    ingested(folder, *files, **settings)
    return {row["check"]: row for row in warning_rows(folder)}


def test_bridged_electrodes_are_named(tmp_path):
    x = signal(1)
    x[1] = x[0] + 40 + np.random.default_rng(0).normal(0, 0.4, x.shape[1])
    (row,) = warnings(tmp_path, edf(tmp_path / "a.edf", x, notes=NOTES)).values()
    assert row["warning"].startswith("O1–Oz carry one signal")


@pytest.mark.parametrize("is_average", [False, True])
def test_a_caps_bridge_is_found_under_any_reference_and_among_bad_channels(tmp_path, is_average):
    x = eeg(12, 40, 3, shared=0.9)
    x[5] = x[4] + np.random.default_rng(0).normal(0, 0.3, x.shape[1])
    x[9:] *= 20
    x[:2] = 0
    if is_average:
        x = x[2:] - x[2:].mean(axis=0)
    labels = [f"E{k}" for k in range(12)][-len(x) :]
    (found,) = bridges(read_recording(edf(tmp_path / "a.edf", x, labels)), labels)
    assert found.warning.startswith("E4–E5 carry")


@pytest.mark.parametrize("gain", [10, 2, 0.25])
def test_a_run_with_another_gain_is_named(tmp_path, gain):
    runs = [signal(1), gain * signal(2), signal(3)]
    files = [edf(tmp_path / f"{k}.edf", x, notes=NOTES, step=0.2) for k, x in enumerate(runs)]
    row = warnings(tmp_path, *files)["gain"]
    assert (row["file"], row["value"]) == ("1.edf", pytest.approx(gain, rel=0.1))


def test_closed_eyes_and_a_noisy_reference_are_no_fault(tmp_path):
    runs = [signal(1), signal(2, alpha_uv=50), signal(3) + eeg(1, 40, 4, 10, 0)]
    files = [edf(tmp_path / f"{k}.edf", x, notes=NOTES) for k, x in enumerate(runs)]
    assert not warnings(tmp_path, *files)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([[0, 1, 2, 3, 1, 2]], "After 2 of its 6 markers, first at 4.0 s"),
        ([[0, 1, 2, 3], [4, 5, 3]], "another epoch in 0-epo.fif"),
    ],
)
def test_copied_epochs_are_counted_whatever_their_baselines(tmp_path, files, words):
    trials = signal(1).reshape(3, 40, SFREQ).transpose(1, 0, 2)
    paths = [tmp_path / f"{k}-epo.fif" for k in range(len(files))]
    for path, some in zip(paths, files, strict=True):
        x = trials[some] + np.arange(len(some))[:, None, None]
        mne.EpochsArray(1e-6 * x, mne.create_info(list(NAMES), SFREQ, "eeg")).save(path)
    assert words in warnings(tmp_path, *paths)["copied epochs"]["warning"]


def test_a_part_of_another_recording_is_a_copy(tmp_path):
    whole = edf(tmp_path / "whole.edf", signal(1), notes=NOTES)
    start = edf(tmp_path / "start.edf", signal(1)[:, : 10 * SFREQ], notes=NOTES[:9])
    assert warnings(tmp_path, whole, start)["copied epochs"]["value"] == 9


@pytest.mark.parametrize(("limit_uv", "is_clipped"), [(None, False), (2.0, True)])
def test_ties_at_a_coarse_step_are_no_clipping(tmp_path, limit_uv, is_clipped):
    x = [3 * np.sin(np.arange(2000) / k) for k in (11, 13, 17)]
    x = np.clip(x, None, limit_uv) if limit_uv else x
    file = edf(tmp_path / "a.edf", x, step=0.5, notes=flash_notes())
    found = [f for f in channel_checks(read_recording(file)) if f.code == "clipped"]
    assert [bool(f.warning) for f in found] == [is_clipped] * 3


@pytest.mark.parametrize(("notch_hz", "is_warned"), [(None, True), (60, True), (50, False)])
def test_mains_is_warned_of_until_the_notch_fits(tmp_path, notch_hz, is_warned):
    found = warnings(tmp_path, edf(tmp_path / "a.edf", DATA + MAINS), notch_hz=notch_hz)
    assert ["`notch_hz: 50`" in row["warning"] for row in found.values()] == [True] * is_warned


def test_of_twenty_real_sets_of_epochs_one_has_a_copy_and_none_clips(public_data):
    recordings = [read_recording(file) for file in sorted(public_data.glob("pictures/*.fif"))]
    copied = [r.path.name for r in recordings if list(copied_epochs([r]))]
    assert copied == ["co2a0000364-epo.fif"]
    first, second, *_ = mne.read_epochs(recordings[0].path).get_data()
    np.testing.assert_array_equal(first, second)
    assert "clipped" not in {f.code for r in recordings for f in channel_checks(r) if f.warning}


@pytest.mark.parametrize("subject", ["S004", "S005"])
def test_real_bridges_are_those_that_mne_finds_and_closed_eyes_are_no_gain(public_data, subject):
    runs = [read_recording(file) for file in sorted(public_data.glob(f"eegmmidb/{subject}/*"))]
    names = runs[0].names
    raw = mne.io.RawArray(1e-6 * runs[0].data_uv, mne.create_info(list(names), 160, "eeg"))
    pairs, _ = mne.preprocessing.compute_bridged_electrodes(raw)
    listed = [f.warning.partition(" carry")[0].split(", ") for f in bridges(runs[0], names)]
    assert {pair for some in listed for pair in some} == {
        f"{names[a]}–{names[b]}" for a, b in pairs
    }
    assert not list(other_gains(runs))
