"""Removing offset and drift from a continuous signal.

The drift is a penalised spline through the signal. Away from the ends, taking it off is a
third-order Butterworth high-pass run both ways. Unlike that filter it pads nothing, so an offset,
a ramp or a parabola leaves no trace even in a segment's first and last samples.
"""

import math
from collections.abc import Sequence

import numpy as np

from evokelet.core.arrays import Floats

ORDER = 3
KNOTS_PER_PERIOD = 8
CURVED_FROM = 1.0
"""Periods of the cut-off. A shorter segment loses only a line: a curve would be its response."""


def passed(hz: Floats, highpass_hz: float) -> Floats:
    """Return the share of a sinusoid's amplitude that is left; it is half at the cut-off."""
    return np.asarray(1 / (1 + (highpass_hz / np.maximum(hz, 1e-12)) ** (2 * ORDER)))


def remove_drift(
    data: Floats, sfreq_hz: float, segments: Sequence[tuple[int, int]], highpass_hz: float
) -> None:
    """Take the drift off channels × samples in place, each gapless segment on its own."""
    period = sfreq_hz / highpass_hz
    for start, stop in segments:
        x = data[:, start:stop]
        x -= x.mean(axis=1, keepdims=True, dtype=float).astype(x.dtype)
        if stop - start < max(CURVED_FROM * period, 2 * KNOTS_PER_PERIOD):
            x -= line_through(x)
        else:
            _remove_spline(x, period)


def line_through(x: Floats) -> Floats:
    """Return the least-squares line along the last axis."""
    t = np.arange(x.shape[-1]) - (x.shape[-1] - 1) / 2
    slope = (x @ t) / (t @ t or 1.0)
    return np.asarray(x.mean(axis=-1, keepdims=True) + slope[..., None] * t)


def _remove_spline(x: Floats, period: float) -> None:
    from scipy.linalg import solveh_banded

    step = max(1, int(period / KNOTS_PER_PERIOD))
    whole, rest = divmod(x.shape[1], step)
    spans = whole + 1  # the last one holds what is left over, which may be nothing
    u = (np.arange(step) + 0.5) / step
    basis = np.c_[(1 - u) ** 3, 3 * u**3 - 6 * u**2 + 4, 3 * (u + u**2 - u**3) + 1, u**3] / 6

    # At the cut-off the penalty equals the fit's own weight, which halves the amplitude there.
    turn = math.pi * step / period
    weight = step * (math.sin(turn) / turn) ** 8 / (2 * math.sin(turn)) ** (2 * ORDER)
    difference = np.diff(np.eye(ORDER + 1), ORDER)
    full, last = basis.T @ basis, basis[:rest].T @ basis[:rest]
    bands = np.zeros((4, spans + 3))
    for row, column in zip(*np.tril_indices(4), strict=True):
        band = bands[row - column, column : column + spans]
        band += weight * difference[row, 0] * difference[column, 0]
        band[:whole] += full[row, column]
        band[whole] += last[row, column]

    for channel in x:
        body, tail = channel[: whole * step].reshape(whole, step), channel[whole * step :]
        sums, right = np.vstack([body @ basis, tail @ basis[:rest]]), np.zeros(spans + 3)
        for k in range(4):
            right[k : k + spans] += sums[:, k]
        heights = solveh_banded(bands, right, lower=True)
        local = np.lib.stride_tricks.sliding_window_view(heights, 4)
        body -= local[:whole] @ basis.T
        tail -= basis[:rest] @ local[whole]
