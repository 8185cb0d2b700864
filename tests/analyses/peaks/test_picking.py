"""The P100 that a reader would find: late, on a slow wave, or not there."""

from functools import partial

import numpy as np
import pytest
from nulls.patients import measured
from signals import column, eeg, peaks_of, responses, signal, vep, warned

from evokelet.core.conditions import Condition
from evokelet.signal.peaks.measuring import measure_peaks
from evokelet.signal.peaks.picking import pick_peaks
from evokelet.signal.peaks.resampling import Blocks, resampled
from evokelet.signal.peaks.settings import Component, PeakSettings

T = np.arange(500) / 1000
FLASHES, FLASH = 2 + 0.5 * np.arange(100), Condition(marker=("f",), rate_hz=2)


def bump(t, at_ms, sd_ms):
    return np.exp(-(((1000 * t - at_ms) / sd_ms) ** 2) / 2)


def picked(trace, **settings):
    return pick_peaks(trace, 1000, PeakSettings(**settings).components)


def test_prominence_is_the_height_above_the_higher_trough():
    trace = np.interp(1000 * T, [0, 70, 100, 110, 120, 140, 499], [0, -4, 10, 6, 8, -7, 0])
    found = picked(trace)
    assert found.latency_ms[:, 0] == pytest.approx([70, 100, 140], abs=0.5)
    assert found.prominence_uv[1] == pytest.approx(14)
    assert found.peak_to_peak_uv[1:, 0] == pytest.approx([14, 17], abs=0.15)
    shoulder = pick_peaks(trace, 1000, [Component("P", (115, 125), True)])
    assert shoulder.prominence_uv[0] == pytest.approx(2)


@pytest.mark.parametrize("slow_uv", [-15, 0, 15])
@pytest.mark.parametrize("slow_ms", [120, 200, 300])
def test_the_complex_is_found_in_order_at_any_delay_and_on_slow_waves(slow_uv, slow_ms):
    for p100_ms in range(90, 190, 5):
        found = picked(vep(T, p100_ms) + slow_uv * bump(T, slow_ms, 60))
        assert found.latency_ms[1] == pytest.approx(p100_ms, abs=1.5)
        assert found.latency_ms[::2, 0] == pytest.approx([p100_ms - 32, p100_ms + 50], abs=4)


def test_a_p100_just_past_its_window_beats_a_smaller_wave_inside():
    found = picked(6 * bump(T, 90, 6) + 10 * bump(T, 150, 10))
    assert found.latency_ms[1] == pytest.approx(150, abs=0.1)


def test_a_late_peaks_error_is_its_own_and_not_that_of_an_earlier_wave():
    sizes = 4.7 + np.tile([-4, 4], 20)
    trials = np.outer(sizes, bump(T, 90, 6)) + 10 * bump(T, 175, 10)
    blocks = Blocks(trials, np.full(40, 1 / 40))
    average = resampled(trials.mean(axis=0), [blocks], 1000, 200, np.random.default_rng(0))
    row = measure_peaks(average, PeakSettings().components).rows[1]
    assert (row["latency_ms"], row["latency_se_ms"]) == pytest.approx((175, 0), abs=0.01)


def test_a_large_p200_is_not_taken_for_a_late_p100():
    assert picked(vep(T) + 20 * bump(T, 185, 12)).latency_ms[1] == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize(
    ("gain", "p200_ms", "latency_ms", "checks"),
    [
        (0.3, 205, 100, set()),
        (0, 205, None, {"wave outside P100"}),
        (0.5, 175, 175, {"late P100"}),
        (0, 188, 188, {"late P100"}),
    ],
)
def test_a_p200_is_left_alone_or_gets_a_warning(gain, p200_ms, latency_ms, checks):
    found = measured([lambda t: gain * vep(t) + 18 * bump(t, p200_ms, 12)], 0, noise=0.2)
    (row,) = (row for row in found.rows if row["component"] == "P100")
    assert warned(found) == checks
    assert (row["latency_ms"] if row["present"] else None) == pytest.approx(latency_ms, abs=2)


def test_wide_windows_of_one_sign_do_not_give_the_same_trough():
    windows = {"N75": (50, 160), "P100": (60, 170), "N145": (65, 220)}
    assert picked(vep(T), windows_ms=windows).latency_ms[:, 0] == pytest.approx(
        [68, 100, 150], 0.01
    )


def test_a_late_peak_is_present_with_its_area_latency_and_no_warning():
    found = measured([partial(vep, p100_ms=170)], 0, noise=0.3)
    assert column(found, "present").all() and not warned(found)
    for key in ("latency_ms", "area_latency_ms"):
        assert column(found, key, component="P100") == pytest.approx([170], abs=2)


def test_a_reversed_response_is_told_of_its_polarity_alone():
    def shape(t):
        return 4 * bump(t, 84, 5) - 12 * bump(t, 104, 7) + 7 * bump(t, 150, 10)

    x = eeg(1, 54, 0, 5, 3) + responses(54, FLASHES, shape=shape)
    for channel, check in (("Oz", "polarity"), ("Pz", "late P100")):
        assert warned(peaks_of(signal(x, {"f": FLASHES}, channels=[channel]), FLASH)) == {check}


def test_a_peak_that_stays_below_zero_is_present():
    found = measured([lambda t: 1.3 * vep(t) - 20 * bump(t, 120, 60)] * 10, 0)
    assert column(found, "present", component="P100").all()


def test_neither_noise_nor_a_slow_wave_alone_is_a_peak():
    found = measured([lambda t: 0 * t] * 150 + [lambda t: 15 * bump(t, 330, 70)] * 50, 0)
    present = column(found, "present", component="P100")
    assert 0.01 < present[:150].mean() < 0.1 and present[150:].mean() < 0.1
    assert np.isfinite(column(found, "peak_to_peak_uv", component="P100")).all()


@pytest.mark.parametrize(
    ("gain", "p100_ms", "channel", "is_told"),
    [(-1, 100, "Oz", True), (1, 100, "Oz", False), (1, 135, "Oz", False), (-1, 100, "Fz", False)],
)
def test_reversed_polarity_is_named(gain, p100_ms, channel, is_told):
    x = eeg(1, 54, 0, 5, 3) + gain * responses(54, FLASHES, shape=partial(vep, p100_ms=p100_ms))
    found = peaks_of(signal(x, {"f": FLASHES}, channels=[channel]), FLASH)
    assert warned(found) == ({"polarity"} if is_told else set())
