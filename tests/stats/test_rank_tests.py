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


def test_tied_counts_take_the_normal_form_and_drop_their_zeros():
    a, b = np.round(2 * A), np.round(2 * B)
    row, expected = (
        rank_tests.wilcoxon(a, b),
        stats.wilcoxon(a, b, correction=True, method="approx"),
    )
    assert (row["method"], row["n"]) == ("normal", np.count_nonzero(a - b))
    assert row["p"] == pytest.approx(expected.pvalue)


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
    a, b, c = (np.r_[x, np.nan] for x in (A, B, C))
    for row, expected in [
        (rank_tests.mann_whitney(a, b), stats.mannwhitneyu(A, B, method="exact")),
        (rank_tests.kruskal([a, b, c]), stats.kruskal(A, B, C)),
        (rank_tests.friedman(np.column_stack([a, b, c])), stats.friedmanchisquare(A, B, C)),
        (rank_tests.spearman(a, b), stats.spearmanr(A, B)),
    ]:
        assert (row["statistic"], row["p"]) == pytest.approx((expected.statistic, expected.pvalue))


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
