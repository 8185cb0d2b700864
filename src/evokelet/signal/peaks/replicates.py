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

LEAK = 4
"""How many cosine components to each side a rhythm reaches."""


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
        none = np.empty((0, trace.size))
        return Resampled(trace, none, none, none, sfreq_hz)

    def averages(common: Floats, apart: Floats) -> Floats:
        scale = (weights @ residual) / (apart @ weights) / number
        means = idct(common * np.sqrt(scale)[:, None], norm="ortho")
        levels = means[:, baseline].mean(axis=1, keepdims=True) if baseline.size else 0
        return np.asarray(means - levels)[:, kept]

    power = np.sum(parts**2, axis=0)
    groups = _groups(power)
    turns = rng.standard_normal((number, FLIPS - 1, groups.max() + 1))
    turns /= np.linalg.norm(turns, axis=0)
    common = np.sum([t[:, groups] * own for t, own in zip(turns, parts, strict=True)], axis=0)
    flipped = averages(common, np.maximum(power - common**2, 0))

    shape = max(count, NOISES), residual.size
    common, apart = rng.standard_normal(shape), rng.chisquare(number - 1, shape)
    unit = residual / (common**2 + apart)
    noises = averages(common * np.sqrt(unit), unit * apart)
    return Resampled(trace, trace + noises[:count], flipped, noises[:NOISES], sfreq_hz)


def _groups(power: Floats) -> Ints:
    """Number the components that turn together, from the strongest down.

    A rhythm such as alpha or the mains leaks into every second component near its own, so those
    are not independent. No rotation changes `power`, so the groups do not bias the test.
    """
    groups, count = np.full(power.size, -1), 0
    for k in np.argsort(-power, kind="stable").tolist():
        if groups[k] < 0:
            near = groups[max(k - LEAK, k % 2) : k + LEAK + 1 : 2]
            near[near < 0] = count
            count += 1
    return groups
