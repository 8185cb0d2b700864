"""The inverse transform of each region of a plane, by the double sum over scales and samples.

The shortcut that sums over scales alone needs an even wavelet, and `wave` is odd.
"""

import math
from functools import lru_cache

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.signal.wavelets.bank import passed_frequencies
from evokelet.signal.wavelets.family import RealWavelet
from evokelet.signal.wavelets.jit import kernel

NEGLIGIBLE = 1e-7
"""Coefficients below this share of the largest are skipped."""

WEAKEST_RESPONSE = 1e-3
"""Where the bank's summed response is below this share of its peak, it is not made up for."""


def region_spectra(
    plane: Floats, owner: Ints, regions: int, scales: Ints, part: RealWavelet, length: int
) -> Floats:
    """Return the spectrum of each region's inverse: regions × (real, imaginary) × bins.

    `owner` gives the region of each point of `plane`, or −1. The spectra are on an FFT of
    `length` and still need `equaliser`.
    """
    gains = _gains(scales, part, length)
    weighted = np.concatenate([gain / float(a) ** 2 for gain, a in zip(gains, scales, strict=True)])
    starts = np.cumsum([0, *(gain.size for gain in gains)])
    spectra = np.zeros((regions, 2, gains[0].size))
    least = NEGLIGIBLE * max(float(plane.max()), -float(plane.min()))
    _accumulate(plane, owner, weighted, starts, math.tau / length, least, spectra)
    return spectra


def equaliser(scales: Ints, part: RealWavelet, length: int) -> Floats:
    """Return one over the bank's summed response, for each bin that the bank passes."""
    gains = _gains(scales, part, length)
    total = np.zeros(gains[0].size)
    for gain, scale in zip(gains, scales, strict=True):
        total[: gain.size] += (gain / scale) ** 2
    return np.asarray(1 / np.maximum(total, WEAKEST_RESPONSE * total.max()))


def _gains(scales: Ints, part: RealWavelet, length: int) -> list[Floats]:
    return _cached_gains(tuple(scales.tolist()), part, length)


@lru_cache(maxsize=2)
def _cached_gains(scales: tuple[int, ...], part: RealWavelet, length: int) -> list[Floats]:
    return [
        part.gain(np.array([float(a)]), passed_frequencies(part, float(a), length))[0]
        for a in scales
    ]


@kernel
def _accumulate(
    plane: Floats,
    owner: Ints,
    gains: Floats,
    starts: Ints,
    step: float,
    least: float,
    spectra: Floats,
) -> None:
    """Add each span of each column, filtered and moved to its sample, to its region."""
    scales, samples = plane.shape
    bins = spectra.shape[2]
    turn_real, turn_imag = np.cos(step * np.arange(bins)), -np.sin(step * np.arange(bins))
    real, imag = np.ones(bins), np.zeros(bins)
    span = np.zeros(bins)
    for b in range(samples):
        used = 0
        for a in range(scales):
            region, value = owner[a, b], plane[a, b]
            if region >= 0 and abs(value) > least:
                gain = gains[starts[a] : starts[a + 1]]
                used = max(used, gain.size)
                for k in range(gain.size):
                    span[k] += value * gain[k]
            if used and (a == scales - 1 or owner[a + 1, b] != region):
                for k in range(used):
                    spectra[region, 0, k] += span[k] * real[k]
                    spectra[region, 1, k] += span[k] * imag[k]
                    span[k] = 0.0
                used = 0
        for k in range(bins):
            real[k], imag[k] = (
                real[k] * turn_real[k] - imag[k] * turn_imag[k],
                real[k] * turn_imag[k] + imag[k] * turn_real[k],
            )
