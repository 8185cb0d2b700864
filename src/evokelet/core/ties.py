"""Choices and comparisons that rounding cannot decide.

Values that are equal by arithmetic differ in their last bits, and differently on each processor.
Here values within `TOLERANCE` of each other, relative to their size, are equal, and the first of
equal values wins.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from evokelet.core.arrays import Bools, Floats

TOLERANCE = 1e-9


def argmax(x: ArrayLike, axis: int = -1) -> Any:
    """Return the first index of the largest value. NaN is passed over; all NaN gives 0."""
    values = np.asarray(x, float)
    highest = np.fmax.reduce(values, axis=axis, keepdims=True)
    return (values >= highest - _slack(values, axis)).argmax(axis=axis)


def argmin(x: ArrayLike, axis: int = -1) -> Any:
    """Return the first index of the smallest value, as `argmax` does."""
    return argmax(-np.asarray(x, float), axis)


def exceeds(a: Any, b: Any) -> Any:
    """Return a > b, by more than rounding; false for NaN."""
    return a - b > TOLERANCE * np.minimum(abs(a), abs(b))


def at_least(a: Any, b: Any) -> Any:
    """Return a ≥ b, or equal but for rounding; false for NaN."""
    return a - b >= -TOLERANCE * np.minimum(abs(a), abs(b))


def nearest(x: ArrayLike) -> Any:
    """Round to whole numbers. What is a half but for rounding goes to the even one."""
    return np.round(np.round(np.asarray(x, float), 6)).astype(int)


def crests(x: Floats) -> Bools:
    """Mark the inner local maxima along the last axis. A level top counts once, at its start."""
    steps = np.diff(x)
    signs = np.where(np.abs(steps) > _slack(x, -1), np.sign(steps), 0)
    last = signs.shape[-1] - 1
    sloping = np.where(signs != 0, np.arange(last + 1), last)
    ahead = np.minimum.accumulate(sloping[..., ::-1], axis=-1)[..., ::-1]
    marks = np.zeros(x.shape, bool)
    marks[..., 1:-1] = (signs[..., :-1] > 0) & (np.take_along_axis(signs, ahead, -1)[..., 1:] < 0)
    return marks


def ranks(x: Floats, slack: float | None = None) -> Floats:
    """Rank finite values from 1 along the last axis. Equal values share their mean rank.

    Give the `slack` within which values are equal if they are differences of larger ones.
    """
    order = np.argsort(x, axis=-1)
    ordered = np.take_along_axis(x, order, -1)
    is_new = np.diff(ordered, prepend=-np.inf) > (_slack(x, -1) if slack is None else slack)
    starts = np.flatnonzero(is_new)
    sizes = np.diff(starts, append=x.size)
    means = np.repeat(starts % x.shape[-1] + (sizes + 1) / 2, sizes).reshape(x.shape)
    found = np.empty(x.shape)
    np.put_along_axis(found, order, means, -1)
    return found


def _slack(x: Floats, axis: int) -> Floats:
    size = np.abs(x).max(axis=axis, keepdims=True, where=np.isfinite(x), initial=0.0)
    return np.asarray(TOLERANCE * size)
