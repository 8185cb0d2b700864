from itertools import product

import mne
import numpy as np
import pytest
from nulls import designs
from scipy import ndimage, sparse, stats
from statsmodels.api import OLS

from evokelet import InputError
from evokelet.analyses.waveforms import arranging
from evokelet.analyses.waveforms.settings import Waveforms
from evokelet.io.channels.montages import by_name
from evokelet.stats import cluster_effects
from evokelet.stats.anova import anova
from evokelet.stats.clusters import (
    Ratios,
    WildRatios,
    cluster_test,
    least_p,
    ratios_of,
)
from evokelet.stats.factorial import Crossing

ALONE = np.zeros((1, 1), bool)


def test_f_at_a_sample_is_the_anovas():
    m = designs.model({"visit": ["a", "b", "c"], "eye": ["OD", "OS"]}, [3, 5, 6])
    data = np.random.default_rng(0).normal(size=(14, 6, 2, 3))
    for effect, expected in anova(m, data[..., 1, 2], m.groups).items():
        scores = np.einsum("sctk,cq->sqtk", data, m.within.contrasts(effect.within))
        ratios = Ratios(scores, m.groups, m.between, effect.between)
        f = ratios(np.arange(14), np.ones(14))[-1]
        assert (f, ratios.df1, ratios.df2) == pytest.approx(expected[:3])
        wild = WildRatios(scores, m.groups, m.between, effect.between)
        assert wild(np.arange(14), np.ones(14))[-1] == pytest.approx(expected.unpooled.f)


@pytest.mark.parametrize("unit", [1, 1e-6])
def test_a_permuted_f_is_freedman_and_lanes(unit):
    m, rng = designs.model({}, [3, 5, 6]), np.random.default_rng(0)
    y = rng.normal(size=14) + np.array([9, 2, -4])[m.groups]
    columns = np.c_[np.ones(14), np.array([[1, 0], [0, 1], [-1, -1]])[m.groups]]
    for term, tested in [((), [0]), (("group",), [1, 2])]:
        order, signs = rng.permutation(14), rng.choice([-1, 1], 14)
        without = OLS(y, np.delete(columns, tested, axis=1)).fit()
        permuted = without.fittedvalues + signs * without.resid[order]
        expected = OLS(permuted, columns).fit().f_test(np.eye(3)[tested]).fvalue
        ratios = Ratios(unit * y[:, None, None, None], m.groups, m.between, term)
        assert ratios(order, signs) == pytest.approx([expected])


def test_few_subjects_get_the_p_of_every_sign_flip():
    rng = np.random.default_rng(0)
    x = designs.pink(rng, (7,))[..., 0] + 1.2 * np.hanning(64)

    def masses(signs):
        t = stats.ttest_1samp(x * np.c_[list(signs)], 0)
        labels, count = ndimage.label(t.pvalue < 0.05)
        return np.bincount(labels, t.statistic**2, count + 1)[1:]

    null = np.array([masses(signs).max(initial=0) for signs in product([1, -1], repeat=7)])
    observed = np.sort(masses([1] * 7))[::-1]
    ratios = Ratios(x[:, None, :, None], np.zeros(7, int), Crossing(), ())
    found = cluster_test(ratios, ALONE, 0.05, 1000, rng)
    assert observed.size
    assert found.masses == pytest.approx(observed)
    assert found.p == pytest.approx([np.mean(null >= mass - 1e-9) for mass in observed])


def test_relabelling_gives_what_mne_gives_on_the_waveforms_themselves():
    m, near = designs.model({}, [5, 8]), np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]], bool)
    x = designs.pink(np.random.default_rng(0), (13, 3))[..., 0].mT
    x[:5, 20:30] += 3
    ratios = Ratios(x[:, None], m.groups, m.between, ("group",))
    ours = cluster_test(ratios, near, 0.05, 200, np.random.default_rng(1))
    _, _, p, _ = mne.stats.permutation_cluster_test(
        [x[:5], x[5:]],
        n_permutations=200,
        tail=1,
        adjacency=sparse.coo_array(near),
        rng=np.random.default_rng(1),
        verbose="error",
    )
    assert ours.p == pytest.approx(np.sort(p), abs=0.006)  # MNE's may miss a tie
    assert ours.labels[25, 0] == ours.labels[25, 1] != ours.labels[25, 2] > 0


def test_rounding_error_makes_no_cluster():
    scores = 1e-15 * (1 + np.random.default_rng(0).random((8, 1, 20, 1)))
    ratios = Ratios(scores, np.zeros(8, int), Crossing(), (), rounding=1e-9)
    assert not cluster_test(ratios, ALONE, 0.05, 100, np.random.default_rng(0)).p.size


def test_a_wild_f_is_welchs_on_flipped_residuals_from_the_precision_weighted_mean():
    m, rng = designs.model({}, [4, 7]), np.random.default_rng(0)
    x = rng.normal(size=(11, 6)) * np.repeat([3, 1], [4, 7])[:, None] + m.groups[:, None]
    precision = np.repeat([1 / own.var(axis=0, ddof=1).mean() for own in (x[:4], x[4:])], [4, 7])
    weights, signs = precision / precision.sum(), rng.choice([-1, 1], 11)
    drawn = (signs / np.sqrt(1 - weights))[:, None] * (x - weights @ x)
    ratios = ratios_of(x[:, None, :, None], m.groups, m.between, ("group",))
    expected = stats.ttest_ind(drawn[:4], drawn[4:], equal_var=False).statistic ** 2
    assert ratios(np.arange(11), signs) == pytest.approx(expected, 1e-6)


def test_a_flat_channel_and_a_flat_group_leave_the_rest_of_the_test_alone():
    m, rng = designs.model({}, [5, 9]), np.random.default_rng(0)
    x = np.zeros((14, 1, 64, 2))
    x[5:, ..., :1] = designs.pink(rng, (9, 1)) + 3
    ratios = ratios_of(x, m.groups, m.between, ("group",), 1e-9)
    found = cluster_test(ratios, np.zeros((2, 2), bool), 0.05, 200, rng)
    assert found.p[0] < 0.05
    assert not found.labels[:, 1].any()


def test_the_least_p_counts_the_resamples():
    assert least_p(np.zeros(5, int), ()) == 2 / 32
    assert least_p(np.repeat([0, 1], [3, 4]), ("group",)) == 2 / 128
    assert least_p(np.repeat([0, 1], [1, 24]), ("group",)) == pytest.approx(1 / 25)


def test_neighbours_are_near_and_placed():
    names = ["O1", "Oz", "Fz", "mean", "other"]
    assert np.argwhere(cluster_effects.neighbours(names, by_name(names))).tolist() == [
        [0, 1],
        [1, 0],
    ]


def test_a_gap_costs_the_subject_among_few_channels_and_the_channel_among_many():
    for channels, expected in [(3, (11, 3)), (64, (12, 63))]:
        has = np.ones((12, channels), bool)
        has[4, 1] = False
        assert tuple(kept.sum() for kept in cluster_effects.whole(has)) == expected


def test_preparing_keeps_a_slow_wave_in_place_and_takes_off_hum_and_offset():
    t = np.arange(-203, 1000) / 2000
    wave = 10 * np.exp(-(((t - 0.2) / 0.03) ** 2))
    times, (x,) = arranging.prepared(
        t, [50 + wave + np.cos(2 * np.pi * 150 * t)] * np.ones((1, 1)), Waveforms()
    )
    assert (times[20], times[21]) == (0, 0.005)
    assert x[10:-10] == pytest.approx(np.interp(times, t, wave)[10:-10], abs=0.05)


@pytest.mark.parametrize("samples", [50, 500])
def test_an_averages_ends_are_filtered_as_if_it_were_mirrored_there(samples):
    x = np.random.default_rng(0).normal(size=samples)
    _, (found,) = arranging.prepared(np.arange(samples) / 1000, x[None], Waveforms(lowpass_hz=40))
    mirrored = np.r_[x, x[-2:0:-1]]
    hz = np.fft.rfftfreq(mirrored.size, 0.001)
    gain = 1 / (1 + (np.tan(np.pi * hz / 1000) / np.tan(np.pi * 40 / 1000)) ** 8)
    assert found == pytest.approx(np.fft.irfft(np.fft.rfft(mirrored) * gain)[:samples:5], abs=0.02)


def test_a_very_low_cut_off_leaves_some_samples():
    times, _ = arranging.prepared(
        np.arange(200) / 200, np.ones((1, 200)), Waveforms(lowpass_hz=0.1)
    )
    assert times == pytest.approx([0, 0.25, 0.5, 0.75])


def test_a_window_holds_both_its_ends():
    times_ms = 1000 * (np.arange(-20, 100) * 0.005)
    assert times_ms[arranging.in_window(times_ms, (70, 85))] == pytest.approx([70, 75, 80, 85])


def test_a_window_past_the_epoch_is_refused():
    with pytest.raises(InputError, match="the averages run from 0 to 499 ms"):
        arranging.in_window(np.arange(500.0), (600, 700))
