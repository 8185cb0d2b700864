from itertools import product

import numpy as np
import pytest
from scipy import stats

from evokelet.stats import rank_tests

A, B, C = np.random.default_rng(0).normal([[0.6], [0], [0.2]], 1, (3, 20))


def test_wilcoxon_is_exact_without_ties():
    row, expected = rank_tests.wilcoxon(A, B), stats.wilcoxon(A, B, method="exact")
    assert (row["method"], row["p"]) == ("exact", pytest.approx(expected.pvalue))
    above = stats.wilcoxon(A, B, alternative="greater").statistic
    assert row["effect"] == pytest.approx((2 * above - 210) / 210)


ALL = stats.PermutationMethod(n_resamples=np.inf)


def counts(*shape):
    return np.random.default_rng(1).poisson(2, shape).astype(float)


def shuffled(samples, statistic, kind, resamples):
    return stats.permutation_test(
        samples,
        statistic,
        permutation_type=kind,
        n_resamples=resamples,
        alternative="greater",
        rng=np.random.default_rng(1),
    ).pvalue


def test_tied_wilcoxon_is_scipys_enumeration_without_the_zeros():
    a, b = counts(2, 12)
    row = rank_tests.wilcoxon(a + 1, b)
    d = (a + 1 - b)[a + 1 != b]
    assert (row["method"], row["n"], row["least_p"]) == ("exact", d.size, 2 / 2**12)
    assert row["p"] == pytest.approx(stats.wilcoxon(d, method=ALL).pvalue)


@pytest.mark.parametrize("size", [3, 5, 8])
def test_tied_mann_whitney_is_scipys_enumeration(size):
    a, b = np.split(counts(11), [size])
    row, expected = rank_tests.mann_whitney(a + 1, b), stats.mannwhitneyu(a + 1, b, method=ALL)
    assert (row["statistic"], row["p"]) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(("n", "resamples", "slack"), [(7, np.inf, 1e-12), (12, 40_000, 0.01)])
def test_tied_spearman_is_scipys_permutation_test(n, resamples, slack):
    a, b = counts(2, n)
    centred = stats.rankdata(a + b) - (n + 1) / 2

    def strength(ranks, axis):
        return np.abs(np.sum(ranks * centred, axis))

    expected = shuffled([stats.rankdata(a)], strength, "pairings", resamples)
    assert rank_tests.spearman(a, a + b)["p"] == pytest.approx(expected, abs=slack)


def test_five_subjects_in_one_order_are_two_of_120():
    row = rank_tests.spearman(A[:5], np.exp(A[:5]))
    assert [row["p"], row["least_p"], row["effect"]] == pytest.approx([2 / 120, 2 / 120, 1])


def test_small_kruskal_and_friedman_are_scipys_permutation_tests():
    groups = np.split(counts(10) + np.repeat([0, 1, 2], [3, 3, 4]), [3, 6])
    exact = shuffled(
        groups, lambda *x, axis: stats.kruskal(*x, axis=axis)[0], "independent", np.inf
    )
    assert rank_tests.kruskal(groups)["p"] == pytest.approx(exact, abs=4 * np.sqrt(exact / 9999))
    table = counts(5, 3) + np.arange(3)

    def spread(*columns, axis):
        return sum(np.sum(ranks, axis) ** 2 for ranks in columns)

    exact = shuffled(stats.rankdata(table, axis=1).T, spread, "samples", np.inf)
    assert rank_tests.friedman(table)["p"] == pytest.approx(exact, abs=4 * np.sqrt(exact / 9999))


def test_large_samples_take_scipys_approximations():
    a, b = counts(2, 400)
    for name, judge in [("mann_whitney", stats.mannwhitneyu), ("spearman", stats.spearmanr)]:
        assert getattr(rank_tests, name)(a, b)["p"] == pytest.approx(judge(a, b).pvalue)
    assert rank_tests.wilcoxon(a, b)["p"] == pytest.approx(stats.wilcoxon(a, b, correction=True)[1])


def test_a_few_tied_counts_are_enumerated():
    d = np.array([1.0, 1, 2, -2, 3, 3, 4])
    ranks = stats.rankdata(np.abs(d))
    sums = np.array(list(product([-1, 1], repeat=7))) @ ranks
    expected = np.mean(np.abs(sums) >= ranks @ np.sign(d))
    assert rank_tests.wilcoxon(d, 0 * d)["p"] == pytest.approx(expected)


def test_rounding_is_no_difference():
    row = rank_tests.wilcoxon(A + 1e-10, A)
    assert (row["n"], row["p"]) == (0, 1)


def test_the_other_tests_are_scipys_on_the_values_that_are_there():
    x, y, z = np.random.default_rng(0).normal([[0.6], [0], [0.2]], 1, (3, 25))
    a, b, c = (np.r_[values, np.nan] for values in (x, y, z))
    for row, expected in [
        (rank_tests.mann_whitney(a, b), stats.mannwhitneyu(x, y, method="exact")),
        (rank_tests.kruskal([a, b, c]), stats.kruskal(x, y, z)),
        (rank_tests.friedman(np.column_stack([a, b, c])), stats.friedmanchisquare(x, y, z)),
    ]:
        assert (row["statistic"], row["p"]) == pytest.approx((expected.statistic, expected.pvalue))
    assert rank_tests.spearman(a, b)["effect"] == pytest.approx(stats.spearmanr(x, y).statistic)


def test_complete_separation_has_an_effect_of_one():
    assert rank_tests.mann_whitney(A + 100, B)["effect"] == 1
    assert rank_tests.wilcoxon(A - 100, B)["effect"] == -1
    assert rank_tests.friedman(np.column_stack([A, A + 1, A + 2]))["effect"] == pytest.approx(1)


def test_too_few_subjects_give_a_row_that_says_so():
    a, b = A[:2], B[:2]
    for row in [
        rank_tests.wilcoxon(a, b),
        rank_tests.mann_whitney(a, B),
        rank_tests.kruskal([a, b]),
        rank_tests.friedman(np.column_stack([a, b, a])),
        rank_tests.spearman(a, b),
        rank_tests.fisher(a[:0]),
    ]:
        assert "p" not in row
        assert row["note"].startswith("too few subjects")


def test_one_group_that_is_too_small_stops_the_test_and_is_the_one_counted():
    row = rank_tests.kruskal([A, B[:2], C])
    assert (row["n"], "p" in row) == (2, False)


def test_a_small_group_beside_a_large_one_gets_no_chi_squared():
    """Chi-squared gives 0.004 here, though only 2 of the 12,341 ways to deal are as clear."""
    row = rank_tests.kruskal(np.split(np.arange(43.0), [3]))
    assert row["least_p"] == pytest.approx(2 / 12_341)
    assert row["p"] < 0.001


def test_large_groups_that_are_nearly_all_tied_get_no_chi_squared():
    """Chi-squared would give 0.04."""
    row = rank_tests.kruskal([np.repeat([0.0, 1], [46, 4]), np.zeros(50)])
    assert row["p"] == pytest.approx(stats.fisher_exact([[46, 4], [50, 0]]).pvalue, abs=0.015)


def test_the_least_p_is_that_of_the_clearest_result():
    x = np.arange(9.0)
    for row in [
        rank_tests.wilcoxon(2 * x + 1, x),
        rank_tests.mann_whitney(x[:4], x[4:]),
        rank_tests.spearman(A, A),
    ]:
        assert row["least_p"] == pytest.approx(row["p"])
    # Any order of the three groups, or of the three treatments, is as clear.
    assert rank_tests.kruskal(np.split(x, 3))["least_p"] == pytest.approx(6 / 1680)
    assert rank_tests.friedman(x[:5, None] + x[:3])["least_p"] == pytest.approx(6 / 6**5)


def test_effects_of_several_groups_are_shares_of_the_ranks_variance():
    ranks = stats.rankdata([A, B, C]).reshape(3, -1)
    within = stats.rankdata([A, B, C], axis=0)
    for row, r in [
        (rank_tests.kruskal([A, B, C]), ranks),
        (rank_tests.friedman(np.column_stack([A, B, C])), within),
    ]:
        assert row["effect"] == pytest.approx(r.mean(axis=1).var() / r.var())


def test_fishers_statistic_is_chi_squared_with_two_degrees_a_subject():
    row, statistic = rank_tests.fisher(np.array([0.01, 0.05, np.nan, 0.5])), -2 * np.log(0.00025)
    assert [row[key] for key in ("n", "statistic", "p", "effect")] == pytest.approx(
        [3, statistic, stats.chi2.sf(statistic, 6), 1 / 3]
    )


def test_an_overall_test_goes_past_its_shuffles_only_without_ties():
    ordered = np.tile(np.arange(12.0), (5, 1))
    deep = rank_tests.friedman(ordered, is_deep=True)
    assert deep["p"] == pytest.approx(stats.chi2.sf(55, 11)) == deep["least_p"]
    # Five who lack the same one of twelve: χ² would give 8e-8, where the truth is 12⁻⁴.
    assert rank_tests.friedman(np.minimum(ordered, 1), is_deep=True)["p"] >= 12.0**-4
