"""The averages that a few replicates could also have given.

Two or three have too few signs to flip. But the cosine components of noise are nearly independent,
and with no response, any rotation of the replicates' values of one component is as likely as the
one that was seen. Each rotated average is scaled until the differences between its replicates are
as large as the true ones, so that a peak is held against those differences, as in a t-test.
"""

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.signal.peaks.picking import FLANK_MS
from evokelet.signal.peaks.resampling import FLIPS, NOISES, Resampled


def from_replicates(
    replicates: Floats,
    baseline: Ints,
    kept: slice,
    sfreq_hz: float,
    count: int,
    rng: np.random.Generator,
) -> Resampled:
    """Resample replicates × samples, each from its `baseline`, and return the samples `kept`."""
    from scipy.fft import dct, idct

    number = len(replicates)
    parts = dct(replicates[:, : kept.stop].astype(float), norm="ortho")
    residual = np.sum((parts - parts.mean(axis=0)) ** 2, axis=0)
    # A wave that is slower than a peak's two flanks adds ever less to its prominence.
    cycles = np.arange(residual.size) / (2 * residual.size) * sfreq_hz * FLANK_MS / 1000
    weights = np.sin(np.pi * np.minimum(cycles, 0.5)) ** 4
    trace = replicates.mean(axis=0)[kept]
    if not weights @ residual > 0:
        return Resampled(trace, *[np.empty((0, trace.size))] * 3, sfreq_hz)

    def rotated(power: Floats, draws: int) -> Floats:
        common = rng.standard_normal((draws, power.size))
        apart = rng.chisquare(number - 1, common.shape)
        unit = power / (common**2 + apart)
        scale = (weights @ residual) / ((unit * apart) @ weights)
        means = idct(common * np.sqrt(unit * scale[:, None] / number), norm="ortho")
        levels = means[:, baseline].mean(axis=1, keepdims=True) if baseline.size else 0
        return np.asarray(means - levels)[:, kept]

    noises = rotated(residual * number / (number - 1), max(count, NOISES))
    flipped = rotated(np.sum(parts**2, axis=0), FLIPS - 1)
    return Resampled(trace, trace + noises[:count], flipped, noises[:NOISES], sfreq_hz)
