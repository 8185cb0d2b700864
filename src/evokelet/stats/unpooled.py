"""Tests that let every group and cell have its own variance, and its own correlations.

The statistic is the ANOVA-type one of Brunner, Dette and Munk (1997), with Box's degrees of
freedom. It is Welch's test for two groups, and Greenhouse and Geisser's for one.

All of it rests on each subject's *influence*: their share of the error in the estimated means,
scaled so that the squares of those shares add up to the means' covariance. Any linear model can
supply that, whatever its weights or its covariates.
"""

from typing import NamedTuple

import numpy as np

from evokelet.core.arrays import Floats


class Unpooled(NamedTuple):
    """An effect's F with its degrees of freedom, and the standard error of its first contrast."""

    f: float
    df1: float
    df2: float
    se: float


def box(estimate: Floats, influence: Floats, members: Floats, dfs: Floats) -> Unpooled:
    """Test whether some orthonormal contrasts are all zero.

    `influence` is subjects × contrasts, and `members` subjects × groups, with 1 for a member. `dfs`
    has the degrees of freedom of each group's variances.
    """
    by_group = (members.T[:, None] * influence.T) @ influence
    covariance = by_group.sum(axis=0)
    total = np.trace(covariance)
    return Unpooled(
        float(estimate @ estimate / total),
        float(total**2 / np.sum(covariance**2)),
        float(total**2 / (np.sum(by_group**2, axis=(1, 2)) @ (1 / dfs))),
        float(np.sqrt(covariance[0, 0])),
    )


def on_contrasts(influence: Floats, members: Floats, outer: Floats, inner: Floats) -> Floats:
    """Turn influence on one's own group's cell means into that on an effect's contrasts.

    `outer` is groups × contrasts, and `inner` cells × contrasts.
    """
    both = (members @ outer)[:, :, None] * (influence @ inner)[:, None]
    return np.asarray(both.reshape(len(members), -1))


class Sandwich:
    """Influence on means that were fitted with weights, which need not be the right ones.

    A residual is smaller than the error behind it, the more so the more its subject weighs. That is
    undone as Bell and McCaffrey (2002) do, and the degrees of freedom are theirs, group by group.
    `weights` is subjects × cells × cells, with 0 for what a subject lacks, and `spread` the inverse
    of each group's sum of those. Each group needs two values in each cell.
    """

    def __init__(self, residuals: Floats, weights: Floats, spread: Floats, members: Floats) -> None:
        root = np.linalg.cholesky(spread)[members.argmax(axis=1)]
        leverage, axes = np.linalg.eigh(root.mT @ weights @ root)
        leverage, turned = leverage.clip(0)[:, None], root @ axes
        scaled = turned / np.sqrt(1 - leverage)
        self.influence: Floats = np.matvec(scaled @ turned.mT @ weights, residuals)
        self._own, self._shared = turned * np.sqrt(leverage), (scaled * leverage) @ axes.mT
        self._spread, self._members = spread, members
        self._fewest = (members.T @ (np.linalg.diagonal(weights) > 0)).min(axis=1)

    def dfs(self, inner: Floats) -> Floats:
        """Return each group's degrees of freedom for cells × contrasts: n − 1 if none is missing.

        Bell and McCaffrey's are too many if the cell with the fewest values varies most. So they
        are cut to that cell's own, by half at most.
        """
        own, shared = inner.T @ self._own, inner.T @ self._shared
        alone = _squares(own @ own.mT) - _squares(shared @ shared.mT)
        together = _squares(np.tensordot(self._members.T, shared.mT @ shared, 1))
        theirs = _squares(inner.T @ self._spread @ inner) / (alone @ self._members + together)
        return np.asarray(np.clip(self._fewest - 1, theirs / 2, theirs).clip(1))


def _squares(matrices: Floats) -> Floats:
    return np.asarray(np.einsum("iab,iab->i", matrices, matrices))
