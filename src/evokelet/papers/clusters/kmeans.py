"""K-means with two clusters of a least size, on many data sets at once.

scikit-learn's has no least size, and lets rounding place a subject who lies midway.
"""

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats

MAX_STEPS = 100


def two_means(
    sets: Floats, least: int, starts: int, rng: np.random.Generator
) -> tuple[Bools, Floats]:
    """Split sets × subjects × standardised features, from the best of several random starts.

    Returns who is in the second cluster, and the share of each set's variance between clusters.
    """
    count, n, _ = sets.shape
    one = rng.integers(n, size=(count, starts))
    other = (one + rng.integers(1, n, size=one.shape)) % n
    first, second = (np.take_along_axis(sets, at[..., None], 1) for at in (one, other))
    sides = np.zeros((count, starts, n), bool)
    for _ in range(MAX_STEPS):
        before, sides = sides, assign(sets, first, second, least)
        first, second = centres(sets, sides)
        if np.array_equal(before, sides):
            break
    sizes = sides.sum(axis=-1)
    between = sizes * (n - sizes) / n * np.sum((first - second) ** 2, axis=-1)
    best = np.arange(count), ties.argmax(between)
    return sides[best], between[best] / np.maximum(np.sum(sets**2, axis=(1, 2)), ties.TOLERANCE)


def centres(sets: Floats, sides: Bools) -> tuple[Floats, Floats]:
    """Return each cluster's mean, for sets × splits × subjects."""
    first, second = ((side / side.sum(axis=-1, keepdims=True)) @ sets for side in (~sides, sides))
    return first, second


def assign(sets: Floats, first: Floats, second: Floats, least: int) -> Bools:
    """Mark those nearer the second centre; a cluster that is too small takes the next nearest."""
    offset = np.sum(second**2 - first**2, axis=-1, keepdims=True) / 2
    lean = (second - first) @ sets.swapaxes(1, 2) - offset
    sides: Bools = lean > ties.TOLERANCE
    n, sizes = sides.shape[-1], sides.sum(axis=-1)
    if (small := np.minimum(sizes, n - sizes) < least).any():
        order = np.argsort(ties.ranks(-lean[small], ties.TOLERANCE), kind="stable")
        sides[small] = np.argsort(order) < np.clip(sizes[small], least, n - least)[:, None]
    return sides
