"""Delaying and interpolating a signal by its Fourier series."""

import math
from functools import cache

import numpy as np

from evokelet.core.arrays import Complexes, Floats

TAPS = 12
MAX_TURN = 0.45
"""Radians that a signal may turn between coarse samples, for interpolation to err by 1e-8."""


def delayed(x: Floats, delays: Floats) -> Floats:
    """Return delays × samples: one period `x`, moved later by each number of samples."""
    turn = np.exp(-1j * math.tau * np.outer(delays, np.fft.rfftfreq(x.size)))
    return np.fft.irfft(np.fft.rfft(x) * turn, x.size)


def coarse_step(top_omega: float, divisor_of: int) -> int:
    """Return the largest step, up to 32, that suits a signal of up to `top_omega` rad/sample."""
    steps = (step for step in range(32, 1, -1) if divisor_of % step == 0)
    return next((step for step in steps if step * top_omega <= MAX_TURN), 1)


@cache
def lagrange_weights(step: int) -> Floats:
    """Return step × taps: the weights that interpolate from coarse sample 0 towards sample 1.

    The first tap is `(TAPS - 1) // 2` coarse samples back.
    """
    knots = np.arange(TAPS) - (TAPS - 1) // 2
    others = ~np.eye(TAPS, dtype=bool)
    offsets = np.arange(step)[:, None, None] / step - knots
    spans = np.where(others, knots[:, None] - knots, 1)
    return np.asarray(np.where(others, offsets / spans, 1.0).prod(axis=2))


def slow_series(spectra: Complexes, samples: int) -> Floats:
    """Return `irfft(spectra, samples)` of each row; it is quick where the rows are short."""
    step = coarse_step(math.tau * spectra.shape[1] / samples, samples)
    coarse = np.fft.irfft(spectra / step, samples // step)
    if step == 1:
        return coarse
    series = np.empty((len(coarse), samples))
    for row, few in zip(series, coarse, strict=True):
        wrapped = np.pad(few, ((TAPS - 1) // 2, TAPS // 2), "wrap")
        windows = np.lib.stride_tricks.sliding_window_view(wrapped, TAPS)
        np.matmul(windows.copy(), lagrange_weights(step).T, out=row.reshape(-1, step))
    return series
