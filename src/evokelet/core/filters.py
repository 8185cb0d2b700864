"""The filters, none of which shifts phase: for drift, for mains noise, and for a band.

The drift is a penalised spline through the signal. Away from the ends, taking it off is a
third-order Butterworth high-pass run both ways. Unlike that filter it pads nothing, so an offset,
a ramp or a parabola leaves no trace even in a segment's first and last samples.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evokelet.core.arrays import Floats

ORDER = 3
KNOTS_PER_PERIOD = 8
CURVED_FROM = 1.0
"""Periods of the cut-off. A shorter segment loses only a line: a curve would be its response."""

NOTCH_WIDTH_HZ = 2.0
BLOCK = 2**20


@dataclass(frozen=True)
class Filters:
    """The filters that a recording went through."""

    highpass_hz: float | None = None
    notch_hz: float | None = None

    def lines_hz(self, sfreq_hz: float) -> list[float]:
        """Return the notches: the mains frequency and its next two harmonics."""
        return [hz for k in (1, 2, 3) if 0 < (hz := k * (self.notch_hz or 0)) < sfreq_hz / 2]

    def passed(self, hz: Floats, sfreq_hz: float) -> Floats:
        """Return the share of a sinusoid's amplitude that is left. Its phase is kept."""
        gain = drift_passed(hz, self.highpass_hz) if self.highpass_hz else np.ones(np.shape(hz))
        angle = math.tau * np.asarray(hz) / sfreq_hz
        width = (math.tan(math.pi * NOTCH_WIDTH_HZ / sfreq_hz) * np.sin(angle)) ** 2
        for line_hz in self.lines_hz(sfreq_hz):
            away = (np.cos(angle) - math.cos(math.tau * line_hz / sfreq_hz)) ** 2
            gain = gain * away / (away + width)
        return gain


def drift_passed(hz: Floats, highpass_hz: float) -> Floats:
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


def notch(
    data: Floats, sfreq_hz: float, segments: Sequence[tuple[int, int]], lines_hz: Sequence[float]
) -> None:
    """Take these frequencies off channels × samples in place, each segment on its own."""
    from scipy.signal import iirnotch, sosfiltfilt

    sections = [np.r_[iirnotch(hz, hz / NOTCH_WIDTH_HZ, sfreq_hz)] for hz in lines_hz]
    for start, stop in segments:
        pad = min(stop - start - 1, round(sfreq_hz))
        for row in data:
            row[start:stop] = sosfiltfilt(sections, row[start:stop], padlen=pad)


def filtered(
    x: Floats,
    sfreq_hz: float,
    segments: Sequence[tuple[int, int]],
    band_hz: tuple[float, float] | None,
) -> Floats:
    """Band-pass one channel, each segment on its own, with zeros between; or leave it as it is."""
    if not band_hz:
        return x
    copy = np.zeros(x.size, np.float32)
    for start, stop in segments:
        copy[start:stop] = band_pass(x[start:stop], sfreq_hz, band_hz)
    return copy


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
