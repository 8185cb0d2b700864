"""Rank tests and complex tests between groups of which the smaller varies more."""

import numpy as np
import pytest
from scipy import stats

from evokelet.stats import rank_tests
from evokelet.stats.complex import linear_test

GROUPS, APART = np.repeat([0, 1], [8, 24]), np.array([[1.0], [-1.0]])


def drawn(rng):
    z = rng.normal(size=32) + 1j * rng.normal(size=32)
    return z * np.where(GROUPS, 1, 3)


def test_brunner_and_munzels_p_counts_where_it_is_larger():
    x = drawn(np.random.default_rng(0)).real.round(1) + 2 * GROUPS
    row = rank_tests.mann_whitney(x[:8], x[8:], any_spread=True)
    assert row["method"] == "brunner-munzel"
    assert row["p"] == pytest.approx(stats.brunnermunzel(x[:8], x[8:]).pvalue)
    apart = rank_tests.mann_whitney(x[:8] + 50, x[8:], any_spread=True)
    assert (apart["method"], apart["p"]) == ("exact", pytest.approx(apart["least_p"]))


def test_circular_groups_get_welchs_test_on_both_parts():
    z = drawn(np.random.default_rng(0)) + 2 * GROUPS
    errors = np.array([own.var(ddof=1) / own.size for own in (z[:8], z[8:])])
    row = linear_test(z[:, None], GROUPS, APART, True)
    df = errors.sum() ** 2 / np.sum(errors**2 / [7, 23])
    f = abs(z[:8].mean() - z[8:].mean()) ** 2 / errors.sum()
    assert [row["statistic"], row["df1"], row["df2"]] == pytest.approx([f, 2, 2 * df])


@pytest.mark.parametrize("is_circular", [True, False])
def test_complex_tests_keep_their_level(is_circular):
    rng = np.random.default_rng(0)
    p = [linear_test(drawn(rng)[:, None], GROUPS, APART, is_circular)["p"] for _ in range(400)]
    assert np.mean(np.less(p, 0.05)) <= 0.08
