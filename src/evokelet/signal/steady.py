"""Steady-state amplitude, phase and T²circ, at the true rate, on or off a Fourier bin.

Segments last a whole number of cycles and are not windowed. Phase is that of a cosine at the
stimulus. T²circ is from Victor and Mast.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from evokelet.core import epochs
from evokelet.core.arrays import Complexes, Floats, Ints, Row
from evokelet.core.events.trains import Train, mean_period
from evokelet.core.trials import Trials
from evokelet.signal.tails import f_tail

LEAST_PASSED = 0.1
"""Where the filters leave less of a harmonic than this, it cannot be restored."""


@dataclass(frozen=True)
class Harmonics:
    """Complex amplitudes in µV, channels × segments × harmonics, as they were before any filter.

    `passed` is the share of each harmonic that the filters left. `since_s` is the time from the
    start of its train to each segment's middle. `spans` is segments × their start and stop.
    """

    z: Complexes
    frequency_hz: Floats
    passed: Floats
    since_s: Floats
    rate_a_sample: float
    spans: Ints = field(default_factory=lambda: np.empty((0, 2), int))

    def shared(self, other: "Harmonics") -> float:
        """Return how many segments' worth of samples another condition has too."""
        (starts, stops), theirs = self.spans.T, other.spans
        overlaps = (np.minimum(stops, b) - np.maximum(starts, a) for a, b in theirs)
        lengths = np.diff(self.spans[0]).item() * np.diff(theirs[0]).item()
        return float(sum(some.clip(0).sum() for some in overlaps) / math.sqrt(lengths))


def harmonics(
    trials: Trials, trains: Sequence[Train], count: int, segment_s: float
) -> Harmonics | None:
    """Measure up to `count` harmonics in every clean segment; None if there is none."""
    if not (found := trials.clean_cycles(trains, segment_s)):
        return None
    signal, period, sfreq_hz = trials.signal, mean_period(trains), trials.signal.sfreq_hz
    starts, length, periods = found.starts, found.length, found.periods
    orders = np.arange(1, min(count + 1, math.ceil(period / 2)))
    z = at_multiples(signal.data_uv, starts, length, periods, orders)
    z *= np.exp(-1j * math.tau * np.outer((starts - found.anchors) / periods, orders))
    passed = signal.filters.passed(orders * sfreq_hz / period, sfreq_hz)
    return Harmonics(
        z * (1 / np.where(passed < LEAST_PASSED, np.nan, passed)),
        orders * signal.true_hz(trains[0].stimuli[0]) / period,
        passed,
        (found.since + length / 2) / sfreq_hz,
        1 / period,
        np.c_[starts, starts + length],
    )


def at_multiples(
    data: Floats, starts: Ints, length: int, periods: Floats, multiples: Floats | Ints
) -> Complexes:
    """Return channels × windows × multiples of complex amplitudes, each at its own period."""
    z = np.empty((len(data), starts.size, multiples.size), complex)
    for period in np.unique(periods):
        own, waves = periods == period, _waves(length, multiples / period)
        for k, x in enumerate(data):
            z[k, own] = _amplitudes(epochs.cut(x, starts[own], length), waves)
    return z


def fourier_components(x: Floats, sfreq_hz: float, hz: Floats) -> Complexes:
    """Return the complex amplitudes of the last axis at these frequencies."""
    return _amplitudes(x, _waves(x.shape[-1], hz / sfreq_hz))


def _waves(length: int, cycles_a_sample: Floats) -> Floats:
    turns = np.exp(-1j * math.tau * np.outer(np.arange(length), cycles_a_sample))
    return np.asarray(turns * (2 / length)).view(float)


def _amplitudes(x: Floats, waves: Floats) -> Complexes:
    return np.asarray((x - x.mean(axis=-1, keepdims=True, dtype=float)) @ waves).view(complex)


def locked_measures(z: Complexes) -> Row:
    """Measure one harmonic from its segments' complex amplitudes."""
    count, mean = z.size, z.mean()
    row: Row = {"amplitude_uv": float(np.abs(mean)), "segments": count}
    row |= dict.fromkeys(("phase_deg", "coherence", "t2circ", "p_t2circ", "confidence_radius_uv"))
    if not np.abs(z).max() > 1e-9:
        return row
    row["phase_deg"] = float(np.angle(mean, deg=True))
    if count < 2:
        return row
    scatter = np.sum(np.abs(z - mean) ** 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        t2 = float(count * (count - 1) * np.abs(mean) ** 2 / scatter)
        coherence = float(np.abs(np.mean(z / np.abs(z))))
    return row | {
        "coherence": coherence,
        "t2circ": t2,
        "p_t2circ": f_tail(t2, 1, count - 1),
        # The 95% point of F(2, 2M − 2).
        "confidence_radius_uv": math.sqrt((0.05 ** (-1 / (count - 1)) - 1) * scatter / count),
    }


def predicted_components(vep: Floats, sfreq_hz: float, rate_hz: float, hz: Floats) -> Complexes:
    """Return the complex amplitudes that equal-weight superposition of `vep` would give."""
    return np.asarray(fourier_components(vep, sfreq_hz, hz) * (rate_hz * vep.shape[-1] / sfreq_hz))


def against(measured: complex, predicted: complex) -> Row:
    """Return the gain and the phase lag of a measured harmonic against its prediction."""
    is_defined = abs(predicted) > 1e-9 and abs(measured) > 1e-9
    return {
        "predicted_uv": abs(predicted),
        "gain": abs(measured / predicted) if is_defined else None,
        "phase_lag_deg": float(np.angle(predicted / measured, deg=True)) if is_defined else None,
    }
