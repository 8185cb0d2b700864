"""Kruskal–Wallis across time series, whose neighbouring samples are not independent."""

import numpy as np
from scipy import stats

from evokelet.arrays import Floats, Row
from evokelet.stats.rank_tests import kruskal

RESAMPLES = 999


def kruskal_by_blocks(series: Floats, block: int, rng: np.random.Generator) -> tuple[Row, Row]:
    """Test series × samples twice: as if samples were independent, and by blocks of samples.

    In the second test, each block of time is dealt out afresh among the series. That keeps the
    dependence within a block, and whatever the series share at one time.
    """
    plain = kruskal(list(series))
    count = series.shape[1] // block
    resampled = plain | {"test": "kruskal-wallis by blocks", "n": count, "method": "permutation"}
    if count < 2:
        return plain, resampled | {"p": None, "note": "the epoch is too short for blocks"}
    ranks = (
        stats.rankdata(series[:, : count * block]).reshape(len(series), count, block).sum(axis=2)
    )
    dealt = rng.permuted(np.broadcast_to(ranks, (RESAMPLES, *ranks.shape)), axis=1)
    beaten = np.sum(dealt.sum(axis=2).var(axis=1) >= ranks.sum(axis=1).var() * (1 - 1e-12))
    return plain, resampled | {"p": (1 + int(beaten)) / (1 + RESAMPLES)}
