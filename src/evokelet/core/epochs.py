"""Epochs: where they start, which are clean, their mean, and independent groups of them."""

from collections.abc import Iterable, Sequence

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Ints
from evokelet.core.events.trains import Train
from evokelet.signal.fourier import band_pass

REJECTION_BAND_HZ = (1.0, 40.0)
ROUGH_HZ = 500.0
SURE = 0.9
"""At `ROUGH_HZ` a range errs by a few per cent. Below this share of the limit, it is clean."""


def epoch_stimuli(
    trains: Sequence[Train], length: int, settle: float | None, back_to_back: bool = False
) -> Floats:
    """Return the flashes whose epochs of `length` samples cross no gap.

    In a steady-state train, `settle` samples are skipped first and no epoch crosses the train's
    end. With `back_to_back`, no two epochs overlap.
    """
    found: list[float] = []
    for train in trains:
        fits = ties.nearest(train.stimuli) + length <= train.segment[1]
        if settle is not None:
            fits &= train.stimuli >= train.onset + settle - 1e-6
            fits &= train.stimuli + length <= train.end + 1
        free = -np.inf
        for stimulus in train.stimuli[fits]:
            if stimulus >= free:
                found.append(stimulus)
                free = stimulus + length - 1.5 if back_to_back else free
    return np.array(found)


def surroundings(
    segments: Sequence[tuple[int, int]], starts: Ints, length: int, sfreq_hz: float
) -> list[tuple[int, int]]:
    """Return the parts of the segments that a filter needs to settle round these epochs."""
    margin, parts = round(4 * sfreq_hz), []
    for start, stop in segments:
        if (inside := starts[(starts >= start) & (starts < stop)]).size:
            parts.append(
                (max(start, inside.min() - margin), min(stop, inside.max() + length + margin))
            )
    return parts


def are_clean(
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


def filtered(
    x: Floats, sfreq_hz: float, segments: Sequence[tuple[int, int]], band_hz: tuple[float, float]
) -> Floats:
    """Band-pass one channel, each gapless segment on its own. Gaps come out as zeros."""
    copy = np.zeros(x.size, np.float32)
    for start, stop in segments:
        copy[start:stop] = band_pass(x[start:stop], sfreq_hz, band_hz)
    return copy


def peak_to_peak(x: Floats, starts: Ints, length: int) -> Floats:
    """Return the range of each epoch of one channel."""
    if not starts.size:
        return np.empty(0)
    # Epochs overlap, so the extremes are taken once for each stretch between their edges.
    edges = np.unique(np.r_[starts, starts + length])
    highs = np.maximum.reduceat(x[: edges[-1]], edges[:-1])
    lows = np.minimum.reduceat(x[: edges[-1]], edges[:-1])
    spans = np.searchsorted(edges, np.column_stack([starts, starts + length]).ravel())
    high = np.maximum.reduceat(np.r_[highs, 0], spans)[::2]
    return np.asarray(high - np.minimum.reduceat(np.r_[lows, 0], spans)[::2])


def mean_epoch(data: Floats, starts: Ints, length: int, weights: Floats | None = None) -> Floats:
    """Return the mean of the epochs along the last axis."""
    total = np.zeros((*data.shape[:-1], length))
    weights = np.ones(len(starts)) if weights is None else weights
    for start, weight in zip(starts, weights.tolist(), strict=True):
        epoch = data[..., start : start + length]
        total += epoch if weight == 1 else weight * epoch
    return np.asarray(total / weights.sum())


def cut(x: Floats, starts: Ints, length: int) -> Floats:
    """Return … × epochs × samples."""
    return np.lib.stride_tricks.sliding_window_view(x, length, axis=-1)[..., starts, :]


def _overlaps(starts: Ints, length: int) -> Bools:
    """Mark the epochs that share more than a rounding's worth with the one before."""
    return np.asarray(np.diff(starts, prepend=starts[0] - length) < 0.98 * length)


def independent_blocks(starts: Ints, length: int, wanted: int) -> list[Ints]:
    """Group ascending epochs so that no two groups share samples.

    Overlapping epochs share their noise, so splitting or resampling them one by one gives
    nonsense: on noise alone, odd and even epochs of a 14 Hz train correlate at −0.98. Separate
    trains are separate groups. If they are fewer than `wanted`, each is cut, and the epochs that
    straddle a cut are left out.
    """
    trains = np.split(starts, np.flatnonzero(~_overlaps(starts, length))[1:])
    if len(trains) >= wanted:
        return trains
    blocks = []
    for train in trains:
        span = int(train[-1] - train[0]) + length
        pieces = max(1, min(-(-wanted // len(trains)), int(span / (1.5 * length))))
        edges = np.linspace(train[0], train[0] + span, pieces + 1)
        for k in range(pieces):
            blocks.append(train[(train >= edges[k]) & (train + length <= edges[k + 1] + 0.5)])
    return [block for block in blocks if block.size]


def halves(starts: Ints, length: int) -> tuple[Ints, Ints] | None:
    """Return two independent halves of the epochs, or None where they are too few."""
    blocks = independent_blocks(starts, length, 2)
    if len(blocks) < 2:
        return None
    return np.concatenate(blocks[::2]), np.concatenate(blocks[1::2])


def correlation(one: Floats, other: Floats) -> float:
    """Return Pearson's r, or NaN if either is flat."""
    one, other = one - one.mean(), other - other.mean()
    size = float(np.linalg.norm(one) * np.linalg.norm(other))
    return float(one @ other) / size if size > 1e-18 else np.nan
