"""Null distributions of rank statistics, given the ties that were observed.

Each is exact or drawn from a fixed seed, and depends on the ranks' values but not on their order.
SciPy's `permutation_test` gives the same, too slowly for a study's thousands of tests.
"""

from functools import lru_cache
from itertools import permutations

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.ties import at_least

SHUFFLES = 9_999
CORRELATION_SHUFFLES = 99_999
"""Correlations come in families of thousands, so Holm's correction needs smaller p-values."""

MAX_ENUMERATED = 8


def signed_rank_p(ranks: Floats, positive_sum: float) -> float:
    """Return the exact two-sided p of the sum of the ranks with a positive sign."""
    doubled = _doubled(ranks)
    tail = round(2 * min(positive_sum, ranks.sum() - positive_sum))
    ways = np.zeros(tail + 1)
    ways[0] = 1
    for rank in doubled:
        ways[rank:] += ways[:-rank]
    return min(1.0, float(ways.sum()) * 0.5 ** (ranks.size - 1))


def rank_sum_p(ranks: Floats, group: Floats) -> float:
    """Return the exact two-sided p of the sum of one group's ranks: twice its smaller tail."""
    ways, at = _rank_sums(_doubled(ranks), group.size), round(2 * group.sum())
    return min(1.0, float(2 * min(ways[: at + 1].sum(), ways[at:].sum()) / ways.sum()))


@lru_cache(maxsize=64)
def _rank_sums(doubled: tuple[int, ...], size: int) -> Floats:
    ways = np.zeros((size + 1, sum(doubled[-size:]) + 1))
    ways[0, 0] = 1
    for rank in doubled:
        ways[1:, rank:] += ways[:-1, :-rank]
    return np.array(ways[size])


def correlation_p(first: Floats, second: Floats) -> float:
    """Return the share of pairings of two sets of ranks that correlate as strongly, either way."""
    null = _products(*sorted([_doubled(first), _doubled(second)]))
    observed = abs((2 * first - first.size - 1) @ (2 * second - first.size - 1))
    if first.size <= MAX_ENUMERATED:
        return float(np.mean(null >= observed))
    return shuffled_p(null, float(observed))


@lru_cache(maxsize=16)
def _products(first: tuple[int, ...], second: tuple[int, ...]) -> Floats:
    one, other = np.array([first, second], float) - len(first) - 1
    return np.asarray(abs(sum(a * other[at] for a, at in zip(one, _orders(one.size), strict=True))))


@lru_cache(maxsize=4)
def _orders(n: int) -> Ints:
    """Return n × orders: all of them, or a seeded sample."""
    if n <= MAX_ENUMERATED:
        return np.array(list(permutations(range(n)))).T
    places = np.tile(np.arange(n, dtype=np.min_scalar_type(n)), (CORRELATION_SHUFFLES, 1))
    return np.ascontiguousarray(np.random.default_rng(0).permuted(places, axis=1).T)


def groups_p(ranks: Floats, sizes: Ints) -> float:
    """Return the share of shuffles among groups of these sizes whose mean ranks differ as much."""

    def spread(dealt: Floats) -> Floats:
        return np.asarray(np.add.reduceat(dealt, sizes.cumsum() - sizes, -1) ** 2 @ (1 / sizes))

    return shuffled_p(spread(_shuffled(ranks)), float(spread(ranks)))


def treatments_p(ranks: Floats) -> float:
    """As `groups_p`, for subjects × treatments, shuffled within each subject."""
    rows = np.array(sorted(np.sort(ranks).tolist()))
    return shuffled_p(np.sum(_shuffled(rows).sum(axis=1) ** 2, -1), np.sum(ranks.sum(axis=0) ** 2))


def shuffled_p(null: Floats, observed: float) -> float:
    """Return the share of a sampled null, with the observed value added, that is as large."""
    return (1 + int(at_least(null, observed).sum())) / (1 + null.size)


def _shuffled(ranks: Floats) -> Floats:
    copies = np.broadcast_to(np.sort(ranks), (SHUFFLES, *ranks.shape))
    return np.random.default_rng(0).permuted(copies, axis=-1)


def _doubled(ranks: Floats) -> tuple[int, ...]:
    """Mean ranks are whole or halves, so twice them can index an array."""
    return tuple(np.sort(2 * ranks).astype(int).tolist())
