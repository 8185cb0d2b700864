"""The tests of one subject's recording, on recordings with no response.

Each function takes cases × samples of noise at `sfreq`, treats every case as a channel that goes
the way of a study's, and returns whether each is called a response.
"""

import numpy as np
from signals import averaged, column, harmonics_of, peaks_of, responses, signal

from evokelet.core.conditions import Condition
from evokelet.core.filters import band_limited
from evokelet.papers.elements.maxima import Counts, across_channels, by_sample, by_stretch
from evokelet.papers.elements.settings import Elements
from evokelet.papers.synthesis.ceiling import noise_averages, noise_ceiling
from evokelet.signal.sliding import true_rate
from evokelet.signal.steady import Harmonics


def _train(noise, sfreq, rate_hz, train_s, trains=1):
    starts = 0.25 + (train_s + 0.5) * np.arange(trains)
    condition = Condition(marker=("go",), rate_hz=rate_hz, train_s=train_s)
    return signal(noise, {"go": starts}, sfreq), condition


def steady(noise, sfreq, rate_hz, train_s, trains=1):
    """Return the calls of SNR and of T²circ."""
    found = harmonics_of(
        *_train(noise, sfreq, rate_hz, train_s, trains), reject_uv=None, harmonics=1
    )
    return column(found, "p_snr") < 0.05, column(found, "p_t2circ") < 0.05


def sliding(noise, sfreq, rate_hz, train_s, amplitude_uv):
    """Here the null is a response at just the stated rate."""
    t = np.arange(noise.shape[1]) / sfreq
    noise = noise + amplitude_uv * np.cos(2 * np.pi * rate_hz * t)
    h = harmonics_of(*_train(noise, sfreq, rate_hz, train_s), reject_uv=None).harmonics
    each = (Harmonics(z[None], h.frequency_hz, h.passed, h.since_s, h.rate_a_sample) for z in h.z)
    return np.array([true_rate(one) is not None for one in each])


def _flashes(noise, sfreq, count, deconvolve, seed):
    rng = np.random.default_rng(seed)
    gaps = rng.uniform(0.3, 1.7, count) / 8 if deconvolve else np.full(count, 0.5)
    condition = Condition(marker=("f",), epoch_s=0.4, deconvolve=deconvolve)
    return signal(
        noise,
        {"f": rng.uniform(0.1, noise.shape[1] / sfreq - gaps.sum() - 0.5) + np.cumsum(gaps)},
        sfreq,
    ), condition


def peak(noise, sfreq, count, deconvolve=False, seed=0):
    """Return the calls of `p_peak` for the P100."""
    found = peaks_of(*_flashes(noise, sfreq, count, deconvolve, seed), reject_uv=None, bootstrap=20)
    return column(found, "p_peak", component="P100") < 0.05


def ceiling(noise, sfreq, rate_hz):
    """Return whether the noise ceiling of 100 epochs passes 0.5."""
    recording, condition = _train(noise, sfreq, rate_hz, 16)
    made = averaged(recording, condition, epochs=100, reject_uv=None)
    return np.array(
        [
            noise_ceiling(
                mean, noise_averages(x, made.used, made.length, sfreq, rate_hz), sfreq, (3, 20)
            )
            > 0.5
            for mean, x in zip(made.mean_uv, recording.data_uv, strict=True)
        ]
    )


def maxima(noise, sfreq, rate_hz, channels):
    """Here the null is one response in all of a subject's channels. Return both tests' calls."""
    x = noise + responses(noise.shape[1] / sfreq, np.arange(0.25, 26, 1 / rate_hz), sfreq)
    settings, calls = Elements(sfreq_hz=250), []
    for first in range(0, len(x) - channels + 1, channels):
        recording, condition = _train(x[first : first + channels], sfreq, rate_hz, 25)
        made = averaged(recording, condition, epochs=40, reject_uv=None)
        signals = band_limited(made.mean_uv, sfreq, settings.band_hz, 250, made.length_s)
        counts = Counts(by_sample(signals, settings), by_stretch(recording, made, settings))
        calls.append([row["p"] < 0.05 for row in across_channels(counts)])
    return np.array(calls).T
