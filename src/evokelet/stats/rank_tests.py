"""Rank tests, each as a row with its method, its n and an effect size.

A test with too few subjects is a row that says so. `least_p` is the p-value that the clearest
possible result would have had.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special, stats

from evokelet.core import ties
from evokelet.core.arrays import Floats, Row
from evokelet.stats import permutation
from evokelet.stats.notes import too_few
from evokelet.stats.settings import ALPHA

MIN_SUBJECTS = 5
MIN_GROUP = 3
ZERO = 1e-9
"""Some pairs of models are the same by arithmetic; differences below this are rounding."""

# Past these sizes the usual approximations are good, and the exact ways slow.
MAX_SIGNED = 200
MAX_RANK_SUM = 3000
"""Subjects in both groups × subjects in the smaller."""
MAX_CORRELATED = 100
MAX_SHUFFLED = 400
AMPLE = 20
"""Chi-squared serves with this many subjects, where ties leave as many that tell."""


def _no_difference(test: str, n: int) -> Row:
    return {"test": test, "n": n, "p": 1.0, "effect": 0.0, "note": "all values are equal"}


def _rounding(*values: Floats) -> float:
    return max(ZERO, *(ties.TOLERANCE * float(np.abs(some).max()) for some in values))


def _ranks(values: Floats) -> Floats:
    return ties.ranks(values, _rounding(values))


def wilcoxon(first: Floats, second: Floats) -> Row:
    """Test paired values. The effect is the rank-biserial r, positive if `first` is larger."""
    both = np.isfinite(first - second)
    first, second = first[both], second[both]
    if first.size < MIN_SUBJECTS:
        return {"test": "wilcoxon"} | too_few(first.size, MIN_SUBJECTS)
    slack = _rounding(first, second)
    differences = np.where(np.abs(first - second) > slack, first - second, 0.0)
    more = {"median_difference": float(np.median(differences)), "least_p": 0.5 ** (first.size - 1)}
    if not (d := differences[differences != 0]).size:
        return _no_difference("wilcoxon", 0) | more
    ranks = ties.ranks(np.abs(d), slack)
    above, below = ranks[d > 0].sum(), ranks[d < 0].sum()
    if d.size <= MAX_SIGNED:
        method, p = "exact", permutation.signed_rank_p(ranks, above)
    else:
        method, p = "normal", stats.wilcoxon(ranks * np.sign(d), correction=True).pvalue
    effect = (above - below) / (above + below)
    return _row("wilcoxon", d.size, min(above, below), p, effect, method) | more


def mann_whitney(first: Floats, second: Floats, any_spread: bool = False) -> Row:
    """Test two groups. The effect is the rank-biserial r, positive if `first` is larger.

    The test takes a difference in spread for one in size. With `any_spread`, Brunner and Munzel's
    p counts where it is larger; theirs alone is too small in small groups.
    """
    first, second = first[np.isfinite(first)], second[np.isfinite(second)]
    m, n = first.size, first.size + second.size
    if min(m, n - m) < MIN_GROUP:
        return {"test": "mann-whitney"} | too_few(n, f"{MIN_GROUP} in each group")
    least = {"least_p": 2 / math.comb(n, m)}
    if not np.ptp(ranks := _ranks(np.r_[first, second])):
        return _no_difference("mann-whitney", n) | least
    smaller = min(ranks[:m], ranks[m:], key=len)
    if n * smaller.size <= MAX_RANK_SUM:
        method, p = "exact", permutation.rank_sum_p(ranks, smaller)
    else:
        method, p = "normal", stats.mannwhitneyu(ranks[:m], ranks[m:], method="asymptotic").pvalue
    if any_spread and ties.exceeds(theirs := _brunner_munzel(ranks[:m], ranks[m:]), p):
        method, p = "brunner-munzel", theirs
    u = ranks[:m].sum() - m * (m + 1) / 2
    row = _row("mann-whitney", n, u, p, 2 * u / (m * (n - m)) - 1, method)
    if any_spread and smaller.size < min(MIN_SUBJECTS, n / 3) and ties.exceeds(ALPHA, p):
        row["note"] = f"in a group of {smaller.size}, a wider spread alone can give such a p"
    return row | least | {"median_difference": float(np.median(first) - np.median(second))}


def _brunner_munzel(first: Floats, second: Floats) -> float:
    """Return p from two groups' joint ranks. SciPy's is slow, and NaN where they do not overlap."""
    ahead = (np.sign(first[:, None] - second) + 1) / 2
    sizes = np.array(ahead.shape)
    parts = np.array([ahead.mean(axis=axis).var(ddof=1) for axis in (1, 0)]) / sizes
    if parts.sum() < ZERO**2:
        return 0.0
    df = parts.sum() ** 2 / np.sum(parts**2 / (sizes - 1))
    return float(special.fdtrc(1, df, (ahead.mean() - 0.5) ** 2 / parts.sum()))


def kruskal(groups: Sequence[Floats]) -> Row:
    """Test several groups. The effect is ε²."""
    finite = [group[np.isfinite(group)] for group in groups]
    sizes = np.array([group.size for group in finite])
    if sizes.min() < MIN_GROUP:
        return {"test": "kruskal-wallis"} | too_few(int(sizes.min()), f"{MIN_GROUP} in each group")
    ranks = _ranks(np.concatenate(finite))
    n, k = ranks.size, sizes.size
    least = math.exp(math.lgamma(k + 1) + sum(map(math.lgamma, sizes + 1)) - math.lgamma(n + 1))
    if not np.ptp(ranks):
        return _no_difference("kruskal-wallis", n) | {"least_p": least}
    h, p = stats.kruskal(*np.split(ranks, sizes.cumsum()[:-1]))
    method, telling = "chi-squared", n - np.unique(ranks, return_counts=True)[1].max()
    if n <= MAX_SHUFFLED and sizes.min() * telling < AMPLE * n:
        method, p = "permutation", permutation.groups_p(ranks, sizes)
        least = max(least, 1 / (1 + permutation.SHUFFLES))
    return _row("kruskal-wallis", n, h, p, h / (n - 1), method) | {"least_p": least}


def friedman(table: Floats, is_deep: bool = False) -> Row:
    """Test subjects × three or more treatments. The effect is Kendall's W.

    Shuffles give no p under one in their number, which a correction over many tests may need. If
    `is_deep`, χ² serves from there on: without ties, it errs on the large side so far out.
    """
    table = table[np.isfinite(table).all(axis=1)]
    n, k = table.shape
    if n < MIN_SUBJECTS:
        return {"test": "friedman"} | too_few(n, MIN_SUBJECTS)
    ranks, least = _ranks(table), math.exp((1 - n) * math.lgamma(k + 1))
    if not (telling := ranks[np.ptp(ranks, axis=1) > 0]).size:
        return _no_difference("friedman", n) | {"least_p": least}
    method, (q, p) = "chi-squared", stats.friedmanchisquare(*ranks.T)
    if telling.size <= MAX_SHUFFLED and len(telling) < AMPLE:
        floor, shuffled = 1 / (1 + permutation.SHUFFLES), permutation.treatments_p(telling)
        is_deep = is_deep and bool(np.diff(np.sort(telling)).all())
        if not (is_deep and p < shuffled <= floor):
            method, p = "permutation", shuffled
        least = max(least, min(floor, stats.chi2.sf(n * (k - 1), k - 1)) if is_deep else floor)
    return _row("friedman", n, q, p, q / (n * (k - 1)), method) | {"least_p": least}


def spearman(first: Floats, second: Floats) -> Row:
    """Test a correlation. The effect is ρ."""
    both = np.isfinite(first + second)
    if (n := int(both.sum())) < MIN_SUBJECTS:
        return {"test": "spearman"} | too_few(n, MIN_SUBJECTS)
    one, other, least = _ranks(first[both]), _ranks(second[both]), 2 / math.factorial(n)
    if not (np.ptp(one) and np.ptp(other)):
        return _no_difference("spearman", n) | {"least_p": least}
    if n > MAX_CORRELATED:
        method, p = "t", max(stats.spearmanr(one, other).pvalue, least)
    else:
        method, p = "exact", permutation.correlation_p(one, other)
        if n > permutation.MAX_ENUMERATED:
            method, least = "permutation", 1 / (1 + permutation.CORRELATION_SHUFFLES)
    rho = np.corrcoef(one, other)[0, 1]
    return _row("spearman", n, rho, p, rho, method) | {"least_p": least}


def fisher(p_values: Floats) -> Row:
    """Combine subjects' own p-values. The effect is the share of them below 0.05."""
    p = p_values[np.isfinite(p_values)]
    if not p.size:
        return {"test": "fisher"} | too_few(0, "1 or more")
    statistic, combined = stats.combine_pvalues(p)
    return _row("fisher", p.size, statistic, combined, ties.exceeds(ALPHA, p).mean(), "chi-squared")


def _row(test: str, n: int, statistic: float, p: float, effect: float, method: str) -> Row:
    return {
        "test": test,
        "n": n,
        "statistic": float(statistic),
        "p": float(p),
        "effect": float(effect),
        "method": method,
    }
