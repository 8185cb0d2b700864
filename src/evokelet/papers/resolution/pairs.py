"""Which pairs of sinusoids a wavelet tells apart (Turovsky, Kurgalin and Maksimov).

A scalogram is the time mean of W². Away from the edges, that of A·sin(Bt) is exactly A²/2 times
the squared response of each scale at B, so it comes straight from the transform's filter bank.
"""

import math
from typing import Literal

import numpy as np
import pandas as pd

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError
from evokelet.papers.resolution.settings import MOST_POINTS
from evokelet.signal.wavelets.family import Wavelet
from evokelet.signal.wavelets.transform import check_plane

PAPER_OMEGAS = np.arange(1, 21) * 0.05
"""The paper's frequencies, in radians a sample."""


def scale_grid(wavelet: Wavelet, omegas: Floats) -> Ints:
    """Return whole scales from 1 to well past the slowest sinusoid's peak."""
    return np.arange(1, math.ceil(1.6 * wavelet.centre / omegas.min() - 1e-6) + 3)


def scalograms(wavelet: Wavelet, omegas: Floats, scales: Ints) -> Floats:
    """Return frequencies × scales for sinusoids of amplitude 1."""
    return np.asarray(wavelet.parts[0].gain(scales.astype(float), omegas).T ** 2 / 2)


def compare_pairs(
    wavelet: Wavelet,
    omegas: Floats,
    amplitudes: Floats,
    curve: Literal["envelope", "sum"] = "envelope",
) -> pd.DataFrame:
    """Try every pair of sinusoids; one row a pair.

    A pair is `resolved` if its curve has a local minimum between the two peaks. If not, it is
    `masked` where the same frequencies at equal amplitudes would be resolved, else `absorbed`.
    """
    if omegas.max() >= math.pi:
        raise InputError("`frequencies_hz` must be below half of `sfreq_hz`.")
    scales = scale_grid(wavelet, omegas)
    tone = np.repeat(np.arange(omegas.size), amplitudes.size)
    size = np.tile(amplitudes, omegas.size)
    check_plane(scales.size, tone.size * (tone.size - 1) // 2, MOST_POINTS)
    unit = scalograms(wavelet, omegas, scales)
    peaks = ties.argmax(unit)
    one, two = np.triu_indices(tone.size, 1)

    def lowest(first: Ints, second: Ints, size1: Floats, size2: Floats) -> Floats:
        """Return the scale of the deepest minimum between the peaks, or NaN."""
        a, b = unit[first] * size1[:, None] ** 2, unit[second] * size2[:, None] ** 2
        both = np.maximum(a, b) if curve == "envelope" else a + b
        inner = both[:, 1:-1]
        dips = ties.exceeds(both[:, :-2], inner) & ties.at_least(both[:, 2:], inner)
        at = np.arange(1, scales.size - 1)
        dips &= at > np.minimum(peaks[first], peaks[second])[:, None]
        dips &= at < np.maximum(peaks[first], peaks[second])[:, None]
        deepest = scales[1 + ties.argmin(np.where(dips, inner, np.nan))]
        return np.where(dips.any(axis=1), deepest, np.nan)

    crossing = lowest(tone[one], tone[two], size[one], size[two])
    when_equal = lowest(tone[one], tone[two], np.ones(one.size), np.ones(one.size))
    return pd.DataFrame(
        {
            "omega_1": omegas[tone[one]],
            "omega_2": omegas[tone[two]],
            "amplitude_1": size[one],
            "amplitude_2": size[two],
            "scale_1": scales[peaks[tone[one]]],
            "scale_2": scales[peaks[tone[two]]],
            "outcome": np.select(
                [np.isfinite(crossing), np.isfinite(when_equal)], ["resolved", "masked"], "absorbed"
            ),
            "crossing_scale": crossing,
        }
    )
