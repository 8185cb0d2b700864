"""The maps against MNE's own call and planted truth, and what is refused."""

import os
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest
from signals import eeg, signal, trials_of

from evokelet.analyses.time_frequency import transform
from evokelet.analyses.time_frequency.clusters import _adjacent
from evokelet.analyses.time_frequency.compute import compute
from evokelet.analyses.time_frequency.maps import Maps, maps_of, stacked
from evokelet.analyses.time_frequency.settings import TimeFrequency, Window
from evokelet.core.conditions import Condition

SFREQ, FLASH = 200, Condition(marker=("flash",))
AT_S = 3 + 3 * np.arange(43)


def trials(data, at_s=AT_S, **more):
    return trials_of(signal(data, {"flash": at_s}, SFREQ, **more), FLASH)


def noise(channels=1):
    return eeg(channels, 135, 1, pink_uv=3, alpha_uv=1, sfreq=SFREQ)


def warnings(result):
    return " ".join(check.warning for check in result.checks)


def test_the_maps_are_those_of_mnes_own_call_on_long_epochs():
    own, settings = trials(noise()), TimeFrequency()
    maps = maps_of(compute(own, settings))["it"]
    x = own.signal.data_uv[0][SFREQ * AT_S[:, None] + np.arange(-400, 400)][:, None].astype(float)
    at = np.round(400 + maps.times_ms * SFREQ / 1000).astype(int)

    def mnes(x, output):
        hz, cycles = settings.frequencies_hz, settings.all_cycles
        return mne.time_frequency.tfr_array_morlet(x, SFREQ, hz, cycles, output=output)[0][:, at]

    assert maps.read("itc")[0] == pytest.approx(mnes(x, "itc"), abs=0.005)
    for name, epochs in (("total_db", x), ("induced_db", x - x.mean(axis=0))):
        power = mnes(epochs, "avg_power")
        db = 10 * np.log10(power / power[:, maps.times_ms <= -375].mean(axis=1, keepdims=True))
        assert maps.read(name)[0] == pytest.approx(db, abs=0.12)  # the correction for 43 trials


@pytest.mark.parametrize("is_locked", [False, True])
def test_a_burst_at_random_phases_is_induced_and_not_in_the_average(is_locked):
    data, s = noise(), np.arange(80) / SFREQ
    phases = np.random.default_rng(2).uniform(0, 2 * np.pi * (not is_locked), AT_S.size)
    for at, phase in zip(SFREQ * AT_S + 40, phases, strict=True):
        data[0, at : at + 80] += 10 * np.hanning(80) * np.cos(2 * np.pi * 20 * s + phase)
    own = trials(data)
    settings = TimeFrequency(windows={"beta": Window(hz=(18, 22), ms=(350, 450))})
    (row,) = compute(own, settings).rows("band_power")
    assert row["total_db"] > 15
    assert (np.abs(own.evokeds.mean("it")).max() < 4) == (not is_locked)
    assert row["induced_db"] == pytest.approx(0 if is_locked else row["total_db"], abs=1.5)
    assert [row["ppc"], row["ppc_halves"]] == pytest.approx([float(is_locked)] * 2, abs=0.08)


def test_few_trials_bias_only_the_coherence():
    z = np.random.default_rng(3).normal(size=(8, 3000, 40, 2)) @ [1, 1j]
    maps = transform.measures(z, np.arange(40) < 10)
    means = {name: x[:, 10:].mean() for name, x in maps.items()}
    # Uncorrected, the two are low by 0.25 and 0.29 dB.
    assert [means["total_db"], means["induced_db"]] == pytest.approx([0, 0], abs=0.08)
    assert [means["ppc"], means["ppc_halves"]] == pytest.approx([0, 0], abs=0.003)
    assert means["itc"] > 0.3
    assert np.mean(maps["ppc_halves"] > 0) == pytest.approx(0.5, abs=0.01)


def test_a_trial_with_an_artefact_or_a_gap_in_the_wavelets_reach_is_left_out():
    data = noise()
    data[0, SFREQ * AT_S[5] - 150 :][:20] += 900
    gap = SFREQ * AT_S[9] - 100
    own = trials(data, segments=[(0, gap), (gap, data.shape[1])])
    assert own.evokeds["it"].trials == 43
    assert {row["trials"] for row in compute(own, TimeFrequency()).rows("band_power")} == {41}


def test_epochs_are_measured_only_if_the_wavelets_fit_them():
    data, starts = noise(), 300 * np.arange(90)
    own = trials(
        data, (starts + 100) / SFREQ, segments=[(k, k + 300) for k in starts], form="epochs"
    )
    refused = compute(own, TimeFrequency())
    assert not refused.rows("band_power")
    assert not refused.arrays
    assert "run from −500 to 995 ms, but with the baseline, wavelets from 4 Hz" in warnings(refused)
    maps = maps_of(compute(own, TimeFrequency(band_hz=(12, 30))))["it"]
    assert maps.trials == 90
    assert 995 - 145 < maps.times_ms[-1] <= 995 - 125


def test_averages_slow_sampling_and_crowded_stimuli_are_named():
    own = trials(noise())
    runs = [replace(run, form="averages") for run in own.signal.runs]
    averages = compute(replace(own, signal=replace(own.signal, runs=runs)), TimeFrequency())
    assert "averages have no single trials" in warnings(averages)
    assert not averages.rows("band_power")
    assert "too slow" in warnings(compute(own, TimeFrequency(band_hz=(40, 90))))
    assert not warnings(compute(own, TimeFrequency())).strip()
    crowded = trials(noise(), 3 + 0.5 * np.arange(20))
    assert "An earlier stimulus" in warnings(compute(crowded, TimeFrequency()))


def test_maps_of_other_rates_and_caps_meet_on_one_grid():
    def ramp(channels, times_ms):
        return Maps(
            "", "", channels, 9, times_ms, lambda _: np.tile(times_ms, (len(channels), 1, 1))
        )

    some = [ramp(["O1", "Oz"], np.arange(-40.0, 90, 20)), ramp(["Oz"], np.arange(-32.0, 70, 16))]
    times_ms, data = stacked(some, "ppc", ["Oz", "O1"], from_ms=0)
    assert times_ms.tolist() == [0, 20, 40, 60]
    assert data[:, :, 0, 0] == pytest.approx(np.array([times_ms] * 2))
    assert np.isnan(data[1, :, 1]).all()


def test_points_are_neighbours_as_mne_combines_them():
    near = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]], bool)
    expected = mne.stats.combine_adjacency(near.astype(int), 4).toarray() > 0
    assert np.array_equal(_adjacent(near, 4) | np.eye(12, dtype=bool), expected)


def test_coherence_in_eeglabs_tutorial_recording():
    file = Path(os.environ.get("EVOKELET_DATA", ""), "responses", "test_raw.set")
    if not file.exists():
        pytest.skip("EVOKELET_DATA does not name the public recordings")
    raw = mne.io.read_raw_eeglab(file, verbose="error")
    at_s = raw.annotations.onset[raw.annotations.description == "square"]
    recording = signal(1e6 * raw.get_data(), {"flash": at_s}, raw.info["sfreq"])
    own = trials_of(recording, FLASH, reject_uv=None)
    maps = maps_of(compute(own, TimeFrequency(band_hz=(4, 4), cycles=(3, 3))))["it"]
    itc = maps.read("itc")[:, 0]
    assert itc.max() == pytest.approx(0.73, abs=0.015)
    assert itc[:, maps.times_ms <= -375].mean() == pytest.approx(0.11, abs=0.03)
