"""Rank tests, each as a row with its method, its n and an effect size.

A test with too few subjects is a row that says so.
"""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from evokelet.arrays import Floats, Row

MIN_SUBJECTS = 5
MIN_GROUP = 3
ZERO = 1e-9
"""Some pairs of models are the same by arithmetic; differences below this are rounding."""

MAX_ENUMERATED = 10


def too_few(test: str, n: int, needed: str = f"{MIN_SUBJECTS}") -> Row:
    """Return the row of a test that could not be made."""
    return {"test": test, "n": n, "note": f"too few subjects: {n}, where {needed} are needed"}


def _no_difference(test: str, n: int) -> Row:
    return {"test": test, "n": n, "p": 1.0, "effect": 0.0, "note": "all values are equal"}


def wilcoxon(first: Floats, second: Floats) -> Row:
    """Test paired values. The effect is the rank-biserial r, positive if `first` is larger."""
    differences = np.round((first - second)[np.isfinite(first - second)], 12)
    if differences.size < MIN_SUBJECTS:
        return too_few("wilcoxon", differences.size)
    median = {"median_difference": float(np.median(differences))}
    d = differences[np.abs(differences) >= ZERO]
    if not d.size:
        return _no_difference("wilcoxon", 0) | {"median_difference": 0.0}
    # Counts tie, and the exact table holds only without ties.
    if np.unique(np.abs(d)).size == d.size and d.size <= 50:
        name, result = "exact", stats.wilcoxon(d, method="exact")
    elif d.size <= MAX_ENUMERATED:
        name, result = "enumerated", _enumerated(d)
    else:
        name, result = "normal", stats.wilcoxon(d, method="asymptotic", correction=True)
    ranks = stats.rankdata(np.abs(d))
    effect = float(ranks @ np.sign(d) / ranks.sum())
    return _row("wilcoxon", d.size, result, effect, name) | median


def _enumerated(d: Floats) -> tuple[float, float]:
    signed = stats.rankdata(np.abs(d)) * np.sign(d)
    result = stats.permutation_test(
        (signed,), np.sum, permutation_type="samples", vectorized=True, n_resamples=np.inf
    )
    return float(min(signed[d > 0].sum(), -signed[d < 0].sum())), result.pvalue


def mann_whitney(first: Floats, second: Floats) -> Row:
    """Test two groups. The effect is the rank-biserial r, positive if `first` is larger."""
    first, second = first[np.isfinite(first)], second[np.isfinite(second)]
    both = np.r_[first, second]
    if min(first.size, second.size) < MIN_GROUP:
        return too_few("mann-whitney", both.size, f"{MIN_GROUP} in each group")
    if np.ptp(both) < ZERO:
        return _no_difference("mann-whitney", both.size)
    is_exact = np.unique(both).size == both.size and both.size <= 50
    result = stats.mannwhitneyu(first, second, method="exact" if is_exact else "asymptotic")
    effect = float(2 * result.statistic / (first.size * second.size) - 1)
    row = _row("mann-whitney", both.size, result, effect, "exact" if is_exact else "normal")
    return row | {"median_difference": float(np.median(first) - np.median(second))}


def kruskal(groups: Sequence[Floats]) -> Row:
    """Test several groups. The effect is ε²."""
    finite = [group[np.isfinite(group)] for group in groups]
    if (least := min(group.size for group in finite)) < MIN_GROUP:
        return too_few("kruskal-wallis", least, f"{MIN_GROUP} in each group")
    n = sum(group.size for group in finite)
    if np.ptp(np.concatenate(finite)) < ZERO:
        return _no_difference("kruskal-wallis", n)
    result = stats.kruskal(*finite)
    return _row("kruskal-wallis", n, result, float(result.statistic / (n - 1)), "chi-squared")


def friedman(table: Floats) -> Row:
    """Test subjects × three or more treatments. The effect is Kendall's W."""
    table = table[np.isfinite(table).all(axis=1)]
    n, k = table.shape
    if n < MIN_SUBJECTS:
        return too_few("friedman", n)
    if np.ptp(table, axis=1).max() < ZERO:
        return _no_difference("friedman", n)
    result = stats.friedmanchisquare(*table.T)
    return _row("friedman", n, result, float(result.statistic / (n * (k - 1))), "chi-squared")


def spearman(first: Floats, second: Floats) -> Row:
    """Test a correlation. The effect is ρ."""
    both = np.isfinite(first + second)
    if both.sum() < MIN_SUBJECTS:
        return too_few("spearman", int(both.sum()))
    if min(np.ptp(first[both]), np.ptp(second[both])) < ZERO:
        return _no_difference("spearman", int(both.sum()))
    result = stats.spearmanr(first[both], second[both])
    return _row("spearman", int(both.sum()), result, float(result.statistic), "t")


def fisher(p_values: Floats) -> Row:
    """Combine subjects' own p-values. The effect is the share of them below 0.05."""
    p = p_values[np.isfinite(p_values)]
    if not p.size:
        return too_few("fisher", 0, "1 or more")
    return _row("fisher", p.size, stats.combine_pvalues(p), float(np.mean(p < 0.05)), "chi-squared")


def _row(test: str, n: int, result: tuple[float, float], effect: float, method: str) -> Row:
    statistic, p = map(float, result)
    return {
        "test": test,
        "n": n,
        "statistic": statistic,
        "p": p,
        "effect": effect,
        "method": method,
    }
