"""One condition against another: difference waves, complex differences, and the two eyes."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from signals import SFREQ, averaged, column, harmonics_of, pooled, responses, tones, vep

from evokelet.analyses.measures.eyes import interocular
from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.measures.steady_state import steady_difference
from evokelet.analyses.measures.transient import transient, transient_difference
from evokelet.evoked.settings import Condition

SETTINGS = {"windows_ms": {"P100": (80, 130)}, "band_hz": (0.01, 5000), "bootstrap": 4000}


def measured(sizes, p100_ms=100, epoch_s=0.5):
    """Return a recording whose trials are so many times `vep`, and its peaks."""
    flashes, seconds = 2 + np.arange(len(sizes)), len(sizes) + 4
    x = sum(
        size * responses(seconds, [at], shape=lambda t: vep(t, p100_ms))
        for size, at in zip(sizes, flashes, strict=True)
    )
    recording = pooled(x, {"f": flashes}, highpass_hz=None)
    average = averaged(recording, Condition(marker=("f",), epoch_s=epoch_s))
    # As in a study, each condition's name gives it random numbers of its own.
    return recording, transient(recording, average, Measures(**SETTINGS), f"{p100_ms} ms")


def difference(one, other):
    (recording, a), (_, b) = measured(one), measured(other, epoch_s=0.3)
    return transient_difference(recording, [a, b], Measures(**SETTINGS), "d")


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
    (row,) = interocular(both, [eye.rows for eye in both], SFREQ, Measures(**SETTINGS))
    delays = [row[f"latency_{key}_ms"] for key in ("low", "difference", "high")]
    assert delays == pytest.approx([12] * 3, abs=0.01)
    assert row["amplitude_ratio"] == pytest.approx(2.5, rel=0.002)
    reach = 1.96 * np.hypot(stats.sem(one) / 1.5, stats.sem(other) / 0.6)
    ends = np.log([row["ratio_low"] / 2.5, row["ratio_high"] / 2.5])
    assert np.ptp(ends) == pytest.approx(2 * reach, rel=0.07)
    assert abs(ends.mean()) < 0.1 * reach


def test_a_steady_difference_is_complex_and_its_test_is_two_samples_t2circ():
    recording = pooled(tones(10, 8, [1]), {"go": [2]})
    some = harmonics_of(recording, Condition(marker=("go",), rate_hz=8, train_s=6), harmonics=1)
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=(5, 2)) @ [1, 1j] + 2, rng.normal(size=(9, 2)) @ [1, 1j] + 1j

    def row_of(a, b):
        terms = (replace(some.harmonics, z=z[None, :, None]) for z in (a, b))
        return next(steady_difference(recording, *terms))

    row, apart = row_of(a, b), a.mean() - b.mean()
    assert row["amplitude_uv"] * np.exp(1j * np.radians(row["phase_deg"])) == pytest.approx(apart)
    assert (row["harmonic"], row["frequency_hz"], row["segments"]) == pytest.approx((1, 8, 14))
    within = sum(np.sum(np.abs(z - z.mean()) ** 2) for z in (a, b))
    between = np.sum(np.abs(np.r_[a, b] - np.r_[a, b].mean()) ** 2) - within
    f = between / 2 / (within / 24)
    assert (row["t2circ"], row["p_t2circ"]) == pytest.approx((f, stats.f.sf(f, 2, 24)))
    assert row_of(a - apart + row["confidence_radius_uv"], b)["p_t2circ"] == pytest.approx(0.05)
