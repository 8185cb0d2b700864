import numpy as np
import pytest
from scipy.optimize import brentq

from evokelet import InputError, cwt
from evokelet.papers.resolution.compute import _summary
from evokelet.papers.resolution.pairs import PAPER_OMEGAS, compare_pairs, scalograms
from evokelet.signal.wavelets.family import wavelet_named


@pytest.mark.parametrize("name", ["morlet", "wave"])
@pytest.mark.parametrize("period", [7, 50])
def test_a_scalogram_is_the_time_mean_of_the_squared_transform(name, period):
    omega, scales = 2 * np.pi / period, np.arange(1, 80)
    mean = np.mean(cwt(np.sin(omega * np.arange(2700)), scales, name)[:, 1000:1700] ** 2, axis=1)
    analytic = scalograms(wavelet_named(name), np.array([omega]), scales)[0]
    assert np.abs(analytic - mean).max() < 1e-9 * mean.max()


def test_the_papers_peak_scales_and_limit():
    morlet, wave = (
        compare_pairs(wavelet_named(name, 6.0), PAPER_OMEGAS, np.arange(1.0, 11))
        for name in ("morlet", "wave")
    )
    assert len(morlet) == len(wave) == 19_900
    assert morlet["scale_1"].max() == 122
    assert wave["scale_1"].max() in (24, 25)
    assert (morlet["scale_1"] - morlet["scale_2"])[morlet["outcome"] != "resolved"].max() == 20
    slowest = "omega_1 < 0.06 < omega_2"
    assert (morlet.query(slowest)["outcome"] == "resolved").all()
    assert not (wave.query(slowest)["outcome"] == "resolved").all()


def test_the_three_outcomes():
    pairs = compare_pairs(wavelet_named("morlet"), np.array([0.1, 0.12]), np.array([1.0, 10.0]))
    outcome = pairs.set_index(["omega_1", "amplitude_1", "omega_2", "amplitude_2"])["outcome"]
    assert outcome[0.1, 1, 0.12, 1] == "resolved"
    assert outcome[0.1, 10, 0.12, 1] == "masked"
    assert outcome[0.1, 1, 0.1, 10] == "absorbed"


def test_two_scalograms_cross_where_their_gaussians_do():
    """Morlet's scalogram of A·sin(ωt) is in proportion to a·A²·exp(−(aω − 6)²)."""
    pairs = compare_pairs(wavelet_named("morlet", 6.0), np.array([0.05, 0.08]), np.array([1, 2, 5]))
    apart = pairs.query("omega_1 < omega_2")
    assert len(apart) == 9

    def lead(scale, ratio):
        return 2 * np.log(ratio) - (0.05 * scale - 6) ** 2 + (0.08 * scale - 6) ** 2

    ratios = apart["amplitude_1"] / apart["amplitude_2"]
    expected = [brentq(lead, 70, 125, ratio) for ratio in ratios]
    assert apart["crossing_scale"].tolist() == pytest.approx(expected, abs=1)


def test_the_summary_correlates_the_resolved_pairs_crossings_with_their_gaps():
    pairs = compare_pairs(wavelet_named("morlet"), np.array([0.05, 0.08, 0.2]), np.array([1, 2]))
    apart = pairs.query("omega_1 < omega_2")
    r = np.corrcoef(apart["scale_1"] - apart["scale_2"], apart["crossing_scale"])[0, 1]
    row = _summary(pairs.assign(frequency_1_hz=pairs["omega_1"]))
    assert (row["crossing_r"], row["largest_unresolved_scale_gap"]) == pytest.approx((r, 0))


def test_a_frequency_past_nyquist_is_refused():
    with pytest.raises(InputError, match="below half"):
        compare_pairs(wavelet_named("wave"), np.array([1.0, 3.2]), np.ones(1))
