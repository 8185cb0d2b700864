"""Inputs that are full of ties give the same answers when they are perturbed by 1e-12."""

import numpy as np
import pandas as pd
import pytest
from signal_processing.wavelets import plain

from evokelet import decompose, find_chains
from evokelet.core.filters import band_mask
from evokelet.papers.clusters.clustering import two_clusters
from evokelet.papers.elements import components
from evokelet.papers.elements.settings import Elements
from evokelet.papers.entropy import reaction
from evokelet.papers.resolution.pairs import PAPER_OMEGAS, compare_pairs
from evokelet.papers.resolution.trees import tree_summary
from evokelet.papers.synthesis.correlation import best_match
from evokelet.signal import entropy
from evokelet.signal.sums.regression import all_variants
from evokelet.signal.wavelets.chains import ChainOutline, chain_types
from evokelet.signal.wavelets.family import wavelet_named
from evokelet.signal.wavelets.linking import link
from evokelet.stats import rank_tests

T = np.arange(2000) / 1000


def values(answer):
    return answer.values() if isinstance(answer, dict) else answer


def steady(analysis, tries=3):
    """Return the answer on exact inputs, having checked that perturbed ones give it too."""
    expected, rng = analysis(lambda x: x), np.random.default_rng(0)
    for _ in range(tries):
        found = analysis(lambda x: x * (1 + 1e-12 * rng.uniform(-1, 1, np.shape(x))))
        for a, b in zip(values(found), values(expected), strict=True):
            assert a == (b if isinstance(b, str) else pytest.approx(b, 1e-7, 1e-9, nan_ok=True))
    return expected


def test_the_bump_control(monkeypatch):
    bump = components.bump

    def rows(shake):
        monkeypatch.setattr(components, "bump", lambda *args: shake(bump(*args)))
        found = components.bump_control(Elements(sfreq_hz=500))
        return [row[key] for key in ("latency_ms", "elements", "substantial") for row in found]

    assert steady(rows, 2)[:6] == [74, 74, 100, 100, 144, 144]


@pytest.mark.parametrize("wavelet", ["morlet", "wave"])
@pytest.mark.parametrize("latency_ms", [248, 249, 250])
def test_components_and_elements_of_a_symmetric_wave(wavelet, latency_ms):
    x = band_mask(components.bump(250, 500, latency_ms), 500, (4, 60))

    def rows(shake):
        parts = decompose(shake(x), 500, wavelet, band_hz=(4, 60))
        return [*components.component_samples(shake(x), 500), *parts.latency_ms, *parts.amplitude]

    assert 124 + (latency_ms == 250) in steady(rows)


def test_the_reference_signals_chains():
    def counts(shake):
        x = shake(plain.reference_signal())
        chains = find_chains(x, plain.FORMATION_SCALES, u=shake(3.0), tolerance=shake(0.01))
        return [chains.chain.size, *chains.counts().values()]

    assert steady(counts) == [35_099, 54, 46, 34, 17, 14]


@pytest.mark.parametrize("wavelet", plain.SHAPES)
@pytest.mark.parametrize("extrema", ["maxima", "minima"])
def test_extrema_of_two_tones_with_nothing_between(wavelet, extrema):
    x = (np.sin(2 * np.pi * 200 * T) + np.sin(2 * np.pi * 20 * T)) * np.hanning(T.size) ** 4

    def points(shake):
        chains = find_chains(shake(x), range(3, 70), wavelet, extrema=extrema)
        return [chains.chain.size, chains.extrema.scale.sum(), *chains.counts().values()]

    assert steady(points)[0] > 100


def test_points_on_the_edge_of_a_reach_and_changes_of_just_the_tolerance():
    sample, scale = np.array([0, 1, 17]), np.array([260, 276, 276])
    assert steady(lambda s: list(link(sample, scale, 3.0, s(0.05), True, False)[0]), 9) == [0, 0, 1]
    first, last = np.array([[101, 99, 303], [100, 100, 300]])
    outline = ChainOutline(0, 1, first, last, np.minimum(first, last), np.maximum(first, last), 2)
    assert steady(lambda shake: list(chain_types(outline, shake(0.01))), 9) == [3, 3, 3]


@pytest.mark.parametrize("delay_s", [0, 0.03])
def test_a_periodic_signal_has_its_first_lag_and_one_rank(delay_s):
    vep, ssvep = np.sin(2 * np.pi * 8 * T[:1000]), np.sin(2 * np.pi * 8 * (T - delay_s))
    found = steady(lambda shake: best_match(shake(vep), shake(ssvep), 1000, shake(8)))
    assert [found["lag_s"], found["lag_in_period_s"]] == pytest.approx([delay_s] * 2)
    fits = steady(lambda s: [row["rank"] for row in all_variants(s(ssvep), s(vep), s(125.0))])
    assert min(fits) >= 1


@pytest.mark.parametrize("name", ["morlet", "wave"])
def test_resolution_and_its_trees(name):
    def rows(shake):
        omegas, sizes = shake(PAPER_OMEGAS), shake(np.arange(1.0, 4))
        pairs = compare_pairs(wavelet_named(name, 6.0), omegas, sizes)
        pairs = pairs.assign(frequency_1_hz=159 * pairs.omega_1, frequency_2_hz=159 * pairs.omega_2)
        trees = pd.DataFrame([tree_summary(pairs, by) for by in ("scale", "frequency")])
        return [*pairs.outcome, *pairs.crossing_scale, *trees.to_numpy().ravel()]

    assert "resolved" in steady(rows, 2)


@pytest.mark.parametrize("form", reaction.FORMS)
def test_the_entropy_of_a_signal_that_repeats(form):
    x, window = np.tile(np.random.default_rng(0).normal(size=40), 60), reaction.Window(1, 1, 1)
    offsets, times_ms = window.offsets(form), window.times_ms(form)

    def row(shake):
        curve = entropy.entropy(reaction.spectra_at_each_sample(shake(x), form))
        trials, rng = curve[np.c_[[800, 1200]] + offsets], np.random.default_rng(0)
        shams = reaction.sham_means(curve, np.tile([1000, 1400], (19, 1)), offsets)
        return reaction.sham_test("we", trials, shams, times_ms, shake(1), rng)

    found = steady(row)
    assert found["t_we_ms"] <= 250
    assert found["p_we"] > 0.5


@pytest.mark.parametrize("n", [7, 30])
def test_ranks_of_large_tied_values(n):
    table = 5000.0 + np.random.default_rng(0).poisson(2, (n, 3))
    for test in [
        lambda x: rank_tests.wilcoxon(x[:, 0], x[:, 1]),
        lambda x: rank_tests.mann_whitney(x[:, 0], x[:, 1]),
        lambda x: rank_tests.spearman(x[:, 0], x[:, 1]),
        lambda x: rank_tests.kruskal(list(x.T)),
        rank_tests.friedman,
    ]:
        row = steady(lambda shake, test=test: test(shake(table)) | {"median_difference": 0})
        assert 0 < row["p"] <= 1


def test_clusters_of_a_square_grid_with_a_constant_feature():
    features = np.array([[a, b, 7.0] for a in (1, 2, 3) for b in (1, 2, 3)])

    def found(shake):
        c = two_clusters(shake(features), 19, np.random.default_rng(0))
        return [*c.labels, c.silhouette, c.stability, c.p_one_group, c.power]

    assert set(steady(found, 2)[:9]) == {1, 2}
