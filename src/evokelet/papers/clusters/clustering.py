"""Two-cluster k-means, with checks of whether the data hold two clusters at all.

K-means splits anything, and testing its clusters on their own features is circular. So the
split's strength is compared with that in simulated data from one Gaussian with the same
covariance, and its stability is measured by the bootstrap.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats
from sklearn.metrics import adjusted_rand_score, silhouette_score

from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Ints
from evokelet.papers.clusters.kmeans import assign, centres, two_means
from evokelet.papers.clusters.settings import ENOUGH_POWER, PLANTED_SD
from evokelet.stats.permutation import shuffled_p
from evokelet.stats.settings import ALPHA

MIN_SUBJECTS = 6
STARTS = 100
RESAMPLE_STARTS = 5
BATCH = 200
POWERS = (1.0, 0.75, 1.25, 0.5, 1.5, 0.25, 1.75, 0.0, 2.0)
POWER_TRIALS, POWER_RESAMPLES = 100, 39


@dataclass(frozen=True)
class SubjectClusters:
    """Labels 1 and 2; 1 is the larger cluster, or on a tie that of the first subject."""

    labels: Ints
    silhouette: float
    stability: float
    p_one_group: float
    power: float

    @property
    def outcome(self) -> str:
        """`two kinds`; or else `one group` if the test has the power to tell, or `inconclusive`."""
        if ties.at_least(ALPHA, self.p_one_group):
            return "two kinds"
        return "one group" if ties.at_least(self.power, ENOUGH_POWER) else "inconclusive"


def least_size(subjects: int) -> int:
    """Return the fewest subjects that make a cluster: a sixth of them, and at least three."""
    return max(3, math.ceil(subjects / 6))


def two_clusters(
    features: Floats, resamples: int, rng: np.random.Generator, is_quick: bool = False
) -> SubjectClusters | None:
    """Cluster subjects × features, standardised. None if the subjects are too few or all alike.

    If `is_quick`, the stability and the power are left out.
    """
    if len(features) < MIN_SUBJECTS or not (x := _standardised(features)).any():
        return None
    sides = two_means(x[None], least_size(len(x)), STARTS, rng)[0][0]
    first = sides[0] if 2 * sides.sum() == sides.size else 2 * sides.sum() > sides.size
    return SubjectClusters(
        np.where(sides == first, 1, 2),
        float(silhouette_score(x, sides)),
        math.nan if is_quick else _stability(x, sides, resamples, rng),
        p_one_group(x, resamples, rng),
        math.nan if is_quick else _power(x, rng),
    )


def p_one_group(features: Floats, resamples: int, rng: np.random.Generator) -> float:
    """Return how often one group splits as tightly.

    A long tail splits more tightly than a Gaussian does. So the features are tested as they are
    and with their skew taken out, and the larger p-value counts.
    """
    x = _standardised(features)
    return max(_p_gaussian(some, resamples, rng) for some in (x, _unskewed(x)))


def _unskewed(x: Floats) -> Floats:
    """Give each standardised feature the Yeo–Johnson power that leaves it the least skew."""
    tried = _standardised(np.array([stats.yeojohnson(x, power) for power in POWERS]))
    best = ties.argmin(1 + np.abs(np.mean(tried**3, axis=1)), axis=0)
    return np.asarray(np.take_along_axis(tried, best[None, None], 0)[0])


def _p_gaussian(x: Floats, resamples: int, rng: np.random.Generator) -> float:
    """Return how often one Gaussian group with the same covariance splits as tightly."""

    def tightness(sets: Floats) -> Floats:
        # The data and the null sets get the same number of starts, or the test would be unfair.
        return two_means(sets, least_size(len(x)), RESAMPLE_STARTS, rng)[1]

    _, strengths, axes = np.linalg.svd(x, full_matrices=False)
    root = axes.T * strengths @ axes  # the symmetric root does not depend on the axes' signs
    null = [
        tightness(_standardised(rng.normal(size=(count, *x.shape)) @ root * x.any(axis=0)))
        for count in _batches(resamples)
    ]
    return shuffled_p(np.concatenate(null), tightness(x[None])[0])


def _stability(x: Floats, sides: Bools, resamples: int, rng: np.random.Generator) -> float:
    least, agreement = least_size(len(x)), []
    for count in _batches(resamples):
        sets = x[rng.integers(len(x), size=(count, len(x)))]
        found = centres(sets, two_means(sets, least, RESAMPLE_STARTS, rng)[0][:, None])
        agreement += [adjusted_rand_score(sides, s) for s in assign(x[None], *found, least)[:, 0]]
    return float(np.mean(agreement))


def _power(x: Floats, rng: np.random.Generator) -> float:
    """Return how often the test finds a random half of the subjects, moved along the main axis."""
    _, strengths, axes = np.linalg.svd(x, full_matrices=False)
    main = axes[ties.at_least(strengths, strengths[0])]
    axis = main[:, ties.argmax(np.sum(main**2, axis=0))] @ main  # one axis, even if several tie
    axis /= np.linalg.norm(axis)
    step = PLANTED_SD * np.std(x @ axis) * axis * x.any(axis=0)
    halves = (rng.permutation(len(x)) % 2 for _ in range(POWER_TRIALS))
    p = np.array([p_one_group(x + np.outer(half, step), POWER_RESAMPLES, rng) for half in halves])
    return float(ties.at_least(ALPHA, p).mean())


def _standardised(sets: Floats) -> Floats:
    """Standardise over subjects. A feature that differs by rounding alone becomes zero."""
    spread, size = sets.std(axis=-2, keepdims=True), np.abs(sets).max(axis=-2, keepdims=True)
    spread[spread <= ties.TOLERANCE * size] = np.inf
    return np.asarray((sets - sets.mean(axis=-2, keepdims=True)) / spread)


def _batches(count: int) -> list[int]:
    return [min(BATCH, count - start) for start in range(0, count, BATCH)]
