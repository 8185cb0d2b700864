"""What the papers' claims read when there is no response.

A job that a claim depends on repeats its work on the same recordings with the response cancelled.
Those rows go into its result under `null_` and the table's name, and are never published.
"""

import math
from collections.abc import Mapping

import numpy as np

from evokelet.core import epochs
from evokelet.core.arrays import Floats, Ints, Row
from evokelet.core.evoked import Evoked, Limits
from evokelet.core.filters import band_limited, fast_length
from evokelet.core.signal import Signal

PREFIX = "null_"
OCCIPITAL = ("O1", "O2", "Oz")
FEWEST_TURNED = 8


def as_null(tables: Mapping[str, list[Row]]) -> dict[str, list[Row]]:
    """Return tables under their names as nulls."""
    return {PREFIX + name: rows for name, rows in tables.items()}


def flipped_mean(signal: Signal, average: Evoked) -> Floats | None:
    """Return channels × samples: an average with alternate independent blocks flipped in sign.

    The two signs weigh the same, so the response cancels even where the blocks differ in size.
    A ready-made average, a difference and a single short train give None.
    """
    if average.blocks_uv is not None and len(average.blocks_uv) > 1:
        one, other = (average.blocks_uv[k::2].mean(axis=0)[:, average.before :] for k in (0, 1))
        return np.asarray((one - other) / 2)
    used, length = average.used, average.length
    if not used.size or average.trials > used.size:
        return None
    if len(epochs.independent_blocks(used, length, 1)) == 1:
        return _turned_mean(signal.data_uv, used, length) if used.size >= FEWEST_TURNED else None
    halves = average.halves(signal)
    return None if halves is None else np.asarray((halves[0] - halves[1]) / 2)


def _turned_mean(data: Floats, starts: Ints, length: int) -> Floats:
    """Average one train with its spectrum shifted, so that each harmonic turns once through it.

    Averaging is a comb filter. This keeps the comb's width, which flipping half of the train would
    double: that noise is less periodic, and cyclic fits tell it from a real average of noise.
    """
    train, at = data[:, starts[0] : starts[-1] + length].astype(float), starts - starts[0]
    train -= train.mean(axis=1, keepdims=True)
    size = fast_length(train.shape[1])
    analytic = np.fft.ifft(2 * np.fft.rfft(train, size), size)
    # Upwards, so that no tooth of the comb falls on the slow noise just above 0 Hz.
    turns = np.exp(1j * math.tau * np.arange(at.size) / at.size)
    total = sum(turn * analytic[:, k : k + length] for k, turn in zip(at, turns, strict=True))
    within = np.exp(1j * math.tau * np.arange(length) / (at.size * np.diff(at).mean()))
    return np.asarray((total * within).real / at.size)


def flipped(
    signal: Signal, average: Evoked, limits: Limits, clock_ratio: float = 0.0
) -> Floats | None:
    """Return `flipped_mean` as `Evokeds.limited` returns an average."""
    if (mean := flipped_mean(signal, average)) is None:
        return None
    sfreq_hz = signal.sfreq_hz * (clock_ratio or average.clock_ratio)
    return band_limited(mean, sfreq_hz, limits.band_hz, limits.sfreq_hz, average.length_s)
