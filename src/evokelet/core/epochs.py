"""Epochs: where they start, which are clean, their mean, and independent groups of them."""

from collections.abc import Sequence

import numpy as np

from evokelet.core.arrays import Bools, Floats, Ints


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


def peak_to_peak(x: Floats, starts: Ints, length: int) -> Floats:
    """Return the range of each epoch of one channel."""
    if not starts.size:
        return np.empty(0)
    # Epochs overlap, so the extremes are taken once for each span between their edges.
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
        count = max(1, min(-(-wanted // len(trains)), int(span / (1.5 * length))))
        edges = np.linspace(train[0], train[0] + span, count + 1)
        for k in range(count):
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
