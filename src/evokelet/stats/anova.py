"""ANOVA of subjects who have every cell: between subjects, repeated-measures, or mixed.

Each effect within subjects is a least-squares model of the subjects' contrast scores. The sums of
squares are of type III, so that each group counts the same whatever its size.
"""

from typing import NamedTuple

import numpy as np
from statsmodels.regression.linear_model import OLS

from evokelet.arrays import Floats, Ints
from evokelet.stats.factorial import Effect, Model
from evokelet.ties import TOLERANCE


class Ratio(NamedTuple):
    """An effect's F, and its degrees of freedom before `epsilon` corrects them.

    `difference` is that of `Crossing.weights`, with its standard error. F is NaN if the values
    leave no error to test against. `unpooled_f` and its df2 give each group a variance of its own.
    """

    f: float
    df1: float
    df2: float
    epsilon: float
    difference: float
    difference_se: float
    unpooled_f: float = np.nan
    unpooled_df2: float = np.nan


def anova(model: Model, values: Floats, groups: Ints) -> dict[Effect, Ratio]:
    """Test every effect in subjects × cells, given each subject's place between subjects."""
    members = np.eye(len(model.between.places))[groups]
    fit = OLS(values, members, hasconst=True).fit()
    means = fit.params.reshape(-1, values.shape[1])
    residuals, spread, df = values - means[groups], fit.normalized_cov_params, fit.df_resid
    scatter, rounding = (
        residuals.T @ residuals,
        values.size * (TOLERANCE * np.abs(values).max()) ** 2,
    )
    found = {}
    for effect in model.effects:
        inner, outer = (
            model.within.contrasts(effect.within),
            model.between.contrasts(effect.between),
        )
        scores, estimate = residuals @ inner, outer.T @ means @ inner
        df1, df2, error = estimate.size, df * inner.shape[1], np.sum(scores**2)
        if error <= rounding:
            found[effect] = Ratio(np.nan, df1, df2, np.nan, np.nan, np.nan)
            continue
        explained = np.sum(estimate * np.linalg.solve(outer.T @ spread @ outer, estimate))
        across, along = model.between.weights(effect.between), model.within.weights(effect.within)
        f, sizes = explained / df1 / (error / df2), members.sum(axis=0)
        found[effect] = Ratio(
            f,
            df1,
            df2,
            greenhouse_geisser(inner.T @ scatter @ inner),
            float(across @ means @ along),
            np.sqrt(across @ spread @ across * (along @ along) * error / df2),
            *unpooled(f, df2, shares(outer, sizes), members.T @ (scores**2).sum(axis=1), sizes - 1),
        )
    return found


def shares(contrasts: Floats, sizes: Floats) -> Floats:
    """Return how much each group's variance weighs in the estimate of groups × contrasts."""
    scaled = contrasts / sizes[:, None]
    return np.diag(scaled @ np.linalg.solve(contrasts.T @ scaled, contrasts.T))


def unpooled(
    f: float, df2: float, weights: Floats, squares: Floats, expected: Floats
) -> tuple[float, float]:
    """Return Brown and Forsythe's F and its df2; with two groups, that is Welch's test.

    By group: its weight in the estimate, its squared residuals, and their sum were all alike.
    A group of one has no variance, and gives NaN.
    """
    own = expected / expected.sum()
    if own.min() < TOLERANCE:
        return np.nan, np.nan
    parts = weights / weights.sum() * squares / squares.sum() / own
    return float(f / parts.sum()), float(df2 * parts.sum() ** 2 / np.sum(parts**2 / own))


def greenhouse_geisser(covariance: Floats) -> float:
    """Return ε, from the covariance of orthonormal contrasts or any multiple of it."""
    if (size := len(covariance)) == 1:
        return 1.0
    return max(1 / size, float(np.trace(covariance) ** 2 / (size * np.sum(covariance**2))))
