"""The tests on complex amplitudes, against their formulae and against planted cases."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from evokelet.analyses.superposition import planted
from evokelet.analyses.superposition.terms import NO_SUM, NOISY, SHIFTED, SUM
from evokelet.analyses.superposition.verdict import INTERVAL, HarmonicMeans, _ends, verdict

ORDERS = np.arange(1, 5)
SHAPE = np.array([10, 6j, -3, 1 + 1j])


def known(mean, sd):
    """An estimate from so many trials that its variance is known."""
    return HarmonicMeans(np.asarray(mean, complex), np.full(len(mean), sd**2), 10**9)


def moved(gain, delay_ms):
    return gain * SHAPE * np.exp(-2j * np.pi * 8 * ORDERS * delay_ms / 1000)


def test_with_known_variances_both_tests_are_plain_chi_squares():
    z = moved(0.9, 1) + np.array([1, -1j, 1 + 1j, -0.5])

    def chi2(at):
        return np.sum(np.abs(z - moved(*at)) ** 2) / (0.5**2 + at[0] ** 2 * 0.7**2)

    best = optimize.minimize(chi2, [1, 0])
    row = verdict(known(z, 0.5), known(SHAPE, 0.7), ORDERS, 8)
    assert row["p_sum"] == pytest.approx(stats.chi2.sf(chi2([1, 0]), 8), rel=1e-4)
    assert row["p_shape"] == pytest.approx(stats.chi2.sf(best.fun, 6), rel=1e-4)
    assert [row["gain"], row["delay_ms"]] == pytest.approx(best.x, abs=0.005)
    for end in ("gain_low", "gain_high"):
        profile = optimize.minimize_scalar(lambda d, g=row[end]: chi2([g, d]), (0, 2))
        assert profile.fun - best.fun == pytest.approx(stats.chi2.isf(0.05, 1), abs=0.1)


def test_an_interval_is_open_on_a_side_where_everything_fits():
    x = np.linspace(-5, 5, 21)
    assert _ends(x, np.abs(x - 1)) == pytest.approx((1 - INTERVAL, 1 + INTERVAL))
    assert _ends(x, np.abs(x - 4)) == pytest.approx((4 - INTERVAL, np.inf))
    assert _ends(x, np.abs(x + 4)) == pytest.approx((-np.inf, INTERVAL - 4))


def test_with_an_exact_prediction_one_harmonic_has_victor_and_masts_p():
    z = np.random.default_rng(0).normal(0, 30, (5, 1, 2)).view(complex)[..., 0] + 10
    t2 = 5 * 4 * abs(z.mean() - 40) ** 2 / np.sum(np.abs(z - z.mean()) ** 2)
    row = verdict(HarmonicMeans.of(z), known([40], 1e-6), ORDERS[:1], 8)
    assert row["p_sum"] == pytest.approx(stats.f.sf(t2, 2, 8), rel=0.01)


@pytest.mark.parametrize(
    ("z", "p", "sd", "outcome", "note"),
    [
        (SHAPE, SHAPE, 0.3, SUM, ""),
        (moved(0.6, 0), SHAPE, 0.3, SHIFTED, ""),
        (moved(1, -55), SHAPE, 0.3, SHIFTED, ""),
        (SHAPE.conj(), SHAPE, 0.3, NO_SUM, ""),
        (SHAPE, SHAPE, 2, NOISY, "intervals of its gain or delay are wide"),
        (0 * SHAPE, SHAPE, 0.3, NOISY, "not the plain sum. Noise hides the SSVEP"),
        (SHAPE, 0 * SHAPE, 0.3, NOISY, "Noise hides the VEP"),
        ([5j, 0, 0, 0], [10, 0, 0, 0], 0.3, NOISY, "two harmonics above the noise"),
        ([0.9j, 0, 0, 0], SHAPE, 0.2, NOISY, "A sinusoid fits as well"),
    ],
)
def test_each_outcome(z, p, sd, outcome, note):
    row = verdict(known(z, sd), known(p, sd), ORDERS, 8)
    assert row["outcome"] == outcome
    assert note in row["note"] if note else not row["note"]
    assert ("gain" in row) == ("Noise hides" not in note)


def test_a_delay_is_given_within_half_a_period():
    row = verdict(known(moved(2, 100), 0.1), known(SHAPE, 0.1), ORDERS, 8)
    assert (row["gain"], row["delay_ms"]) == pytest.approx((2, -25), abs=0.01)


@pytest.mark.parametrize(("epochs", "train_s", "rate_hz"), [(100, 40, 8), (20, 10, 10.64)])
def test_true_nulls_are_rejected_at_their_level_in_alpha(epochs, train_s, rate_hz):
    noise = planted.pink_noise(200, epochs + train_s + 1, 1, alpha_uv=8)
    cases = {"p_sum": planted.Case(), "p_shape": planted.Case(gain=1.3, delay_ms=10)}
    halves = np.split(noise, [epochs * planted.SFREQ_HZ], axis=1)
    rows = pd.DataFrame(planted.planted_rows(*halves, rate_hz, cases))
    for name, some in rows.groupby("case"):
        p = some[name].dropna()
        assert (p < 0.05).sum() <= stats.binom.ppf(0.99, p.size, 0.05)
        # The 1% that is allowed for inexactness raises p a little, and so does a hidden response.
        assert 0.44 < p.mean() < 0.65


def test_a_bare_sinusoid_is_seldom_called_a_sum():
    halves = np.split(planted.pink_noise(100, 141, 7), [100 * planted.SFREQ_HZ], axis=1)
    rows = planted.planted_rows(*halves, 14, {"bare": planted.Case(gain=0, own_uv=2)})
    assert sum(row["outcome"] in (SUM, SHIFTED) for row in rows) <= stats.binom.ppf(0.95, 100, 0.05)
