"""The power at each harmonic over that of its neighbouring bins. It needs no phase locking.

The ratio follows an F distribution only where the spectrum is level across those bins. So the
windows are long, and the bins near: EEG's own rhythms are about a hertz wide.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core import epochs
from evokelet.core.arrays import Floats, Ints
from evokelet.core.events.trains import Train, mean_period
from evokelet.core.signal import Signal
from evokelet.signal.steady import LEAST_PASSED, at_multiples

NARROW_HZ = 0.2
"""Bins this narrow catch a response that wavers, so the two adjacent ones are no noise."""

REACH_HZ, REACH_SHARE, LEVEL_FROM_HZ = 0.65, 0.1, 14.0
"""Neighbours lie within so many hertz; above alpha, within such a share of the frequency."""

MAINS_HZ = (50.0, 60.0)


@dataclass(frozen=True)
class Windows:
    """Clean windows of one length and of whole cycles, with each one's period in samples."""

    starts: Ints
    periods: Floats
    cycles: int
    length: int


def is_mains(hz: float) -> bool:
    """Tell whether mains noise could pass for a response at a frequency."""
    return min(abs(hz - line) for line in MAINS_HZ) < 0.5


def long_windows(spans: Sequence[tuple[int, int, Train]], longest: float) -> Windows | None:
    """Tile the spans with the windows, of up to `longest` samples, that detect best."""
    if not spans:
        return None
    period = mean_period([train for *_, train in spans])
    rooms = np.array([stop - start for start, stop, _ in spans])
    options = np.unique(np.floor((np.minimum(rooms, longest) + 0.49) / period).astype(int))
    if not (options := options[options > 0]).size:
        return None
    # A window's length raises the ratio, and their number steadies it.
    counts = (rooms // np.round(options * period)[:, None]).sum(axis=1)
    cycles = int(options[np.argmax(options**2 * counts)])
    length = round(cycles * period)
    places = [(s, t.period) for a, b, t in spans for s in range(a, b - length + 1, length)]
    starts, periods = zip(*places, strict=True)
    return Windows(np.array(starts), np.array(periods), cycles, length)


def power_ratio(
    signal: Signal, windows: Windows, order: int, a_side: int, others_hz: Sequence[float]
) -> tuple[Floats, int]:
    """Return each channel's SNR at a harmonic, and the number of bins that gave the noise.

    `others_hz` are the rates of other stimuli that were shown at the time.
    """
    sfreq_hz = signal.sfreq_hz
    rate_hz = sfreq_hz / float(windows.periods.mean())
    bin_hz, hz = rate_hz / windows.cycles, order * rate_hz
    steps = np.arange(2 if bin_hz <= NARROW_HZ + 1e-6 else 1, windows.cycles)
    reach_hz = REACH_SHARE * hz if hz > LEVEL_FROM_HZ + 1e-6 else REACH_HZ
    steps = steps[(steps * bin_hz <= reach_hz + 1e-6) | (steps == 1)]
    # Bins go in pairs, so that the spectrum's slope cancels.
    pairs = hz + np.outer(steps, [-bin_hz, bin_hz])
    is_free = (pairs < sfreq_hz / 2) & (signal.filters.passed(pairs, sfreq_hz) >= LEAST_PASSED)
    for other_hz in (*others_hz, *MAINS_HZ):
        nearest = other_hz * np.round(pairs / other_hz).clip(1)
        is_free &= (np.abs(pairs - nearest) > 1.25 * bin_hz) | (np.abs(nearest - hz) < bin_hz / 2)
    probes = np.r_[hz, pairs[is_free.all(axis=1)][:a_side].ravel()]
    passed = signal.filters.passed(probes, sfreq_hz)
    if probes.size == 1 or passed[0] < LEAST_PASSED:
        return np.full(len(signal.channels), np.nan), 0
    z = at_multiples(
        signal.data_uv, windows.starts, windows.length, windows.periods, probes / rate_hz
    )
    power = np.mean(np.abs(z / passed) ** 2, axis=1)
    noise = power[:, 1:].mean(axis=1)
    return power[:, 0] / np.where(noise > 1e-18, noise, np.nan), probes.size - 1


def spectrum(signal: Signal, windows: Windows, top_hz: float) -> Floats:
    """Return the frequencies, and below them each channel's RMS amplitude over the windows."""
    hz = np.fft.rfftfreq(windows.length, 1 / signal.sfreq_hz)
    hz, rows = hz[hz <= top_hz], []
    for x in signal.data_uv:
        z = np.fft.rfft(epochs.cut(x, windows.starts, windows.length))[:, : hz.size]
        rows.append(2 * np.sqrt(np.mean(np.abs(z) ** 2, axis=0)) / windows.length)
    return np.vstack([hz, *rows])
