"""Regressing a steady-state response on copies of the single-flash response."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.signal.sums.designs import copies
from evokelet.signal.sums.settings import Fill, SumModel, Timing, Weights

RANK_CUT = 1e-9
STRONG = 1e-8
WEIGHTS: tuple[Weights, ...] = ("equal", "fitted")
FILLS: tuple[Fill, ...] = ("zero", "cyclic")
TIMINGS: tuple[Timing, ...] = ("exact", "truncated")


@dataclass(frozen=True)
class Regression:
    """The fitted values, and the adjusted R² by the design's rank; NaN for a flat response."""

    fitted: Floats
    adj_r2: float
    rank: int
    weights: Floats


def regress(y: Floats, design: Floats, weights: Weights) -> Regression:
    """Fit `y` with an intercept on the rows of `design`, or on their sum if weights are `equal`.

    Cyclic designs are rank-deficient, so this is the minimum-norm solution.
    """
    rows = design.sum(axis=0, keepdims=True) if weights == "equal" else design
    rows, centred = rows - rows.mean(axis=1, keepdims=True), y - y.mean()
    fitted: Floats = np.zeros(y.size)
    solution: Floats = np.zeros(len(rows))
    rank = 0
    # Copies can cancel in the sum; what is left of them then is rounding, not a regressor.
    if np.linalg.norm(rows) > RANK_CUT * np.linalg.norm(design):
        solution, rank = _least_squares(rows, centred)
        fitted = solution @ rows
    total, left = float(centred @ centred), float(np.sum((centred - fitted) ** 2))
    adj_r2 = math.nan
    if total > 1e-18 * y.size and y.size > rank + 1:
        adj_r2 = 1 - left / total * (y.size - 1) / (y.size - rank - 1)
    return Regression(fitted + y.mean(), adj_r2, rank, solution)


def _least_squares(rows: Floats, y: Floats) -> tuple[Floats, int]:
    """Return the minimum-norm weights and the rank.

    The normal equations are several times quicker than an SVD, but blind to weak directions. So
    they are used only where each weak direction, measured on the rows, proves to be below the cut.
    """
    power, axes = np.linalg.eigh(rows @ rows.T)
    is_strong = power > STRONG * power[-1]
    if np.linalg.norm(axes[:, ~is_strong].T @ rows) > RANK_CUT * math.sqrt(power[-1]):
        solution, _, rank, _ = np.linalg.lstsq(rows.T, y, rcond=RANK_CUT)
        return solution, int(rank)
    axes = axes[:, is_strong]
    return axes @ (rows @ y @ axes / power[is_strong]), axes.shape[1]


def all_fits(ssvep: Floats, vep: Floats, period: float) -> dict[SumModel, Regression]:
    """Fit every combination of weights, fill and timing."""
    found: dict[SumModel, Regression] = {}
    for fill in FILLS:
        fits: dict[Weights, Regression] = {}
        for timing in TIMINGS:
            if not fits or period != math.floor(period):  # a whole period has only one timing
                design = copies(vep, period, ssvep.size, fill, timing)
                fits = {weights: regress(ssvep, design, weights) for weights in WEIGHTS}
            found |= {SumModel(weights=w, fill=fill, timing=timing): fit for w, fit in fits.items()}
    return found


def fit_rows(fits: Mapping[SumModel, Regression]) -> list[Row]:
    """Return a row for each fit."""
    return [vars(model) | {"adj_r2": fit.adj_r2, "rank": fit.rank} for model, fit in fits.items()]


def all_variants(ssvep: Floats, vep: Floats, period: float) -> list[Row]:
    """Return a row for every combination of weights, fill and timing."""
    return fit_rows(all_fits(ssvep, vep, period))
