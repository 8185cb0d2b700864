"""Which windows of a signal are free of artefacts."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from evokelet.core.arrays import Bools, Floats, Ints
from evokelet.core.epochs import peak_to_peak, surroundings
from evokelet.core.errors import Remedy
from evokelet.core.filters import filtered
from evokelet.core.signal import Signal

MANY_CHANNELS = 8
REJECTION_BAND_HZ = (1.0, 40.0)
ROUGH_HZ = 500.0
SURE = 0.9
"""At `ROUGH_HZ` a range errs by a few per cent. Below this share of the limit, it is clean."""


def are_clean(signal: Signal, starts: Ints, length: int, reject_uv: float | None) -> Bools:
    """Mark the epochs that pass rejection on every channel that has a say in it."""
    watched = zip(signal.channels, signal.data_uv, strict=True)
    rows = [x for name, x in watched if not signal.derived.get(name)]
    clean = are_within(rows, signal.sfreq_hz, signal.segments, starts, length, reject_uv)
    if signal.rejected:
        # A shared first or last sample is only the rounding of a marker's time.
        firsts, stops = np.transpose(signal.rejected)
        begun = np.searchsorted(firsts, starts + length - 1)
        clean &= begun <= np.searchsorted(stops, starts + 1, "right")
    return clean


def blame(signal: Signal, starts: Ints, length: int, reject_uv: float | None) -> str:
    """Return sentences, each after a space, on what rejects these epochs."""
    text, lost = "", Counter[str]()
    if count := np.count_nonzero(~are_clean(signal, starts, length, None)):
        text = f" `cleaning.epochs` rejects {count} of them."
    for name, x in zip(signal.channels, signal.data_uv, strict=True):
        if len(signal.channels) >= MANY_CHANNELS and not signal.derived.get(name):
            own = are_within([x], signal.sfreq_hz, signal.segments, starts, length, reject_uv)
            lost[name] = int(np.count_nonzero(~own))
    if worst := [f"{name} ({count})" for name, count in lost.most_common(4) if count]:
        text += f" The channels that reject the most are {', '.join(worst)}."
    return text


def repairs(signal: Signal) -> list[Remedy]:
    """Return cleaning as a remedy for rejected epochs, where there are channels enough for it."""
    return [Remedy("cleaning")] * (len(signal.channels) >= MANY_CHANNELS and not signal.is_cleaned)


def are_within(
    data: Iterable[Floats],
    sfreq_hz: float,
    segments: Sequence[tuple[int, int]],
    starts: Ints,
    length: int,
    reject_uv: float | None,
) -> Bools:
    """Mark the epochs whose 1–40 Hz copy stays within `reject_uv` peak to peak on each channel."""
    clean = np.ones(starts.size, bool)
    if reject_uv is None or not starts.size:
        return clean
    whole = surroundings(segments, starts, length, sfreq_hz)
    for x in data:
        doubtful = clean & (_rough_range(x, sfreq_hz, whole, starts, length) > SURE * reject_uv)
        parts = surroundings(segments, starts[doubtful], length, sfreq_hz)
        copy = filtered(x, sfreq_hz, parts, REJECTION_BAND_HZ)
        clean[doubtful] = peak_to_peak(copy, starts[doubtful], length) <= reject_uv
    return clean


def _rough_range(
    x: Floats, sfreq_hz: float, parts: Sequence[tuple[int, int]], starts: Ints, length: int
) -> Floats:
    """Estimate each epoch's range at a lower rate; infinity where that would save nothing."""
    step = int(sfreq_hz / ROUGH_HZ)
    if step < 4:
        return np.full(starts.size, np.inf)
    means = x[: x.size // step * step].reshape(-1, step) @ np.full(step, 1 / step, x.dtype)
    means = np.pad(means, (0, 2), "edge")
    outer = [(start // step, -(-stop // step)) for start, stop in parts]
    copy = filtered(means, sfreq_hz / step, outer, REJECTION_BAND_HZ)
    return peak_to_peak(copy, starts // step, length // step + 2)
