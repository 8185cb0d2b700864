"""One condition against another: difference waves, and the two eyes."""

import numpy as np
import pytest
from scipy import stats
from signals import (
    SFREQ,
    averaged,
    column,
    eeg,
    peaks_of,
    responses,
    signal,
    vep,
)

from evokelet.analyses.peaks.eyes import interocular
from evokelet.analyses.peaks.transient import transient_difference, transients
from evokelet.core.conditions import Condition
from evokelet.signal.peaks.settings import PeakSettings

SETTINGS = {"windows_ms": {"P100": (80, 130)}, "band_hz": (0.01, 5000), "bootstrap": 4000}


def measured(sizes, p100_ms=100, epoch_s=0.5, first_s=2):
    """Return a recording whose trials are so many times `vep`, and its peaks."""
    flashes, seconds = first_s + np.arange(len(sizes)), len(sizes) + 4
    x = sum(
        size * responses(seconds, [at], shape=lambda t: vep(t, p100_ms))
        for size, at in zip(sizes, flashes, strict=True)
    )
    recording = signal(x, {"f": flashes}, highpass_hz=None)
    average = averaged(recording, Condition(marker=("f",), epoch_s=epoch_s))
    # As in a study, each condition's name gives it random numbers of its own.
    name = f"{p100_ms} ms"
    return recording, transients(recording, {name: average}, PeakSettings(**SETTINGS))[name]


def difference(one, other):
    (recording, a), (_, b) = measured(one), measured(other, epoch_s=0.3, first_s=2.5)
    return transient_difference(recording, [a, b], PeakSettings(**SETTINGS))


def eyes(right, left):
    return list(interocular({"OD": right, "OS": left}, [right.rows, left.rows], SFREQ))


def test_a_difference_wave_has_the_planted_size_and_the_errors_of_both_terms():
    one, other = np.linspace(1.2, 1.8, 40), np.linspace(0.7, 1.1, 30)
    found = difference(one, other)
    (row,), (trace,) = found.rows, found.traces
    times = (np.arange(trace.whole.size) - trace.before) / SFREQ
    assert times[-1] == pytest.approx(0.296)
    assert trace.whole == pytest.approx(0.6 * vep(times), abs=0.02)
    assert (row["latency_ms"], row["amplitude_uv"]) == pytest.approx((100, 6), abs=0.03)
    se, mean_uv = np.hypot(stats.sem(one), stats.sem(other)), vep(np.r_[20:33] / SFREQ).mean()
    assert (row["mean_uv"], row["mean_se_uv"]) == pytest.approx((0.6 * mean_uv, se * mean_uv), 0.01)
    assert row["amplitude_se_uv"] == pytest.approx(10 * se, rel=0.06)
    assert row["p_peak"] < 0.002


def test_a_response_that_two_conditions_share_does_not_hide_their_difference():
    spread = np.linspace(-0.2, 0.2, 30)
    small, large = (difference(size + 0.04 + spread, size + spread) for size in (0.5, 5))
    p = stats.ttest_ind(0.04 + spread, spread, alternative="greater").pvalue
    assert column(small, "p_peak") == pytest.approx(column(large, "p_peak"), abs=0.002)
    # Flipped to the other sign, the troughs' flanks give no crest inside the window.
    assert column(large, "p_peak") == pytest.approx([p], abs=0.03)


def test_the_eyes_differ_by_the_planted_delay_and_ratio_within_the_delta_methods_interval():
    one, other = np.linspace(1.2, 1.8, 40), np.linspace(0.4, 0.8, 40)
    both = measured(one, 112)[1], measured(other)[1]
    (row,) = eyes(*both)
    delays = [row[f"latency_{key}_ms"] for key in ("low", "difference", "high")]
    assert delays == pytest.approx([12] * 3, abs=0.01)
    assert row["amplitude_ratio"] == pytest.approx(2.5, rel=0.002)
    reach = 1.96 * np.hypot(stats.sem(one) / 1.5, stats.sem(other) / 0.6)
    ends = np.log([row["ratio_low"] / 2.5, row["ratio_high"] / 2.5])
    assert np.ptp(ends) == pytest.approx(2 * reach, rel=0.07)
    assert abs(ends.mean()) < 0.1 * reach


@pytest.mark.parametrize("blind", ["OD", "OS"])
def test_an_eye_with_no_response_has_a_ratio_near_zero(blind):
    flashes, flash = 2 + 0.5 * np.arange(100), Condition(marker=("f",), rate_hz=2)
    found = {
        eye: peaks_of(signal(x + (eye != blind) * responses(54, flashes), {"f": flashes}), flash)
        for eye, x in zip(("OD", "OS"), eeg(40, 54, 0, 6, 3).reshape(2, 20, -1), strict=True)
    }
    rows = [row for row in eyes(*found.values()) if row["component"] == "P100"]
    assert {row["smaller"] for row in rows} == {blind}
    # Peaks picked in this noise would give 0.13.
    assert 0 <= np.median([row["peak_to_peak_ratio"] for row in rows]) < 0.05
    assert sum("latency_difference_ms" in row for row in rows) <= 3
    if blind == "OD":
        assert np.mean([row["amplitude_ratio"] for row in rows]) == pytest.approx(0, abs=0.06)


def test_the_ratio_of_peak_to_peak_amplitudes_is_the_smaller_over_the_larger():
    flashes, flash = 2 + 0.5 * np.arange(30), Condition(marker=("f",), rate_hz=2)
    x = responses(20, flashes)
    right, left = (peaks_of(signal(gain * x, {"f": flashes}), flash) for gain in (1, 0.6))
    row = eyes(right, left)[1]
    assert (row["smaller"], row["amplitude_ratio"]) == ("OS", pytest.approx(1 / 0.6))
    ratios = [row[f"peak_to_peak_ratio{end}"] for end in ("_low", "", "_high")]
    assert ratios == pytest.approx([0.6] * 3, abs=0.01)


def test_trials_that_two_terms_share_cancel_in_the_test_as_in_the_wave():
    times = 2.0 + np.arange(60)
    left, right = times[np.arange(60) % 6 > 0], times[::6]
    x = eeg(1, 64, 0, 3, 0) + responses(64, left) + 0.3 * responses(64, right)
    recording, markers = signal(x, {"L": left, "R": right}), {"L": "L", "R": "R", "all": "LR"}
    averages = {k: averaged(recording, Condition(marker=tuple(m))) for k, m in markers.items()}
    terms = transients(recording, averages, PeakSettings())
    plain, nested, nothing = (
        transient_difference(recording, [terms["L"], terms[other]], PeakSettings())
        for other in ("R", "all", "L")
    )
    assert column(nested, "p_peak") == pytest.approx(column(plain, "p_peak"))
    assert column(nested, "p_peak", component="P100") < 0.005
    for key in ("amplitude_uv", "amplitude_se_uv", "mean_se_uv"):
        assert column(nested, key) == pytest.approx(column(plain, key) / 6, rel=1e-3)
    assert not column(nothing, "present").any()
