"""A bin against its neighbours: the field's scores, and p-values that hold their level.

A *neighbourhood* is the amplitudes round a term along the last axis, with the term in the middle
and NaN for each bin that is no noise.
"""

from typing import NamedTuple

import numpy as np

from evokelet.analyses.tagging.settings import Tagging
from evokelet.core.arrays import Floats, Ints
from evokelet.signal import snr

FARTHEST = 11
"""Bins. No test takes its noise from further away."""

FEWEST = 3
STEPS = 60
"""For each harmonic of a sum, on the grid that holds the sum's distribution."""

LEAST_P = 1e-12


class Scores(NamedTuple):
    """Amplitude less the noise's mean, amplitude over that mean, and the first over its SD."""

    corrected: Floats
    snr: Floats
    z: Floats


def reach(settings: Tagging) -> int:
    """Return the bins on each side of a neighbourhood."""
    return max(FARTHEST, settings.noise_bins[1])


def _distances(around: Floats) -> Ints:
    return np.asarray(np.abs(np.arange(around.shape[-1]) - around.shape[-1] // 2))


def scores(around: Floats, settings: Tagging) -> Scores:
    """Score the middle of each neighbourhood. With too few noise bins, the scores are NaN."""
    (near, far), distances = settings.noise_bins, _distances(around)
    noise = np.sort(around[..., (distances >= near) & (distances <= far)], axis=-1)  # NaN last
    ranks, cut = np.arange(noise.shape[-1]), int(settings.drop_extremes)
    kept = (ranks >= cut) & (ranks < np.isfinite(noise).sum(axis=-1, keepdims=True) - cut)
    count = np.where(kept.sum(axis=-1) >= FEWEST, kept.sum(axis=-1), np.nan)
    mean = noise.sum(axis=-1, where=kept) / count
    sd = np.sqrt(((noise - mean[..., None]) ** 2).sum(axis=-1, where=kept) / (count - 1))
    amplitude = around[..., around.shape[-1] // 2]
    corrected = amplitude - mean
    return Scores(
        corrected,
        amplitude / np.where(mean > 0, mean, np.nan),
        corrected / np.where(sd > 1e-6 * mean, sd, np.nan),
    )


def level_power(power: Floats, hz: Floats, bin_hz: float) -> tuple[Floats, Ints]:
    """Return the mean power of the bins near enough to be level with each term, and their number.

    `power` is channels × terms × neighbourhood. The bins are those that the SNR of `steady_state`
    would take, in pairs, so that the spectrum's slope cancels; failing those, the nearest pair.
    """
    distances = _distances(power)
    is_free = np.asarray(np.isfinite(power).any(axis=0))
    is_free &= is_free[:, ::-1] & (distances <= FARTHEST)
    is_free &= distances >= (2 if bin_hz <= snr.NARROW_HZ + 1e-6 else 1)
    nearest = np.where(is_free, distances, FARTHEST).min(axis=1)
    reach_hz = np.where(hz > snr.LEVEL_FROM_HZ + 1e-6, snr.REACH_SHARE * hz, snr.REACH_HZ)
    is_free &= distances <= np.maximum(reach_hz / bin_hz + 1e-6, nearest)[:, None]
    counts = is_free.sum(axis=1)
    mean = power.sum(axis=-1, where=is_free) / np.where(counts, counts, np.nan)
    return np.where(mean > 0, mean, np.nan), counts


def p_of_one(amplitude: Floats, noise_power: Floats, counts: Ints) -> Floats:
    """Return the tail of F(2, 2K) at a bin's power over the mean of K others."""
    return np.asarray(np.exp(-counts * np.log1p(amplitude**2 / noise_power / counts.clip(1))))


def p_of_sum(amplitudes: Floats, noise_powers: Floats, counts: Ints) -> float:
    """Return how often noise gives so large a sum of amplitudes, whatever its level at each.

    Given the total power of a bin and its K neighbours, the bin's share follows Beta(1, K). So each
    amplitude's distribution is known, and the sum's is their convolution.
    """
    if not amplitudes.size or not np.isfinite(amplitudes + noise_powers).all():
        return np.nan
    if amplitudes.size == 1:
        return float(p_of_one(amplitudes, noise_powers, counts)[0])
    most = np.sqrt(amplitudes**2 + counts * noise_powers)
    step = most.sum() / (STEPS * most.size)
    masses = np.ones(1)
    for top, count in zip(most / step, counts, strict=True):
        edges = (np.arange(int(top) + 3) - 0.5).clip(0, top) / top
        masses = np.convolve(masses, -np.diff((1 - edges**2) ** count))
    tails = np.cumsum(masses[::-1])[::-1]
    p = np.interp(amplitudes.sum() / step, np.arange(tails.size) - 0.5, tails)
    return float(np.clip(p, LEAST_P, 1))


def across_channels(p: Floats) -> Floats:
    """Return Holm's adjusted p-values along the first axis. NaN stays, and does not count."""
    order = np.argsort(p, axis=0)
    left = np.isfinite(p).sum(axis=0) - np.arange(len(p)).reshape(-1, *[1] * (p.ndim - 1))
    adjusted = np.empty(p.shape)
    rising = np.maximum.accumulate(np.take_along_axis(p, order, 0) * left, axis=0)
    np.put_along_axis(adjusted, order, np.minimum(rising, 1), 0)
    return adjusted
