"""Fitting single-stimulus responses to some sequences' averages, and predicting the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints

CEILING_ALPHA = 0.01


@dataclass(frozen=True)
class SequenceAverage:
    """A span of one sequence: samples × channels of its average, from the sample `start` on.

    `scatter` is each channel's variance between the `count` repeats, summed over the samples.
    Averages of one `fold` are left out together.
    """

    start: int
    mean: Floats
    scatter: Floats
    count: int
    sequence: int
    fold: int

    @property
    def power(self) -> Floats:
        """Each channel's sum of squares, weighted by the repeats."""
        return np.asarray(self.count * np.sum(self.mean**2, axis=0))


@dataclass(frozen=True)
class CrossValidation:
    """Each average as the other folds predict it, and regressors × channels from all of them."""

    predicted: list[Floats]
    responses: Floats
    r2: Floats


def interval_classes(intervals: Ints) -> Ints:
    """Class each interval as short, middling or long: by the nearest of its thirds' medians."""
    centres = np.unique(np.quantile(intervals, (1 / 6, 1 / 2, 5 / 6), method="nearest"))
    return np.asarray(ties.argmin(np.abs(intervals[:, None] - centres)))


def cross_validated(
    averages: Sequence[SequenceAverage], design: Callable[[int], Floats], ridge: float
) -> CrossValidation:
    """Leave out each fold in turn. `design` gives a average's samples × regressors, by its number.

    The designs are made twice over and not kept, since together they can outgrow the recording.
    """

    def sums(numbers: Sequence[int]) -> tuple[Floats, Floats]:
        regressors = design(0).shape[1]
        gram, pull = np.zeros((regressors,) * 2), np.zeros((regressors, averages[0].mean.shape[1]))
        for k in numbers:
            x, average = design(k), averages[k]
            gram += average.count * (x.T @ x)
            pull += average.count * (x.T @ average.mean)
        return gram, pull

    def solved(gram: Floats, pull: Floats) -> Floats:
        penalty = ridge * np.trace(gram) / len(gram) + 1e-12
        return np.linalg.solve(gram + penalty * np.eye(len(gram)), pull)

    (gram, pull), predicted = sums(range(len(averages))), dict[int, Floats]()
    for fold in {average.fold for average in averages}:
        out = [k for k, average in enumerate(averages) if average.fold == fold]
        own_gram, own_pull = sums(out)
        responses = solved(gram - own_gram, pull - own_pull)
        predicted |= {k: design(k) @ responses for k in out}
    errors = [
        p.count * np.sum((p.mean - predicted[k]) ** 2, axis=0) for k, p in enumerate(averages)
    ]
    r2 = 1 - np.sum(errors, axis=0) / _powers(averages).sum(axis=0)
    return CrossValidation([predicted[k] for k in range(len(averages))], solved(gram, pull), r2)


def ceilings(averages: Sequence[SequenceAverage]) -> tuple[Floats, Floats]:
    """Return each channel's share of the averages' variance that repeats, twice.

    The second is NaN unless the averages agree that there is any, since it is to be divided by.
    """
    powers, scatters = _powers(averages), np.array([average.scatter for average in averages])
    ceiling, each = 1 - scatters.sum(axis=0) / powers.sum(axis=0), 1 - scatters / powers
    t = each.mean(axis=0) / (each.std(axis=0, ddof=1) + 1e-12) * np.sqrt(len(averages))
    is_there = (stdtr(len(averages) - 1, -t) < CEILING_ALPHA) & (ceiling > 0)
    return ceiling, np.where(is_there, ceiling, np.nan)


def _powers(averages: Sequence[SequenceAverage]) -> Floats:
    """Return averages × channels; NaN for a flat channel."""
    powers = np.array([average.power for average in averages])
    return np.where(powers.sum(axis=0) > 1e-12, powers + 1e-18, np.nan)
