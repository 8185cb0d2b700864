"""A recording at another sampling rate."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from evokelet.core.arrays import Floats

Segments = Sequence[tuple[int, int]]


def resample(x: Floats, sfreq_hz: float, new_hz: float) -> Floats:
    """Resample the last axis, keeping the first sample's time."""
    if sfreq_hz == new_hz:
        return x
    from scipy.signal import resample_poly

    ratio = Fraction(new_hz / sfreq_hz).limit_denominator(100_000)
    level = x.mean(axis=-1, keepdims=True)  # an offset would leak through the filter as a ripple
    moved = resample_poly(x - level, ratio.numerator, ratio.denominator, axis=-1, padtype="edge")
    return np.asarray(moved + level)


def scaled(segments: Segments, ratio: float) -> list[tuple[int, int]]:
    """Return the segments' places at `ratio` times the sampling rate."""
    return [(round(start * ratio), round(stop * ratio)) for start, stop in segments]


def by_segment(data: Floats, segments: Segments, sfreq_hz: float, new_hz: float) -> Floats:
    """Resample channels × samples, each gapless segment on its own. Gaps come out as zeros."""
    ratio = new_hz / sfreq_hz
    moved = np.zeros((len(data), round(data.shape[1] * ratio)), data.dtype)
    for (start, stop), (first, last) in zip(segments, scaled(segments, ratio), strict=True):
        one = resample(data[:, start:stop], sfreq_hz, new_hz)
        moved[:, first:last] = np.pad(one, ((0, 0), (0, 2)), "edge")[:, : last - first]
    return moved
