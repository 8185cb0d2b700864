"""The noise ceiling: the R² that the true waveform would reach against a noisy average.

The noise in an average is measured by ± averages, in which successive spans of the recording
get weights of alternating sign, through 1 to 10 whole cycles. The response cancels in each, and as
much noise is left as in the average itself. Two halves give one such estimate; these give up to 20.
The weights change smoothly, since a strong rhythm would leak in at every cut.
"""

import math

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.epochs import cut
from evokelet.core.filters import band_mask
from evokelet.signal.tails import f_tail

MOST_CYCLES = 10
REACH_HZ = 0.8
"""Weights that alternate at some rate see the noise that far from the harmonics."""


def noise_averages(x: Floats, starts: Ints, length: int, sfreq_hz: float, rate_hz: float) -> Floats:
    """Return ± averages × samples of one channel, whose epochs come at `rate_hz`."""
    near = max(2, int(REACH_HZ * starts.size / rate_hz))
    cycles = np.arange(1, min(MOST_CYCLES, near, (starts.size - 1) // 2) + 1)
    turns = math.tau * cycles[:, None] / starts.size
    angles, trials = turns * np.arange(starts.size), cut(x, starts, length).astype(float)
    sums = np.cos(angles) @ trials + 1j * (np.sin(angles) @ trials)
    # The weights go on changing within an epoch, so a sample has one weight in all that share it.
    sums *= np.exp(1j * turns * np.arange(length) * (rate_hz / sfreq_hz))
    return np.asarray(np.vstack([sums.real, sums.imag]) * (math.sqrt(2) / starts.size))


def noise_ceiling(
    mean: Floats, noise: Floats, sfreq_hz: float, band_hz: tuple[float, float]
) -> float:
    """Return the share of an average's power in a band that is not noise.

    A steady-state average has only a few harmonics in the band, so noise alone would often seem to
    hold a large share. The ceiling is therefore 0 unless the average stands out at p < 0.05.
    """
    mean, noise = band_mask(mean, sfreq_hz, band_hz), band_mask(noise, sfreq_hz, band_hz)
    power = mean @ mean
    if len(noise) < 4 or power < 1e-18:
        return math.nan
    products = noise @ noise.T
    level = np.trace(products) / len(noise)
    crossed = np.mean(products[np.triu_indices(len(noise), 1)] ** 2)
    if crossed < 1e-24 * power**2:
        return 1.0
    pairs = max(1, int(level**2 / crossed / 2))  # of degrees of freedom, after Satterthwaite
    is_there = f_tail(power / level, pairs, pairs * len(noise)) < 0.05
    absorbed = np.mean((noise @ mean) ** 2) / power  # by the gain, which a regression fits
    return float(1 - (level - absorbed) / power) if is_there else 0.0
