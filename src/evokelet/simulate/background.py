"""Background EEG: dense sets of sinusoids with random phases (Krashenyi and Popov).

It is made by one inverse FFT over the whole recording. A few fixed sinusoids could lock to the
stimulus rate and never average out.
"""

import math
from collections.abc import Sequence

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.signal.fourier import slow_series

SizedBand = tuple[tuple[float, float], float]
"""A rhythm's band in Hz and its peak-to-peak size in µV."""


def amplitude_profile(hz: Floats, rhythms: Sequence[SizedBand]) -> Floats:
    """Return each sinusoid's amplitude: across each band a Gaussian, whose ±3 SD are the band."""
    power = np.zeros(hz.size)
    for (low, high), size_uv in rhythms:
        z = (hz - (low + high) / 2) / ((high - low) / 6)
        shape = np.exp(-np.minimum(z * z, 100)) * (np.abs(z) <= 3)
        if shape.any():
            power += shape / shape.sum() * (size_uv / (2 * math.sqrt(2))) ** 2
    return np.sqrt(2 * power)


def background(
    channels: int,
    samples: int,
    sfreq_hz: float,
    rhythms: Sequence[SizedBand],
    shared: float,
    rng: np.random.Generator,
) -> Floats:
    """Return channels × samples in µV. `shared` is the share of power common to all channels."""
    top_hz = max((band[1] for band, _ in rhythms), default=0.0)
    hz = np.fft.rfftfreq(samples, 1 / sfreq_hz)
    hz = hz[: np.searchsorted(hz, top_hz, side="right")]
    phases = np.exp(1j * rng.uniform(0, math.tau, (channels + 1, hz.size)))
    mixed = math.sqrt(shared) * phases[0] + math.sqrt(1 - shared) * phases[1:]
    return slow_series(mixed * amplitude_profile(hz, rhythms) * (samples / 2), samples)


def pink_with_alpha(
    channels: int,
    samples: int,
    sfreq_hz: float,
    pink_uv: float,
    alpha_uv: float,
    shared: float,
    rng: np.random.Generator,
) -> Floats:
    """Return channels × samples of Gaussian noise with the spectrum of resting EEG.

    Its power falls as 1/f from 0.1 Hz up, with `pink_uv` RMS in 1–40 Hz. On that stands an alpha
    peak of `alpha_uv` RMS, at a frequency drawn from 9–11 Hz and with an SD of 0.7 Hz.
    """
    hz = np.fft.rfftfreq(samples, 1 / sfreq_hz)
    peak = np.exp(-np.minimum(((hz - rng.uniform(9, 11)) / 0.7) ** 2 / 2, 100))
    density = pink_uv**2 / math.log(40) / np.maximum(hz, 0.1)
    density += alpha_uv**2 * peak / (0.7 * math.sqrt(math.tau))
    white = rng.normal(size=(channels + 1, hz.size, 2)).view(complex)[..., 0]
    mixed = math.sqrt(shared) * white[0] + math.sqrt(1 - shared) * white[1:]
    return np.fft.irfft(mixed * np.sqrt(density * (hz > 0) * sfreq_hz * samples) / 2, samples)
