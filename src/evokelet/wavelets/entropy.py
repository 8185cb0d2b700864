"""Wavelet energy spectra and their entropies (Krotkikh and Kirichenko).

Level 1 is 40–80 Hz at the working rate of 160 Hz, and each further level an octave lower.
"""

import numpy as np
import pywt

from evokelet.arrays import Floats

WAVELET = "db5"
SFREQ_HZ = 160.0
LEVELS = 5
PIECE = 80
"""Samples in the paper's 500 ms pieces."""

FLAT_POWER = 1e-14
RHYTHMS = ("gamma", "beta", "alpha", "theta", "delta", "1.25–2.5 Hz", "0.6–1.25 Hz")
"""The paper's names for the levels."""


def level_energies(x: Floats, levels: int = LEVELS) -> Floats:
    """Return the mean squared detail coefficient of each level, in place of the last axis."""
    energies, rest = [], x - x.mean(axis=-1, keepdims=True)
    for _ in range(levels):
        rest, detail = pywt.dwt(rest, WAVELET, mode="periodization", axis=-1)
        energies.append(np.mean(detail**2, axis=-1))
    return np.stack(energies, axis=-1)


def pieces(x: Floats, length: int = PIECE) -> Floats:
    """Cut the last axis into whole pieces."""
    count = x.shape[-1] // length
    return x[..., : count * length].reshape(*x.shape[:-1], count, length)


def sliding_energies(x: Floats, levels: int = LEVELS, window: int = PIECE) -> Floats:
    """Return samples × levels: each level's energy in a window centred on each sample.

    The whole signal is transformed without decimation. Each level lags by its own amount, so it
    is moved back by the centre of its response to an impulse.
    """
    pad = 16 * 2**levels
    padded = np.pad(x - x.mean(), (pad, pad + -x.size % 2**levels), mode="reflect")
    impulse = np.zeros(2 * pad)
    impulse[pad] = 1
    kernel = np.r_[0.5, np.ones(window - 1), 0.5] / window
    energies = []
    for detail, echo in zip(_details(padded, levels), _details(impulse, levels), strict=True):
        centre = round(float(np.average(np.arange(echo.size), weights=echo**2)))
        energies.append(np.convolve(detail**2, kernel, "same")[centre : centre + x.size])
    return np.stack(energies, axis=-1)


def _details(x: Floats, levels: int) -> list[Floats]:
    return [detail for _, detail in pywt.swt(x, WAVELET, levels)[::-1]]


def shares(energies: Floats) -> Floats:
    """Return each level's share of the energy; NaN for a flat signal."""
    total = energies.sum(axis=-1, keepdims=True)
    return np.asarray(energies / np.where(total > FLAT_POWER, total, np.nan))


def entropy(p: Floats) -> Floats:
    """Return WE = −Σ p ln p over the last axis."""
    return -relative_entropy(p, np.ones(p.shape[-1]))


def relative_entropy(p: Floats, q: Floats) -> Floats:
    """Return RWE = Σ p ln(p/q) over the last axis."""
    ratio = np.where(p > 0, p, 1.0) / np.where(q > 0, q, np.nan)
    return np.asarray(np.sum(p * np.log(ratio), axis=-1))
