from functools import partial

import mne
import numpy as np
import pytest
from mne.stats import erp
from signals import averaged, column, eeg, peaks_of, responses, signal, tones, vep, warned

from evokelet.analyses.peaks.cautions import waves_outside
from evokelet.analyses.peaks.transient import asymmetry, transients
from evokelet.core.conditions import Condition
from evokelet.pipeline.steps.quality import once_for_many
from evokelet.signal.peaks import measuring
from evokelet.signal.peaks.picking import pick_peaks
from evokelet.signal.peaks.resampling import Blocks, resampled
from evokelet.signal.peaks.settings import PRESETS, Component, PeakSettings

MS = np.arange(100) * 4.0
P100 = [Component("P100", (80, 120), True)]
FLASHES = 2 + 0.5 * np.arange(100)
FLASH = Condition(marker=("f",), rate_hz=2)


def wave(at_ms):
    return np.exp(-(((MS - at_ms) / 12) ** 2) / 2)


def of_trials(trials):
    blocks = Blocks(trials, np.full(len(trials), 1 / len(trials)))
    return resampled(trials.mean(axis=0), [blocks], 250, 2000, np.random.default_rng(0))


def measure_peaks(average, components):
    return measuring.measure_peaks(average, components).rows


def test_peaks_are_placed_between_samples():
    trace, windows = (
        10 * wave(161.5) - 6 * wave(73),
        [Component("N75", (50, 100), False), Component("P100", (120, 200), True)],
    )
    first, second = measure_peaks(of_trials(trace[None]), windows)
    assert (first["latency_ms"], second["latency_ms"]) == pytest.approx((73, 161.5), abs=0.1)
    assert (first["amplitude_uv"], second["amplitude_uv"]) == pytest.approx((-6, 10), abs=0.02)
    assert second["peak_to_peak_uv"] == pytest.approx(16, abs=0.04)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "trace",
    [np.zeros(100), 1e-12 * np.sin(MS), MS, wave(150), -wave(100)],
    ids=["flat", "rounding", "slope", "outside", "other sign"],
)
def test_no_true_extremum_is_no_peak(trace):
    (row,) = measure_peaks(of_trials(trace[None]), P100)
    assert np.isnan(row["latency_ms"]) and not row["present"]
    assert row["amplitude_uv"] == trace[20:31].max()


def test_the_bootstrap_gives_the_standard_error_of_the_mean():
    rng = np.random.default_rng(0)
    sizes = rng.normal(10, 2, 100)
    trials = np.outer(sizes, wave(100))
    (row,) = measure_peaks(of_trials(trials), P100)
    assert row["amplitude_se_uv"] == pytest.approx(sizes.std() / 10, rel=0.05)
    assert row["latency_se_ms"] == pytest.approx(0, abs=1e-9)


def test_p_peak_counts_the_flips_that_reach_the_peak():
    # Of the 64 sums of ±5 … ±1, ±1, those that reach 14 have no flip, or flip one of the 1s.
    trials = np.outer([5, 4, 3, 2, 1, -1], wave(100))
    assert measure_peaks(of_trials(trials), P100)[0]["p_peak"] == 3 / 64
    assert np.isnan(measure_peaks(of_trials(trials[:4]), P100)[0]["p_peak"])


def test_a_crest_halfway_between_two_samples_does_not_hang_on_rounding():
    noise = np.random.default_rng(0).normal(0, 1e-12, (50, 100))
    wide = [Component("P100", (80, 200), True)]
    (latencies,) = pick_peaks(wave(102) + noise + 0.5 * wave(182), 250, wide).latency_ms
    assert latencies == pytest.approx([102] * 50, abs=1e-6)


def test_amplitudes_are_from_the_level_before_the_stimulus():
    # A slow wave at the flash rate stands at 4 µV both before the stimulus and under the crest.
    t = np.arange(54 * 250) / 250
    x = responses(54, FLASHES) + 4 * np.cos(4 * np.pi * (t - 0.0375)) / np.cos(np.pi / 4)
    found = peaks_of(signal(x, {"f": FLASHES}), FLASH)
    assert column(found, "amplitude_uv", component="P100") == pytest.approx([10], abs=0.4)


def test_ready_made_averages_are_weighted_by_their_trials_and_not_tested():
    t = np.arange(100) / 250 - 0.1
    recording = signal(
        np.r_[vep(t), 2 * vep(t)],
        {"a": [0.1], "b": [0.5]},
        segments=[(0, 100), (100, 200)],
        form="averages",
        trials={"a": 30, "b": 10},
    )
    found = peaks_of(recording, Condition(marker=("a", "b")))
    assert column(found, "amplitude_uv", component="P100") == pytest.approx([12.5], abs=0.2)
    assert np.isnan(column(found, "p_peak")).all()


def test_mains_that_keeps_in_step_with_the_stimuli_is_no_peak():
    hum = 3 * np.sin(2 * np.pi * 50 * np.arange(54 * 250) / 250)
    found = peaks_of(signal(eeg(40, 54, 0) + hum, {"f": FLASHES}), FLASH)
    assert np.mean(column(found, "p_peak") < 0.05) < 0.12
    assert "locked mains" in warned(found)
    found = peaks_of(signal(responses(54, FLASHES) + hum, {"f": FLASHES}), FLASH)
    assert column(found, "amplitude_uv", component="P100") == pytest.approx([10], abs=0.4)


def test_a_window_past_the_epochs_end_gets_a_warning():
    recording = signal(responses(54, FLASHES), {"f": FLASHES})
    found = peaks_of(recording, FLASH, windows_ms={"P100": (80, 120), "P9": (900, 1100)})
    assert warned(found) == {"window of P9"}


def test_a_dense_cap_of_noise_brings_no_crowd_of_warnings():
    assert not warned(peaks_of(signal(eeg(128, 54, 0, 3, 2), {"f": FLASHES}), FLASH))


def test_asymmetry_is_left_minus_right():
    left, right = (responses(54, FLASHES, shape=partial(vep, p100_ms=ms)) for ms in (112, 100))
    found = peaks_of(signal([0.7 * left, right], {"f": FLASHES}, channels=["O1", "O2"]), FLASH)
    row = asymmetry(found.rows)[1]
    assert (row["left"], row["right"], row["component"]) == ("O1", "O2", "P100")
    assert row["latency_difference_ms"] == pytest.approx(12, abs=0.3)
    assert row["amplitude_difference_uv"] == pytest.approx(-3, abs=0.1)


def test_mean_amplitude_its_error_and_area_latency_agree_with_mnes():
    x = (eeg(1, 54, 0, 5, 3, 1000) + responses(54, FLASHES, 1000))[0]
    recording = signal(x, {"f": FLASHES}, 1000, highpass_hz=None)
    found = peaks_of(recording, FLASH, band_hz=(0.01, 5000))
    trials = np.array([x[at - 50 : at + 300] for at in (1000 * FLASHES).astype(int)])[:, None]
    info = mne.create_info(["Oz"], 1000, "eeg")
    epochs = mne.EpochsArray(trials, info, tmin=-0.05, baseline=(None, 0), verbose="error")
    for row, (start, stop), mode in zip(
        found.rows, PRESETS["pattern"].values(), ("neg", "pos", "neg"), strict=True
    ):
        window = start / 1000, stop / 1000
        assert row["mean_uv"] == pytest.approx(epochs.average().crop(*window).data.mean(), abs=0.01)
        # MNE divides by n and not by n − 1, and gives the first sample past the half.
        (sme,) = erp.compute_sme(epochs, *window) * np.sqrt(100 / 99)
        assert row["mean_se_uv"] == pytest.approx(sme, rel=0.01)
        half = erp.compute_frac_area_latency(
            epochs.average(), frac=0.5, start=window[0], stop=window[1], mode=mode
        )
        assert 0 <= 1000 * half["fractional_area_latency"][0] - row["area_latency_ms"] <= 1.01


def test_the_onset_preset_and_a_sign_for_any_name():
    x = responses(54, FLASHES, shape=lambda t: -vep(t, 108))
    recording = signal(x, {"f": FLASHES})
    found = peaks_of(recording, FLASH, preset="onset")
    assert column(found, "latency_ms") == pytest.approx([76, 108, 158], abs=0.5)
    named = peaks_of(recording, FLASH, windows_ms={"Peak": (90, 130)}, signs={"Peak": "negative"})
    assert column(named, "amplitude_uv") == pytest.approx([-10], abs=0.3)


def test_a_condition_gets_the_same_peaks_beside_another_as_alone():
    markers = {"f": FLASHES[:40], "g": FLASHES[70:]}
    recording = signal(eeg(2, 55, 3), markers)
    averages = {k: averaged(recording, Condition(marker=(k,), rate_hz=2)) for k in markers}
    for name, together in transients(recording, averages, PeakSettings()).items():
        alone = transients(recording, {name: averages[name]}, PeakSettings())[name]
        for key in ("latency_ms", "amplitude_uv", "amplitude_se_uv", "p_peak", "mean_uv"):
            assert column(together, key) == pytest.approx(column(alone, key), abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("hz", [50, 60])
def test_locked_mains_is_measured_and_taken_off_the_average(hz):
    x, hum = responses(54, FLASHES), tones(54, hz, [3], first_s=0.003)
    clean, found = (
        peaks_of(signal(y, {"f": FLASHES}), FLASH, band_hz=(1, 5000)) for y in (x, x + hum)
    )
    assert found.traces[0].mains_uv == pytest.approx({hz: 3}, rel=0.03)
    assert found.traces[0].whole[found.traces[0].before :][70:].std() < 0.1
    for key in ("latency_ms", "amplitude_uv"):
        assert column(found, key) == pytest.approx(column(clean, key), abs=0.4)


@pytest.mark.parametrize(("p100_ms", "is_outside"), [(100, False), (160, True), (200, True)])
def test_a_users_window_is_kept_to_and_a_wave_outside_it_is_reported(p100_ms, is_outside):
    x = eeg(1, 54, 0, 5, 3) + responses(54, FLASHES, shape=lambda t: vep(t, p100_ms))
    found = peaks_of(signal(x, {"f": FLASHES}), FLASH, windows_ms=PRESETS["pattern"])
    assert column(found, "present", component="P100") == [not is_outside]
    assert 79 < column(found, "latency_ms", component="P100") < 146
    late = [f.value for f in found.checks if f.code == "wave outside P100"]
    assert late == pytest.approx([p100_ms] * is_outside, abs=2)


def outside(average, components=P100):
    found = waves_outside(average, components, measure_peaks(average, components), "Oz")
    return [(one.code, round(one.value)) for one in found]


@pytest.mark.parametrize(
    ("inside_uv", "beside_uv", "is_told"), [(3, 8, True), (5, 8, False), (0.3, 1, False)]
)
def test_with_no_trials_only_a_clear_wave_outside_is_reported(inside_uv, beside_uv, is_told):
    trace = inside_uv * wave(84) + beside_uv * wave(160) - 10 * wave(280)
    assert outside(of_trials(trace[None])) == [("wave outside P100", 160)] * is_told


def test_a_trough_after_the_main_peak_is_not_offered_for_the_one_before():
    windows = {"N75": (55, 75), "P100": (80, 110), "N145": (190, 260)}
    trace = -wave(60) + 10 * wave(90) - 8 * wave(125) - 9 * wave(230)
    average = of_trials(np.tile(trace, (30, 1)))
    assert not outside(average, PeakSettings(windows_ms=windows).components)


@pytest.mark.parametrize("count", [4, 5])
def test_a_window_that_misses_in_many_subjects_is_warned_of_once(count):
    row = {"check": "wave outside N170", "warning": "It lies after. Widen it."}
    rows = [row | {"subject": f"S{k}", "value": 151.0 + k} for k in [*range(count)] * 2]
    found = once_for_many([*rows, {"check": "flat", "subject": "S0", "warning": "Flat."}])
    once = "It lies after. That is so in 5 subjects, at 151–155 ms; `quality` lists them. Widen it."
    expected = [once] if count == 5 else [row["warning"]] * 8
    assert [one["warning"] for one in found if one["warning"]] == [*expected, "Flat."]
    assert sum("value" in one for one in found) == 2 * count


@pytest.mark.parametrize(("at_ms", "uv", "is_told"), [(146, 12, 1), (180, 17, 0), (180, 23, 1)])
def test_a_wave_far_from_the_window_must_be_twice_the_peak_to_be_reported(at_ms, uv, is_told):
    average = of_trials(np.tile(10 * wave(84) + uv * wave(at_ms), (30, 1)))
    found = waves_outside(average, P100, measure_peaks(average, P100), "Oz")
    assert [one.value for one in found] == pytest.approx([at_ms] * is_told, abs=0.1)
