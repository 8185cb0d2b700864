"""One effect's cluster permutation test (Maris and Oostenveld, 2007), through MNE.

With one group, the subjects' signs are flipped. With more, a wild bootstrap flips the signs of
their residuals, which leaves each subject their own spread. A group of one has no spread to keep,
so then the subjects are relabelled. What is resampled is always the contrast scores less the
model's other effects (Freedman and Lane, 1983), so that none of those can pass for this one.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import mne
import numpy as np
from scipy import sparse, special

from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Ints, Row
from evokelet.stats.factorial import Crossing, Term


class Ratios:
    """An effect's F with pooled variances at each sample, as the subjects are permuted.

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


class WildRatios:
    """As `Ratios`, with a variance for each group: Welch's F for two, and that of `effects`.

    The residuals are those from the best means without the effect, in which a group weighs by its
    precision. That is taken over a channel's whole window: sample by sample it is so uncertain
    that a group of three gives up to 20% false alarms.
    """

    is_flipped = True

    def __init__(
        self, scores: Floats, groups: Ints, between: Crossing, term: Term, rounding: float = 0.0
    ) -> None:
        self.n, contrasts, *self.shape = scores.shape
        self._outer = outer = between.contrasts(term)
        sizes = np.bincount(groups)
        self.df1, self.df2 = contrasts * outer.shape[1], contrasts * (self.n - sizes.size)
        self._averaging = np.eye(sizes.size)[:, groups] / sizes[:, None]
        self._weights, self._contrasts = np.sum(outer**2, axis=1) / (sizes - 1), contrasts

        means = np.tensordot(self._averaging, scores, 1)
        variances = np.tensordot(self._averaging, (scores - means[groups]) ** 2, 1).mean(axis=1)
        self._varies = variances.max(axis=0).ravel() > rounding**2
        errors = variances.mean(axis=1).T / (sizes - 1)  # of the means: channels × groups
        errors = errors + ties.TOLERANCE * errors.max(axis=1, keepdims=True)
        pulled = np.where(errors > 0, errors, 1.0)[:, :, None] * outer
        taken = pulled @ np.linalg.solve(outer.T @ pulled, outer.T[None])
        null = means - np.einsum("kgh,hqtk->gqtk", taken, means)
        leverage = ((1 - np.linalg.diagonal(taken)) / sizes).T[groups, None, None]
        self._left = ((scores - null[groups]) / np.sqrt(1 - leverage)).reshape(self.n, -1)
        self._total = self._summed(self._weights @ self._averaging @ self._left**2)
        error = contrasts * np.tensordot(self._weights, variances, 1).ravel()
        self._observed = self._ratio(means.reshape(sizes.size, -1), error)

    def __call__(self, _: Ints, signs: Ints) -> Floats:
        """Return F, flat, with these signs on the residuals. All alike stand for the data."""
        if not np.ptp(signs):
            return self._observed
        means = (self._averaging * signs) @ self._left
        return self._ratio(means, self._total - self._summed(self._weights @ means**2))

    def _ratio(self, means: Floats, error: Floats) -> Floats:
        explained = self._summed(np.sum((self._outer.T @ means) ** 2, axis=0))
        error = np.maximum(error, ties.TOLERANCE * self._total)
        return np.asarray(np.divide(explained, error, out=np.zeros_like(error), where=self._varies))

    def _summed(self, flat: Floats) -> Floats:
        """Add up the contrasts within subjects."""
        return np.asarray(flat.reshape(self._contrasts, -1).sum(axis=0))


def has_spreads(groups: Ints) -> bool:
    """Whether there are several groups, and each has a variance."""
    sizes = np.bincount(groups)
    return bool(sizes.size > 1 and sizes.min() > 1)


def ratios_of(
    scores: Floats, groups: Ints, between: Crossing, term: Term, rounding: float = 0.0
) -> Ratios | WildRatios:
    """Return the statistic that suits these groups."""
    return (WildRatios if has_spreads(groups) else Ratios)(scores, groups, between, term, rounding)


@dataclass(frozen=True)
class Clusters:
    """F and `labels` are times × channels. Label 1 has the largest mass, and 0 is no cluster."""

    f: Floats
    threshold: float
    labels: Ints
    masses: Floats
    p: Floats


def cluster_test(
    ratios: Ratios | WildRatios,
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


def least_p(groups: Ints, term: Term) -> float:
    """Return the share of permutations that give any one result: the clearest result's p-value."""
    if not term or has_spreads(groups):
        return float(0.5 ** (groups.size - 1))
    sizes = list(Counter(groups.tolist()).values())
    alike = math.prod(map(math.factorial, [*sizes, *Counter(sizes).values()]))
    return alike / math.factorial(groups.size)


def extent(
    f: Floats, at: Sequence[Ints], times_ms: Floats, channels: Sequence[str]
) -> tuple[Row, int]:
    """Say where a cluster lies and peaks. Also return its peak's place among its samples.

    `at` has those samples' indices in `f`, whose first two axes are times and channels.
    """
    (times, places, *_), own = at, f[tuple(at)]
    peak = int(ties.argmax(own))
    return {
        "channels": ", ".join(channels[k] for k in np.unique(places)),
        "start_ms": times_ms[times[0]],
        "end_ms": times_ms[times[-1]],
        "peak_channel": channels[places[peak]],
        "peak_ms": times_ms[times[peak]],
        "peak_f": own[peak],
    }, peak
