"""ANOVA of subjects who have every cell: between subjects, repeated-measures, or mixed.

Each effect within subjects is a least-squares model of the subjects' contrast scores. The sums of
squares are of type III, so that each group counts the same whatever its size.
"""

from typing import NamedTuple

import numpy as np
from statsmodels.regression.linear_model import OLS

from evokelet.core.arrays import Floats, Ints
from evokelet.core.ties import TOLERANCE
from evokelet.stats.factorial import Effect, Model
from evokelet.stats.unpooled import Unpooled, box, on_contrasts


class Ratio(NamedTuple):
    """An effect's pooled F, and its degrees of freedom before `epsilon` corrects them.

    `difference` is that of `Crossing.weights`, with its standard error. F is NaN if the values
    leave no error to test against. `unpooled` is the test that pools no variances, which needs two
    values from each group in each cell.
    """

    f: float
    df1: float
    df2: float
    epsilon: float
    difference: float
    difference_se: float
    unpooled: Unpooled | None = None


def anova(
    model: Model, values: Floats, groups: Ints, covariates: Floats | None = None
) -> dict[Effect, Ratio]:
    """Test every effect in subjects × cells, given each subject's place between subjects.

    With `covariates`, subjects × columns, the unpooled tests are left to `ancova`.
    """
    members = np.eye(count := len(model.between.combinations))[groups]
    predictors = members if covariates is None else np.hstack([members, covariates])
    fit = OLS(values, predictors, hasconst=True).fit()
    coefficients = fit.params.reshape(-1, values.shape[1])
    means, spread = coefficients[:count], fit.normalized_cov_params[:count, :count]
    residuals, df = values - predictors @ coefficients, fit.df_resid
    has_spread = covariates is None and members.sum(axis=0).min() > 1
    scatter, rounding = (
        residuals.T @ residuals,
        values.size * (TOLERANCE * np.abs(values).max()) ** 2,
    )
    found, sizes = {}, members.sum(axis=0)
    influence = residuals / np.sqrt(sizes * (sizes - 1).clip(1))[groups, None]
    for effect in model.effects:
        inner, outer = (
            model.within.contrasts(effect.within),
            model.between.contrasts(effect.between),
        )
        scores, estimate = residuals @ inner, outer.T @ means @ inner
        df1, df2, error = estimate.size, df * inner.shape[1], np.sum(scores**2)
        across, along = model.between.weights(effect.between), model.within.weights(effect.within)
        difference = float(across @ means @ along)
        if error <= rounding:
            found[effect] = Ratio(np.nan, df1, df2, np.nan, difference, np.nan)
            continue
        explained = np.sum(estimate * np.linalg.solve(outer.T @ spread @ outer, estimate))
        own = on_contrasts(influence, members, outer, inner)
        found[effect] = Ratio(
            explained / df1 / (error / df2),
            df1,
            df2,
            greenhouse_geisser(inner.T @ scatter @ inner),
            difference,
            np.sqrt(across @ spread @ across * (along @ along) * error / df2),
            box(estimate.ravel(), own, members, sizes - 1) if has_spread else None,
        )
    return found


def greenhouse_geisser(covariance: Floats) -> float:
    """Return ε, from the covariance of orthonormal contrasts or any multiple of it."""
    if (size := len(covariance)) == 1:
        return 1.0
    return max(1 / size, float(np.trace(covariance) ** 2 / (size * np.sum(covariance**2))))
