"""Two-cluster k-means, with checks of whether the data hold two clusters at all.

K-means splits anything, and testing its clusters on their own features is circular. So the
split's strength is compared with that in simulated data from one Gaussian with the same
covariance, and its stability is measured by the bootstrap.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from sklearn import config_context
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score, silhouette_score
from sklearn.preprocessing import scale

from evokelet.arrays import Floats, Ints

MIN_SUBJECTS = 6
STARTS = 100
RESAMPLE_STARTS = 5


@dataclass(frozen=True)
class Clusters:
    """Labels 1 and 2; 1 is the larger cluster, or on a tie that of the first subject."""

    labels: Ints
    silhouette: float
    stability: float
    p_one_group: float


@config_context(assume_finite=True, skip_parameter_validation=True)  # type: ignore[untyped-decorator]
def two_clusters(features: Floats, resamples: int, rng: np.random.Generator) -> Clusters | None:
    """Cluster subjects × features, standardised. None if the subjects are too few or all alike."""
    if len(features) < MIN_SUBJECTS or not np.ptp(features, axis=0).any():
        return None
    x = scale(features)
    labels = _fit(x, STARTS, rng).labels_
    first = labels[0] if 2 * labels.sum() == labels.size else np.bincount(labels).argmax()

    def left_within(data: Floats) -> float:
        # The data and the null sets get the same number of starts, or the test would be unfair.
        return float(_fit(data, RESAMPLE_STARTS, rng).inertia_ / np.sum(data**2))

    _, strengths, axes = np.linalg.svd(x, full_matrices=False)
    observed, as_tight, agreement = left_within(x), 0, []
    for _ in range(resamples):
        null = scale(rng.normal(size=(len(x), strengths.size)) * strengths @ axes)
        as_tight += left_within(null) <= observed
        redrawn = _fit(x[rng.integers(len(x), size=len(x))], RESAMPLE_STARTS, rng)
        agreement.append(adjusted_rand_score(labels, redrawn.predict(x)))
    return Clusters(
        np.where(labels == first, 1, 2),
        float(silhouette_score(x, labels)),
        float(np.mean(agreement)),
        (1 + as_tight) / (1 + resamples),
    )


def _fit(x: Floats, starts: int, rng: np.random.Generator) -> KMeans:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # a resample may be one subject
        return KMeans(2, n_init=starts, random_state=int(rng.integers(2**31))).fit(x)
