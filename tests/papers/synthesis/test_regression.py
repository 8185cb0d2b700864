import numpy as np
import pytest
import statsmodels.api as sm

from evokelet.core.filters import band_mask
from evokelet.signal.sums.designs import copies
from evokelet.signal.sums.regression import all_variants, regress


def noise(samples, seed):
    return band_mask(np.random.default_rng(seed).normal(size=samples), 5000, (3, 20))


@pytest.mark.filterwarnings("ignore:The design matrix")
@pytest.mark.parametrize("rate_hz", [8, 14, 9.61])
def test_every_variant_agrees_with_statsmodels(rate_hz):
    vep, ssvep = noise(5000, 0), noise(10_000, 1) + 0.02
    rows = all_variants(ssvep, vep, 5000 / rate_hz)
    assert len(rows) == 8
    for row in rows:
        design = copies(vep, 5000 / rate_hz, 10_000, row["fill"], row["timing"])
        x = design.T if row["weights"] == "fitted" else design.sum(axis=0)
        expected = sm.OLS(ssvep, sm.add_constant(x)).fit()
        assert row["rank"] == expected.df_model
        assert row["adj_r2"] == pytest.approx(expected.rsquared_adj, abs=1e-7)
        assert np.allclose(regress(ssvep, design, row["weights"]).fitted, expected.fittedvalues)


@pytest.mark.parametrize(("gap", "rank"), [(1e-3, 2), (1e-7, 2), (1e-11, 1)])
def test_a_weak_direction_counts_down_to_the_cut(gap, rank):
    a, b = np.random.default_rng(0).normal(size=(2, 500))
    fit = regress(b, np.array([a, a + gap * b]), "fitted")
    assert fit.rank == rank
    assert fit.adj_r2 == pytest.approx(rank - 1, abs=0.02)


def test_rounding_the_period_lets_even_noise_fit_any_phase_at_14_hz_but_not_at_8():
    def cyclic(rate_hz):
        vep, t = noise(5000, 0), np.arange(10_000) / 5000
        phase = np.angle(np.fft.rfft(vep)[rate_hz])
        ssvep = np.cos(2 * np.pi * rate_hz * t + phase + np.pi / 3)  # equal weights give cos² 60°
        rows = all_variants(ssvep, vep, 5000 / rate_hz)
        return {(r["timing"], r["weights"]): r["adj_r2"] for r in rows if r["fill"] == "cyclic"}

    slow, fast = cyclic(8), cyclic(14)
    assert slow["truncated", "fitted"] == pytest.approx(slow["truncated", "equal"], abs=0.002)
    assert fast["exact", "equal"] == pytest.approx(0.25, abs=0.002)
    assert fast["exact", "fitted"] == pytest.approx(0.25, abs=0.002)
    assert fast["truncated", "fitted"] > 0.98


@pytest.mark.filterwarnings("error")
def test_flat_signals_explain_nothing():
    design = copies(noise(5000, 0), 625, 10_000, "zero", "exact")
    assert np.isnan(regress(np.zeros(10_000), design, "fitted").adj_r2)
    assert regress(noise(10_000, 1), 0 * design, "fitted").adj_r2 == pytest.approx(0)
