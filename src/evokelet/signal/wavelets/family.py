"""The wavelets, and their frequency responses at whole or fractional scales.

The transform is W(a, b) = a^(-1/2) Σ_t x[t] ψ((t − b)/a), with a, b and t in samples. Each
wavelet here has a closed-form Fourier transform, so the response of the *sampled* wavelet is
known exactly: it is the sum of that transform over its aliases.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError, did_you_mean

REACH = 7.5
"""Standard deviations beyond which a wavelet's Gaussian, in time or frequency, is below 1e-12."""


@dataclass(frozen=True)
class RealWavelet:
    """A real wavelet: a Gaussian times a cosine, a sine or −t."""

    shape: Literal["cos", "sin", "slope"]
    omega0: float

    @property
    def phase(self) -> complex:
        """The constant factor that `gain` leaves out: 1 if the wavelet is even, i if odd."""
        return 1 if self.shape == "cos" else 1j

    def cutoff(self, scale: float) -> float:
        """Return the frequency, in radians a sample, above which this scale passes nothing."""
        return (self.omega0 + REACH) / scale

    def gain(self, scales: Floats, omega: Floats) -> Floats:
        """Return the real response, scales × frequencies, at `omega` in 0…π radians a sample."""
        aliases = int((self.cutoff(float(scales.min())) + math.pi) // math.tau)
        total = np.zeros((scales.size, omega.size))
        for turn in range(-aliases, aliases + 1):
            total += self._spectrum(np.outer(scales, omega + math.tau * turn))
        total *= np.sqrt(math.tau * scales)[:, None]
        return total

    def _spectrum(self, s: Floats) -> Floats:
        if self.shape == "slope":
            return -s * _gauss(s)
        sign = 1 if self.shape == "cos" else -1
        return (_gauss(s - self.omega0) + sign * _gauss(s + self.omega0)) / 2


def _gauss(s: Floats) -> Floats:
    # The cap keeps the far tails out of subnormal numbers, which are many times slower.
    return np.asarray(np.exp(-np.minimum(s * s, 400.0) / 2))


@dataclass(frozen=True)
class Wavelet:
    """A real part, an imaginary part if complex, and the centre frequency at scale 1."""

    parts: tuple[RealWavelet, ...]
    centre: float

    def frequency_hz(self, scales: Floats | Ints, sfreq_hz: float) -> Floats:
        """Convert scales to the frequencies at which the wavelet's spectrum peaks."""
        return np.asarray(self.centre * sfreq_hz / math.tau / scales)

    def scales_for(self, band_hz: tuple[float, float], sfreq_hz: float) -> Ints:
        """Return every whole scale from the top of the band to its bottom."""
        largest, smallest = ties.nearest(self.centre * sfreq_hz / math.tau / np.array(band_hz))
        return np.arange(max(smallest, 1), max(largest, 1) + 1)


def wavelet_named(name: str, omega0: float = math.tau) -> Wavelet:
    """Look up `morlet`, `morlet-complex` or `wave`."""
    known = {
        "morlet": Wavelet((RealWavelet("cos", omega0),), omega0),
        "morlet-complex": Wavelet((RealWavelet("cos", omega0), RealWavelet("sin", omega0)), omega0),
        "wave": Wavelet((RealWavelet("slope", 1.0),), 1.0),
    }
    if name not in known:
        raise InputError(
            f"There is no wavelet '{name}'.{did_you_mean(str(name), known)} "
            f"Choose from: {', '.join(known)}."
        )
    return known[name]
