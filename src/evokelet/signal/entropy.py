"""Wavelet energy spectra and their entropies (Krotkikh and Kirichenko).

Level 1 is 40–80 Hz at the working rate of 160 Hz, and each further level an octave lower.
"""

from functools import lru_cache

import numpy as np
import pywt

from evokelet.core.arrays import Floats
from evokelet.core.filters import fast_length

WAVELET = "db5"
SFREQ_HZ = 160.0
LEVELS = 5
WINDOW = 80
"""Samples in the paper's 500 ms windows."""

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


def windows(x: Floats, length: int = WINDOW) -> Floats:
    """Cut the last axis into whole windows."""
    count = x.shape[-1] // length
    return x[..., : count * length].reshape(*x.shape[:-1], count, length)


def sliding_energies(x: Floats, levels: int = LEVELS, window: int = WINDOW) -> Floats:
    """Return samples × levels: each level's energy in a window centred on each sample.

    The whole signal is transformed without decimation. A db5 level delays each frequency by its
    own amount, so the levels are aligned by keeping their gains and dropping their phases. The
    window is a Hann one: under a flat window, a burst that fits inside gives a plateau and no peak.
    """
    pad = 16 * 2**levels
    length = 2**levels * fast_length(-(-(x.size + 2 * pad) // 2**levels))
    spectrum = np.fft.rfft(np.pad(x - x.mean(), (pad, length - x.size - pad), mode="reflect"))
    kernel = np.hanning(window + 1) / (window / 2)
    energies = []
    for gain in _level_gains(levels, length):
        detail = np.fft.irfft(spectrum * gain, length)
        energies.append(np.convolve(detail**2, kernel, "same")[pad : pad + x.size])
    return np.stack(energies, axis=-1)


@lru_cache(maxsize=4)
def _level_gains(levels: int, length: int) -> Floats:
    impulse = np.zeros(32 * 2**levels)
    impulse[impulse.size // 2] = 1
    echoes = [detail for _, detail in pywt.swt(impulse, WAVELET, levels)[::-1]]
    return np.abs(np.fft.rfft(echoes, length))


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


def band_labels(levels: int) -> list[str]:
    """Return each level's band in Hz."""
    return [f"{SFREQ_HZ / 2 ** (k + 2):.3g}–{SFREQ_HZ / 2 ** (k + 1):.3g}" for k in range(levels)]
