"""The ANOVA and the mixed model, with covariates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.stats.anova import Ratio, anova
from evokelet.stats.covariates import AdjustedMeans, by_cell
from evokelet.stats.factorial import Effect, Model
from evokelet.stats.mixed import MixedFit, pooled_ratios, projectors_of, settled


@dataclass(frozen=True)
class _Fit(MixedFit):
    """The mixed model with any predictors as `members`. All its coefficients are one group's."""

    @cached_property
    def _design(self) -> Floats:
        return by_cell(self.members, self.values.shape[1])

    def _by_group(self, each: Floats) -> Floats:
        cells, x = self.values.shape[1], self.members
        pairs = np.tensordot(x[:, :, None] * x[:, None], each, (0, 0))
        ordered = np.einsum("xy...ab->...xayb", pairs)
        return np.asarray(ordered.reshape(1, *each.shape[1:-2], *[cells * x.shape[1]] * 2))

    def _summed(self, each: Floats) -> Floats:
        return np.asarray(np.einsum("iap,i...a->...p", self._design, each)[None])

    def _fitted(self) -> Floats:
        return np.asarray(self._design @ self.means[0])

    def _own_spread(self) -> Floats:
        return np.asarray(self._design @ self.spread @ self._design.mT)


def can_adjust(has: Floats, groups: Ints, covariates: Floats) -> bool:
    """Tell whether each cell's values tell the covariates from the groups, with one to spare."""
    predictors = np.hstack([np.eye(groups.max() + 1)[groups], covariates])
    count = predictors.shape[1]
    return all(
        own.sum() > count and np.linalg.matrix_rank(predictors[own], 1e-6) == count for own in has.T
    )


def ancova(
    model: Model, values: Floats, groups: Ints, covariates: Floats
) -> tuple[dict[Effect, Ratio], AdjustedMeans] | None:
    """Test the effects between subjects. Where values are missing, there may be no fit."""
    members, has = np.eye(len(model.between.combinations))[groups], np.isfinite(values)
    if has.all():
        ratios = anova(model, values, groups, covariates)
        means = AdjustedMeans(values, members, covariates)
    else:
        projectors = projectors_of(model)
        predictors = np.hstack([members, covariates])
        fit = settled(model, _Fit(values, predictors, projectors, np.ones(len(projectors))))
        if fit is None:
            return None
        ratios = pooled_ratios(model, fit)
        means = AdjustedMeans(values, members, covariates, fit.weights, fit.enlarged[0])
    has_spread, found = (members.T @ has).min() > 1, {}
    for effect, ratio in ((e, ratio) for e, ratio in ratios.items() if e.between):
        outer, inner = (
            model.between.contrasts(effect.between),
            model.within.contrasts(effect.within),
        )
        own = means.test(np.kron(outer, inner)) if has_spread and ratio.f >= 0 else None
        found[effect] = ratio._replace(unpooled=own)
    return found, means
