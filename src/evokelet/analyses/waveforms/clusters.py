"""One effect's cluster permutation test (Maris and Oostenveld, 2007), through MNE.

An effect within subjects alone has its signs flipped, and one that involves groups has its
subjects relabelled. What is permuted is the contrast scores less the model's other effects
(Freedman and Lane, 1983), so that none of those can pass for this one.
"""

import math
from collections import Counter
from dataclasses import dataclass

import mne
import numpy as np
from scipy import sparse, special

from evokelet import ties
from evokelet.arrays import Bools, Floats, Ints
from evokelet.stats.anova import shares, unpooled
from evokelet.stats.factorial import Crossing, Term

MOST_INFLATION = 1.1
"""How much too large pooling the groups' variances may make F, without a caution."""


class Ratios:
    """An effect's F at each sample, as the subjects are permuted.

    `scores` is subjects × contrasts within subjects × times × channels, and `groups` each subject's
    place in `between`. Variation below `rounding` counts as none.
    """

    def __init__(
        self, scores: Floats, groups: Ints, between: Crossing, term: Term, rounding: float = 0.0
    ) -> None:
        self.n, contrasts, *self.shape = scores.shape
        self.is_flipped = not term
        own = between.contrasts(term)
        others = [between.contrasts(other) for other in between.terms if other != term]
        # The last columns of this basis hold what the effect adds to the others.
        self._basis = np.linalg.qr(np.hstack([*others, own])[groups])[0]
        self._first, self._contrasts = len(own) - own.shape[1], contrasts
        flat, rest = scores.reshape(self.n, -1), self._basis[:, : self._first]
        self._left = flat - rest @ (rest.T @ flat)
        self._total = self._squares(self._left)
        self._varies = self._total > self.n * contrasts * rounding**2
        self.df1, self.df2 = contrasts * own.shape[1], contrasts * (self.n - len(own))

    def __call__(self, order: Ints, signs: Ints) -> Floats:
        """Return F, flat, where subject `order[k]` stands in place k with the sign `signs[k]`."""
        basis = np.empty_like(self._basis)
        basis[order] = self._basis * signs[:, None]
        fitted = basis.T @ self._left
        error = np.maximum(self._total - self._squares(fitted), ties.TOLERANCE * self._total)
        explained = self._squares(fitted[self._first :]) * (self.df2 / self.df1)
        return np.asarray(np.divide(explained, error, out=np.zeros_like(error), where=self._varies))

    def _squares(self, x: Floats) -> Floats:
        rows = x.reshape(len(x) * self._contrasts, -1)
        return np.asarray(np.einsum("ij,ij->j", rows, rows))


@dataclass(frozen=True)
class Clusters:
    """F and `labels` are times × channels. Label 1 has the largest mass, and 0 is no cluster."""

    f: Floats
    threshold: float
    labels: Ints
    masses: Floats
    p: Floats


def cluster_test(
    ratios: Ratios,
    neighbours: Bools,
    threshold_p: float,
    permutations: int,
    rng: np.random.Generator,
) -> Clusters:
    """Find the clusters and their p-values. `neighbours` is channels × channels."""
    threshold = float(special.fdtri(ratios.df1, ratios.df2, 1 - threshold_p))

    def statistic(*parts: Ints) -> Floats:
        numbers = np.concatenate([part[:, 0] for part in parts])
        return ratios(np.abs(numbers) - 1, np.sign(numbers))

    # MNE permutes one array of the statistic's shape, which cannot hold a subject's several
    # contrasts. So it gets each subject's number, and the statistic reads the order and signs.
    shape = ratios.shape if len(neighbours) > 1 else ratios.shape[:1]
    numbers = np.empty((ratios.n, *shape), np.int16)
    numbers.T[...] = np.arange(1, ratios.n + 1)
    test, samples = (
        (mne.stats.permutation_cluster_1samp_test, numbers)
        if ratios.is_flipped
        else (mne.stats.permutation_cluster_test, np.split(numbers, [1]))
    )
    f, found, _, null = test(
        samples,
        threshold=threshold,
        n_permutations=permutations,
        tail=1,
        stat_fun=statistic,
        adjacency=sparse.csr_array(neighbours) if len(neighbours) > 1 else None,
        buffer_size=None,
        rng=rng,
        verbose="error",
    )
    masses = np.array([f[cluster].sum() for cluster in found])
    order = np.argsort(ties.ranks(-masses), kind="stable") if masses.size else np.empty(0, int)
    labels = np.zeros(f.shape, int)
    for label, k in enumerate(order, start=1):
        labels[found[k]] = label
    # Some permutations give the observed mass but for rounding, which MNE's own p would hang on.
    p = np.array([ties.at_least(null, mass).mean() for mass in masses[order]])
    return Clusters(
        f.reshape(ratios.shape), threshold, labels.reshape(ratios.shape), masses[order], p
    )


def is_uneven(scores: Floats, groups: Ints, between: Crossing, term: Term) -> bool:
    """Whether smaller groups vary so much more than larger ones that relabelling misleads."""
    if not term:
        return False
    sizes = np.bincount(groups).astype(float)
    own = [scores[groups == k] for k in range(sizes.size)]
    squares = np.array([np.sum((x - x.mean(axis=0)) ** 2) for x in own])
    if not squares.any():
        return False
    f, _ = unpooled(1.0, 1.0, shares(between.contrasts(term), sizes), squares, sizes - 1)
    return bool(f * MOST_INFLATION < 1)


def least_p(groups: Ints, is_flipped: bool) -> float:
    """Return the share of permutations that give any one result: the clearest result's p-value."""
    if is_flipped:
        return float(0.5 ** (groups.size - 1))
    sizes = list(Counter(groups.tolist()).values())
    alike = math.prod(map(math.factorial, [*sizes, *Counter(sizes).values()]))
    return alike / math.factorial(groups.size)
