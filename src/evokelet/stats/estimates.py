"""Means and differences with their intervals, for saying a result in words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from scipy import special

from evokelet.core.arrays import Bools, Floats
from evokelet.core.ties import TOLERANCE
from evokelet.stats.covariates import AdjustedMeans
from evokelet.stats.factorial import Crossing, Effect, Model
from evokelet.stats.settings import ALPHA, STATUS


@dataclass(frozen=True)
class Estimate:
    """A mean or a difference, with its 95% interval and p if the values allow them."""

    value: float
    low: float = np.nan
    high: float = np.nan
    p: float = np.nan


@dataclass(frozen=True)
class Comparison:
    """The levels of one factor, at fixed levels of some others.

    `counts` has the subjects of each level, or one number if they are the same people.
    `difference` is the first level minus the second, where there are two.
    """

    factor: str
    means: dict[str, Estimate]
    counts: tuple[int, ...]
    difference: Estimate | None
    at: dict[str, str] = field(default_factory=dict)


def welch(samples: Sequence[Floats], weights: Sequence[float]) -> Estimate:
    """Estimate a weighted sum of independent samples' means. Each has a variance of its own."""
    samples = [x[np.isfinite(x)] for x in samples]
    sizes = np.array([x.size for x in samples])
    if not sizes.all():
        return Estimate(np.nan)
    value = float(np.dot(weights, [x.mean() for x in samples]))
    if sizes.min() < 2:
        return Estimate(value)
    shares = np.square(weights) * np.array([x.var(ddof=1) for x in samples]) / sizes
    if (se := np.sqrt(shares.sum())) <= TOLERANCE * max(np.abs(x).max() for x in samples):
        return Estimate(value)
    df = se**4 / np.sum(shares**2 / (sizes - 1))
    half, p = se * special.stdtrit(df, 1 - ALPHA / 2), 2 * special.stdtr(df, -abs(value) / se)
    return Estimate(value, value - half, value + half, float(p))


def _mean(groups: Sequence[Floats]) -> Estimate:
    return welch(groups, [1 / len(groups)] * len(groups))


def paired(factor: str, sides: Mapping[str, Sequence[Floats]]) -> Comparison:
    """Compare levels within subjects, in those who have all. Each level has an array a group."""
    groups = [np.column_stack(own) for own in zip(*sides.values(), strict=True)]
    groups = [x[np.isfinite(x).all(axis=1)] for x in groups]
    means = {level: _mean([x[:, k] for x in groups]) for k, level in enumerate(sides)}
    difference = _mean([x[:, 0] - x[:, 1] for x in groups]) if len(sides) == 2 else None
    return Comparison(factor, means, (sum(map(len, groups)),), difference)


def independent(factor: str, sides: Mapping[str, Sequence[Floats]]) -> Comparison:
    """Compare levels between subjects. Each level has an array for each of its groups."""
    counts = tuple(int(sum(np.isfinite(x).sum() for x in own)) for own in sides.values())
    difference = None
    if len(sides) == 2:
        first, second = sides.values()
        weights = [1 / len(first)] * len(first) + [-1 / len(second)] * len(second)
        difference = welch([*first, *second], weights)
    return Comparison(factor, {k: _mean(own) for k, own in sides.items()}, counts, difference)


def simple_effects(model: Model, values: Floats, effect: Effect) -> Iterator[Comparison]:
    """Compare an effect's last factor, one within subjects if it can, at each level of its others.

    `status` is always the one compared. `values` is subjects × cells. Factors outside the effect
    are averaged, each level counting alike, in the subjects who have all the cells concerned.
    """
    factor = STATUS if STATUS in effect.between else (effect.within or effect.between)[-1]
    levels = dict(zip((*effect.within, *effect.between), model.levels(effect), strict=True))
    compared, compare = levels.pop(factor), paired if factor in effect.within else independent
    for own in product(*levels.values()):
        at, sides = dict(zip(levels, own, strict=True)), {}
        for level in compared:
            scores = values[:, _places(model.within, at | {factor: level})].mean(axis=1)
            groups = np.flatnonzero(_places(model.between, at | {factor: level}))
            sides[level] = [scores[model.groups == group] for group in groups]
        found = compare(factor, sides)
        found.at.update(at)
        yield found


def adjusted(model: Model, means: AdjustedMeans, found: Comparison) -> Comparison:
    """Return one of the `simple_effects` with the estimates of a model that has covariates."""
    weights = {}
    for level in found.means:
        at = found.at | {found.factor: level}
        chosen = np.outer(_places(model.between, at), _places(model.within, at))
        weights[level] = chosen / chosen.sum()
    difference = None
    if len(weights) == 2:
        difference = Estimate(*means.interval(np.subtract(*weights.values())))
    each = {level: Estimate(*means.interval(own)) for level, own in weights.items()}
    return replace(found, means=each, difference=difference)


def _places(crossing: Crossing, fixed: Mapping[str, str]) -> Bools:
    return np.array(
        [
            all(
                fixed.get(f, level) == level for f, level in zip(crossing.factors, own, strict=True)
            )
            for own in crossing.combinations
        ]
    )
