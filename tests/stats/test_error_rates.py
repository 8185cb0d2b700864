"""Quick, seeded versions of tests/benchmarks/group_nulls.py and effect_nulls.py."""

import numpy as np
import pytest
from nulls import designs, group
from scipy import stats


def assert_level(p):
    """Allow as many false positives as a true 5% gives in 99 runs of 100, in all columns."""
    assert np.all((p > 0) & (p <= 1))
    most = stats.binom.ppf(1 - 0.01 / np.size(p[0]), len(p), 0.05)
    assert np.all(np.sum(p <= 0.05, axis=0) <= most)


@pytest.mark.parametrize("name", group.RANK_TESTS)
@pytest.mark.parametrize(("n", "kind"), [(6, "skewed"), (30, "counts")])
def test_rank_tests(name, n, kind):
    assert_level(group.rank_test(name, n, kind, 60, 0))


@pytest.mark.parametrize("kind", ["skewed", "outlier"])
def test_clusters(kind):
    assert_level(group.clusters(30, kind, 60, 0, resamples=19))


def test_shams_in_noise_and_their_combination():
    p = group.shams_in_noise("sliding", 12, 40, 0)
    assert_level(p)
    assert_level(group.fisher(p[:, 1], 5, 200, 0))


def test_shams_in_real_rest(public_data):
    assert_level(group.shams_in_real_rest(public_data, "sliding", 12, 50, 0))


@pytest.mark.parametrize("missing", [0.0, 0.2, "dropouts"])
def test_effects(missing):
    p = designs.effects(designs.VISIT_EYE, [10], "normal", missing, 300, 0)
    assert p.isna().mean().max() < 0.1
    assert_level(p.dropna().to_numpy())


def test_effects_that_are_not_spherical():
    assert_level(designs.effects(designs.FOUR_VISITS, [12], "drifting", 0.0, 400, 0).to_numpy())


@pytest.mark.parametrize(
    ("within", "sizes", "missing"),
    [({}, [8, 24], 0.0), ({}, [8, 16, 24], 0.0), (designs.FOUR_VISITS, [8, 24], 0.2)],
)
def test_effects_where_groups_and_cells_differ_in_spread(within, sizes, missing):
    found = designs.cohorts(within, sizes, "normal", missing, 150, 0, group_sd=3, cell_sd=3)
    assert_level(designs.by_effect(found).dropna().to_numpy())
    assert (found["p_pooled"] < 0.05).mean() > 0.12


def test_shares_near_one():
    assert_level(designs.shares([8, 24], [0.85, 0.85], 300, 0)["p"].dropna().to_numpy())


def test_waveforms_where_the_smaller_group_is_noisier():
    assert_level(designs.uneven_waveforms({}, [5, 9], "group", 2, 50, 0))


@pytest.mark.parametrize("name", ["visit", "visit × group"])
def test_waveforms_beside_other_effects(name):
    assert_level(designs.waveforms({"visit": ["pre", "post"]}, [4, 8], name, 30, 0))
