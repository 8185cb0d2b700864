"""Filtering and resampling by FFT. The tests hold these against scipy.signal."""

import math
from functools import cache, lru_cache

import numpy as np

from evokelet.core.arrays import Complexes, Floats

BLOCK = 2**20
TAPS = 12
MAX_TURN = 0.45
"""Radians that a signal may turn between coarse samples, for interpolation to err by 1e-8."""


def fast_length(least: int) -> int:
    """Return the smallest length from `least` up that has no prime factor above 5."""
    from scipy.fft import next_fast_len

    return int(next_fast_len(least, real=True))


def band_mask(x: Floats, sfreq_hz: float, band_hz: tuple[float, float]) -> Floats:
    """Keep the Fourier bins of the last axis that lie in a band above 0, its ends included."""
    hz = np.fft.rfftfreq(x.shape[-1], 1 / sfreq_hz)
    keep = (hz >= band_hz[0] - 1e-9) & (hz <= band_hz[1] + 1e-9)
    # With its level taken off, a flat signal comes out as zeros and not as rounding error.
    return np.fft.irfft(np.fft.rfft(x - x[..., :1]) * keep, x.shape[-1])


def band_pass(x: Floats, sfreq_hz: float, band_hz: tuple[float, float]) -> Floats:
    """Filter one signal with no phase shift, as a Butterworth filter run both ways does.

    The high-pass is of order 2 and the low-pass of order 4. The ends are mirrored. The gain is
    the analogue filter's, so unlike `sosfiltfilt`'s it is the same at every sampling rate.
    """
    pad = math.ceil(2 * sfreq_hz / band_hz[0])
    if pad > max(BLOCK, x.size):  # mirrored again and again it repeats, so one period is exact
        period = np.r_[x, x[-2:0:-1]] - x.mean(dtype=float)
        gain = _butterworth(period.size, band_hz[0] / sfreq_hz, band_hz[1] / sfreq_hz)
        return np.fft.irfft(np.fft.rfft(period) * gain, period.size)[: x.size].astype(x.dtype)
    block = max(BLOCK, 4 * pad)
    if x.size > block + 2 * pad:  # a long signal goes in overlapping blocks, to bound memory
        result = np.empty(x.size, x.dtype)
        for start in range(0, x.size, block):
            lead = min(pad, start)
            part = band_pass(x[start - lead : start + block + pad], sfreq_hz, band_hz)
            result[start : start + block] = part[lead : lead + block]
        return result
    length = fast_length(x.size + 2 * pad)
    padded = np.pad(x, (pad, length - x.size - pad), mode="reflect")
    padded -= x.mean(dtype=float)
    # With `norm`, NumPy stays in single precision where the signal is.
    spectrum = np.fft.rfft(padded, norm="ortho")
    spectrum *= _butterworth(length, band_hz[0] / sfreq_hz, band_hz[1] / sfreq_hz)
    return np.fft.irfft(spectrum, length, norm="ortho")[pad : pad + x.size]


@lru_cache(maxsize=4)
def _butterworth(length: int, low: float, high: float) -> Floats:
    cycles = np.fft.rfftfreq(length)
    above, below = np.square(np.square(cycles / low)), np.square(np.square(cycles / high))
    return np.asarray(above / (1 + above) / (1 + np.square(below)))


def delayed(x: Floats, delays: Floats) -> Floats:
    """Return delays × samples: one period `x`, moved later by each number of samples."""
    turn = np.exp(-1j * math.tau * np.outer(delays, np.fft.rfftfreq(x.size)))
    return np.fft.irfft(np.fft.rfft(x) * turn, x.size)


def band_limited(
    x: Floats, sfreq_hz: float, band_hz: tuple[float, float], new_hz: float, duration_s: float
) -> Floats:
    """Apply `band_mask` to the last axis and return `duration_s` of the result at `new_hz`."""
    samples, wanted = x.shape[-1], round(duration_s * new_hz)
    masked = band_mask(x, sfreq_hz, band_hz)
    if sfreq_hz == new_hz and samples == wanted:
        return masked
    # The masked signal is a short Fourier series, which can be read at any times. That is exact
    # even where the epoch is no whole number of samples at both rates.
    bins = np.arange(min(int(band_hz[1] * samples / sfreq_hz) + 2, samples // 2 + 1))
    weights = np.where((bins == 0) | (2 * bins == samples), 1, 2) / samples
    turns = np.outer(bins * (sfreq_hz / samples), np.arange(wanted) / new_hz)
    series = (np.fft.rfft(masked)[..., : bins.size] * weights) @ np.exp(1j * math.tau * turns)
    return np.ascontiguousarray(series.real)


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
