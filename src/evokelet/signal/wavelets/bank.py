"""A bank of wavelet filters, factorised so that a few filtered signals give every scale.

Neighbouring scales have nearly the same response. The 1,418 scales of the formation grid span
only about 50 dimensions, so the plane is ``mix @ (50 filtered signals)`` to rounding error.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.filters import fast_length
from evokelet.signal.wavelets.family import REACH, RealWavelet

RANK_CUT = 1e-11
MAX_BINS = 2048
MIN_SCALES = 64


@dataclass(frozen=True)
class Bank:
    """Responses (scales × bins) as the product of `mix` and `basis`, on an FFT of `length`."""

    part: RealWavelet
    length: int
    mix: Floats
    basis: Floats

    def filtered(self, x: Floats, stride: int = 1) -> Floats:
        """Return `x` through each basis filter, at every `stride`-th sample of one period."""
        spectrum = np.fft.rfft(x, self.length)[: self.basis.shape[1]]
        return np.fft.irfft(
            self.basis * (spectrum * (self.part.phase / stride)), self.length // stride
        )


def padded_length(samples: int, largest_scale: float) -> int:
    """Return an FFT length at which no wavelet wraps round onto the signal."""
    return 32 * fast_length(math.ceil((samples + REACH * largest_scale) / 32))


def passed_frequencies(part: RealWavelet, smallest_scale: float, length: int) -> Floats:
    """Return the FFT's frequencies, in radians a sample, up to the bank's cut-off."""
    bins = min(length // 2, int(part.cutoff(smallest_scale) * length / math.tau)) + 1
    return np.arange(bins) * (math.tau / length)


def spaced(scales: Floats, ratio: float) -> Ints:
    """Return the indices of ascending `scales` that lie about `ratio` apart, and both ends."""
    steps = math.ceil(math.log(scales[-1] / scales[0]) / math.log(ratio)) + 1
    targets = np.geomspace(scales[0], scales[-1], max(steps, 2))
    return np.unique(np.minimum(np.searchsorted(scales, targets), scales.size - 1))


def factorised(part: RealWavelet, scales: Floats, samples: int) -> Bank | None:
    """Return the bank, or None where filtering scale by scale is the cheaper way."""
    return _factorised(part, scales.astype(float).tobytes(), samples)


@lru_cache(maxsize=8)
def _factorised(part: RealWavelet, packed_scales: bytes, samples: int) -> Bank | None:
    scales = np.frombuffer(packed_scales)
    length = padded_length(samples, scales.max())
    omega = passed_frequencies(part, scales.min(), length)
    if omega.size > MAX_BINS or scales.size < MIN_SCALES:
        return None
    ordered = np.sort(scales)
    _, strength, rows = np.linalg.svd(
        part.gain(ordered[spaced(ordered, 1.01)], omega), full_matrices=False
    )
    basis = rows[strength > RANK_CUT * strength[0]]
    chunks = np.array_split(scales, math.ceil(scales.size / 256))
    return Bank(part, length, np.vstack([part.gain(c, omega) @ basis.T for c in chunks]), basis)
