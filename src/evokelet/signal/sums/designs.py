"""Copies of a single-flash response, one for each flash (Turovsky and colleagues, 2019)."""

import math

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.signal.fourier import delayed
from evokelet.signal.sums.settings import Fill, Timing


def flash_samples(period: float, template: int, epoch: int, fill: Fill, timing: Timing) -> Floats:
    """Return the flashes whose copies enter an epoch; all lengths are in samples.

    With `zero` fill these include the flashes before the epoch whose copies reach into it.
    """
    first = 1 - math.ceil(template / period - 1e-9) if fill == "zero" else 0
    flashes = np.arange(first, math.ceil(epoch / period - 1e-9))
    return flashes * float(period if timing == "exact" else math.floor(period + 1e-9))


def copies(vep: Floats, period: float, epoch: int, fill: Fill, timing: Timing) -> Floats:
    """Return flashes × `epoch` samples: the VEP at each flash, zero outside itself or repeated."""
    flashes = flash_samples(period, vep.size, epoch, fill, timing)
    starts = np.ceil(flashes - 1e-9).astype(int)
    fractions, which = np.unique(np.round(flashes - starts, 9), return_inverse=True)
    moved = delayed(vep, fractions)
    design = np.zeros((flashes.size, epoch))
    for row, start, k in zip(design, starts.tolist(), which, strict=True):
        repeats = range(start % vep.size - vep.size, epoch, vep.size)
        for at in repeats if fill == "cyclic" else [start]:
            row[max(at, 0) : at + vep.size] = moved[k, max(-at, 0) : epoch - at]
    return design
