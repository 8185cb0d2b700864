"""The continuous wavelet transform, exact to rounding error."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.signal.wavelets.bank import factorised, padded_length, passed_frequencies
from evokelet.signal.wavelets.family import RealWavelet, Wavelet, wavelet_named
from evokelet.signal.wavelets.settings import MAX_PLANE

MAX_SCALE = 50_000


def cwt(x: ArrayLike, scales: ArrayLike, wavelet: str = "morlet") -> NDArray[Any]:
    """Return W(a, b) = a^(-1/2) Σ_t x[t] ψ((t − b)/a), with `x` zero outside its ends.

    Parameters
    ----------
    x
        One signal, shape (samples,).
    scales
        Scales in samples, from 1 to 50,000. With ``morlet``, scale a is sfreq / a Hz.
    wavelet
        ``morlet``: cos(2πt) exp(−t²/2); ``morlet-complex``: exp(2πit) exp(−t²/2);
        ``wave``: −t exp(−t²/2).

    Returns
    -------
    ndarray, shape (scales, samples)
        Real, or complex for ``morlet-complex``.
    """
    signal, grid = checked(x, scales)
    return next(plane_tiles(signal, grid, wavelet_named(wavelet), signal.size))


def checked_signal(x: ArrayLike) -> Floats:
    """Return one finite, real signal as an array, or say what is wrong with it."""
    if np.iscomplexobj(x):
        raise InputError("The signal is complex. Pass its real part.")
    signal = np.asarray(x, dtype=float)
    if signal.ndim != 1 or signal.size == 0:
        raise InputError(f"The signal has shape {signal.shape}. Pass one channel's samples.")
    if not np.isfinite(signal).all():
        raise InputError("The signal holds NaN or infinity. Cut or fill those samples.")
    return signal


def checked(x: ArrayLike, scales: ArrayLike) -> tuple[Floats, Floats]:
    """Return the signal and the scales as arrays, or say what is wrong with them."""
    signal, grid = checked_signal(x), np.atleast_1d(np.asarray(scales, dtype=float))
    if grid.ndim != 1 or grid.size == 0 or not ((grid >= 1) & (grid <= MAX_SCALE)).all():
        raise InputError(
            f"Scales must be a list of numbers from 1 to {MAX_SCALE:,} samples. "
            "For lower frequencies, lower the sampling rate."
        )
    check_plane(grid.size, signal.size)
    return signal, grid


def check_plane(scales: int, samples: int, limit: int = MAX_PLANE) -> None:
    """Refuse a plane that is too large to compute."""
    if scales * samples > limit:
        raise InputError(
            f"{scales:,} scales × {samples:,} samples is past the limit of {limit:,} points. "
            "Use a narrower band, a shorter epoch or a lower sampling rate."
        )


def plane_tiles(x: Floats, scales: Floats, wavelet: Wavelet, width: int) -> Iterator[NDArray[Any]]:
    """Yield the plane from left to right, `width` samples at a time."""
    factors = [_factors(x, scales, part) for part in wavelet.parts]
    for start in range(0, x.size, width):
        columns = slice(start, min(start + width, x.size))
        parts = [
            rows[:, columns] if mix is None else mix @ rows[:, columns] for mix, rows in factors
        ]
        yield parts[0] if len(parts) == 1 else parts[0] + 1j * parts[1]


def _factors(x: Floats, scales: Floats, part: RealWavelet) -> tuple[Floats | None, Floats]:
    if bank := factorised(part, scales, x.size):
        return bank.mix, bank.filtered(x)
    length = padded_length(x.size, scales.max())
    return None, filter_each(np.fft.rfft(x, length), length, scales, part, x.size)


def filter_each(
    spectrum: NDArray[Any], length: int, scales: Floats, part: RealWavelet, samples: int
) -> Floats:
    """Return the first `samples` of the plane, from the spectrum of a padded signal."""
    plane = np.empty((scales.size, samples))
    step = max(1, min(32, 2**21 // length))
    for start in range(0, scales.size, step):
        some = scales[start : start + step]
        omega = passed_frequencies(part, some.min(), length)
        product = part.gain(some, omega) * (part.phase * spectrum[: omega.size])
        plane[start : start + step] = np.fft.irfft(product, length)[:, :samples]
    return plane
