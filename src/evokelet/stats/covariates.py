"""Covariates as the columns of a model, and a fitted model's adjusted means with their errors.

Each cell has its own slope on each covariate, which all groups share. The errors pool no
variances: they are Bell and McCaffrey's (2002), which where nothing is missing are HC2's.

Subscripts: i a subject, g a group, a a cell, p and q a coefficient, k a contrast.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy import special

from evokelet.core.arrays import Floats
from evokelet.core.people import Value, Variable
from evokelet.stats.settings import ALPHA
from evokelet.stats.unpooled import Unpooled, box

ROUNDING = 1e-8


def columns_of(values: Sequence[Sequence[Value]], count: int) -> Floats:
    """Return subjects × columns, given each covariate's values. Words get a column a level.

    The columns are centred, so that a group's mean is that at the covariates' means. Any that the
    others imply is left out.
    """
    columns: list[Floats] = []
    for own in values:
        words = [value for value in dict.fromkeys(own) if isinstance(value, str)]
        levels = [np.array([value == word for value in own], float) for word in words]
        for x in levels or [np.array(own, float)]:
            size = np.linalg.norm(x)
            x -= x.mean()
            for earlier in columns:
                x -= earlier * (earlier @ x)
            if np.linalg.norm(x) > ROUNDING * size:
                columns.append(x / np.linalg.norm(x))
    return np.asarray(np.array(columns).reshape(-1, count).T * np.sqrt(count))


def values_of(covariates: Mapping[str, Variable], subjects: Sequence[str]) -> list[list[Value]]:
    """Return each covariate's value for each of some subjects, who must all have one."""
    return [[variable.by_subject[s] for s in subjects] for variable in covariates.values()]


def by_cell(predictors: Floats, cells: int) -> Floats:
    """Turn subjects × predictors into subjects × cells × coefficients, the cell running fastest."""
    return np.kron(predictors[:, None], np.eye(cells))


class AdjustedMeans:
    """The groups' means in each cell, at the covariates' means.

    `values` is subjects × cells, and `members` subjects × groups. `weights` has each subject's
    inverse covariance, with 0 for what they lack, and `enlarged` the coefficients' covariance once
    it allows for those weights being estimates. Complete values need neither.
    """

    def __init__(
        self,
        values: Floats,
        members: Floats,
        covariates: Floats,
        weights: Floats | None = None,
        enlarged: Floats | None = None,
    ) -> None:
        n, cells = values.shape
        root = np.broadcast_to(np.eye(cells), (n, cells, cells))
        if weights is not None:
            sizes, axes = np.linalg.eigh(weights)
            root = (axes * np.sqrt(sizes.clip(0))[:, None]) @ axes.mT
        x = root @ by_cell(np.hstack([members, covariates]), cells)
        y = np.matvec(root, np.nan_to_num(values))
        self._spread = np.linalg.inv(np.einsum("iap,iaq->pq", x, x))
        self._pull = self._spread @ x.mT
        coefficients = np.matvec(self._pull, y).sum(axis=0)
        leverage, axes = np.linalg.eigh(x @ self._pull)
        # Whoever fixes a coefficient alone has no residual, and tells nothing of the error.
        scale = (leverage < 1 - ROUNDING) / np.sqrt((1 - leverage).clip(ROUNDING))
        scaled = self._pull @ (axes * scale[:, None]) @ axes.mT
        self._influence = np.matvec(scaled, y - x @ coefficients)
        self._shared = scaled @ x @ np.linalg.cholesky(self._spread)
        self._members, self._enlarged = members, self._spread if enlarged is None else enlarged
        self._fewest = (members.T @ np.isfinite(values)).min(axis=1)
        self.means: Floats = coefficients.reshape(-1, cells)[: members.shape[1]]

    def test(self, contrasts: Floats) -> Unpooled:
        """Test whether some orthonormal contrasts, (groups × cells) × contrasts, are all zero."""
        picks = np.zeros((len(self._spread), contrasts.shape[1]))
        picks[: len(contrasts)] = contrasts
        plain, enlarged = (np.trace(picks.T @ c @ picks) for c in (self._spread, self._enlarged))
        influence = self._influence @ picks * np.sqrt(enlarged / plain)
        return box(self.means.ravel() @ contrasts, influence, self._members, self._dfs(picks))

    def interval(self, weights: Floats) -> tuple[float, float, float, float]:
        """Return a weighted sum of the means, its 95% interval and its p."""
        value = float(np.sum(weights * self.means))
        with np.errstate(all="ignore"):
            found = self.test(weights.reshape(-1, 1))
        if self._fewest.min() < 2 or not found.se > ROUNDING * np.abs(self.means).max():
            return value, np.nan, np.nan, np.nan
        half = special.stdtrit(found.df2, 1 - ALPHA / 2) * found.se
        return value, value - half, value + half, special.fdtrc(1, found.df2, found.f)

    @cached_property
    def halves(self) -> Floats:
        """Half of each mean's 95% interval."""
        each = np.eye(self.means.size).reshape(-1, *self.means.shape)
        highs = np.reshape([self.interval(own)[2] for own in each], self.means.shape)
        return np.asarray(highs - self.means)

    def _dfs(self, picks: Floats) -> Floats:
        """Return each group's degrees of freedom, cut as `Sandwich.dfs` cuts them."""
        own, shared, members = picks.T @ self._pull, picks.T @ self._shared, self._members.T
        shares = own @ own.mT
        alone = _squares(shares) - _squares(shared @ shared.mT)
        together = _squares(np.tensordot(members, shared.mT @ shared, 1))
        spread = members @ alone + together
        theirs = _squares(np.tensordot(members, shares, 1)) / np.where(spread > 0, spread, np.inf)
        return np.asarray(np.clip(self._fewest - 1, theirs / 2, theirs).clip(1))


def _squares(matrices: Floats) -> Floats:
    return np.asarray(np.sum(matrices**2, axis=(1, 2)))
