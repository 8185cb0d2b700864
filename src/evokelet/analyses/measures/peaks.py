"""Peak latencies and amplitudes of a transient response, and whether noise could give them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evokelet import ties
from evokelet.analyses.measures.settings import Component
from evokelet.arrays import Bools, Floats, Row
from evokelet.stats.settings import ALPHA

FLAT_UV = 1e-6
FLIPS = 1024
FEWEST_TO_FLIP = 5
"""With fewer independent trials, no p-value could fall below 0.05."""

MANY_BLOCKS = 64
"""With so many, no flipped average ties with the true one, and single precision will do."""

NEAR_MS, FAR_MS = 30.0, 80.0
"""A larger wave this near a window is reported; one this far, if it is twice as large."""

Window = tuple[float, float]


@dataclass(frozen=True)
class Resampled:
    """An average with its bootstrap replicas and its sign-flipped ones; there may be none.

    The flipped averages are `signs @ shares`, which is worked out only where it is needed.
    """

    trace: Floats
    replicas: Floats
    signs: Floats
    shares: Floats
    sfreq_hz: float

    @cached_property
    def _flipped(self) -> tuple[Floats, Bools]:
        room = np.empty((self.trace.size, len(self.signs)), self.signs.dtype)
        return room, np.zeros(self.trace.size, bool)

    def as_large(self, window_ms: Window, amplitude: float, positive: bool) -> int:
        """Count the flipped averages that have a peak as large in a window."""
        flipped, is_known = self._flipped
        searched, sign = _searched(window_ms, self.sfreq_hz, is_known.size), 1 if positive else -1
        if (new := searched.start + np.flatnonzero(~is_known[searched])).size:
            flipped[new], is_known[new] = self.shares[:, new].T @ self.signs.T, True
        y = flipped[searched]
        if len(y) < 3:
            return 0
        # Few need a search: a top inside is a crest, and a parabola adds under 1/8 of the range.
        high, low, wanted = y.max(axis=0), y.min(axis=0), sign * amplitude
        top, ends = sign * (high if positive else low), sign * y[[0, -1]]
        is_sure = (top >= wanted) & (top - ends.max(axis=0) > FLAT_UV)
        _, heights = _highest(y.compress(~is_sure & (top + (high - low) / 7 >= wanted), 1), sign)
        return int(is_sure.sum() + ties.at_least(heights, wanted).sum())


def find_peak(
    traces: Floats, sfreq_hz: float, window_ms: Window, positive: bool
) -> tuple[Floats, Floats]:
    """Return the latency in ms and the amplitude of each trace's largest true local extremum.

    Both are NaN where the window holds none; its edge is never taken for a peak. A parabola
    through three samples places the peak between them.
    """
    traces, sign = np.atleast_2d(traces), 1 if positive else -1
    searched = _searched(window_ms, sfreq_hz, traces.shape[1])
    place, height = _highest(np.ascontiguousarray(traces[:, searched].T), sign)
    return 1000 * (searched.start + place) / sfreq_hz, sign * height


def _searched(window_ms: Window, sfreq_hz: float, samples: int) -> slice:
    """Return a window's samples with one more on each side."""
    inside = _inside(window_ms, sfreq_hz)
    start = max(0, inside.start - 1)
    return slice(start, max(start, min(samples, inside.stop + 1)))


def _highest(y: Floats, sign: int) -> tuple[Floats, Floats]:
    """Return the place and height of the highest crest in each column of `sign * y`."""
    count = y.shape[1]
    place, height = np.full((2, count), np.nan)
    if len(y) < 3 or not count:
        return place, height
    high, low = y.max(axis=0), y.min(axis=0)
    least = np.where(high - low > FLAT_UV, ties.TOLERANCE * np.maximum(high, -low), np.inf)
    rises = (y[1:] - y[:-1] if sign > 0 else y[:-1] - y[1:]) > least
    # Crests are few, so from here on only they are handled: by their place in the flattened array.
    flat, crests = y.ravel(), np.flatnonzero(rises[:-1] > rises[1:]) + count
    columns, tops = crests % count, sign * flat[crests]
    highest, first = np.full(count, -np.inf, tops.dtype), np.full(count, flat.size)
    np.maximum.at(highest, columns, tops)
    np.minimum.at(first, columns, np.where(tops >= (highest - least)[columns], crests, flat.size))
    best = first[has_one := first < flat.size]
    left, top, right = sign * flat[np.add.outer([-count, 0, count], best)].astype(float)
    shift = (left - right) / 2 / (left - 2 * top + right)
    place[has_one], height[has_one] = best // count + shift, top - (left - right) * shift / 4
    return place, height


def _inside(window_ms: Window, sfreq_hz: float) -> slice:
    first, last = (ms * sfreq_hz / 1000 for ms in window_ms)
    return slice(math.ceil(first - 1e-9), math.floor(last + 1e-9) + 1)


def window_mean(traces: Floats, sfreq_hz: float, window_ms: Window) -> Floats:
    """Return the mean in a window, ends included; NaN if the traces stop short of it."""
    inside = _inside(window_ms, sfreq_hz)
    if not inside.start < inside.stop <= traces.shape[-1]:
        return np.full(traces.shape[:-1], np.nan)
    return np.asarray(traces[..., inside].mean(axis=-1))


def area_latency(trace: Floats, sfreq_hz: float, window_ms: Window, positive: bool) -> float:
    """Return when the running area on the component's side of zero reaches half; NaN with none."""
    inside = _inside(window_ms, sfreq_hz)
    height = np.maximum(trace[inside] * (1 if positive else -1), 0)
    area = np.r_[0, np.cumsum(height[1:] + height[:-1])]
    if inside.stop > trace.size or area[-1] <= FLAT_UV:
        return math.nan
    k = int(np.searchsorted(area, area[-1] / 2))
    return (
        float(inside.start + k - (area[k] - area[-1] / 2) / (area[k] - area[k - 1]))
        * 1000
        / sfreq_hz
    )


def measure_peaks(average: Resampled, components: Sequence[Component]) -> list[Row]:
    """Measure each component of a baseline-corrected average.

    Peak-to-peak is from the component before, if that has the other sign.
    """
    rows: list[Row] = []
    previous, was_positive = np.nan, None
    for name, window_ms, positive in components:
        (latency,), (amplitude,) = find_peak(average.trace, average.sfreq_hz, window_ms, positive)
        p = math.nan
        if len(average.signs) and not math.isnan(amplitude):
            p = (1 + average.as_large(window_ms, amplitude, positive)) / (1 + len(average.signs))
        latencies, amplitudes = find_peak(average.replicas, average.sfreq_hz, window_ms, positive)
        again = np.isfinite(latencies) & np.isfinite(latency)
        enough = again.sum() > 1
        rows.append(
            {
                "component": name,
                "latency_ms": latency,
                "amplitude_uv": amplitude,
                "peak_to_peak_uv": abs(amplitude - previous) if was_positive != positive else None,
                "latency_se_ms": latencies[again].std(ddof=1) if enough else None,
                "amplitude_se_uv": amplitudes[again].std(ddof=1) if enough else None,
                "p_peak": p,
                "mean_uv": window_mean(average.trace, average.sfreq_hz, window_ms),
                "area_latency_ms": area_latency(
                    average.trace, average.sfreq_hz, window_ms, positive
                ),
            }
        )
        previous, was_positive = amplitude, positive
    return rows


def is_weak(peak: Row) -> bool:
    """Tell whether noise could give a peak. One that could not be tested is not weak."""
    return bool(ties.at_least(peak["p_peak"], ALPHA))


def larger_outside(
    average: Resampled, components: Sequence[Component], rows: list[Row]
) -> Iterator[tuple[str, float]]:
    """Yield each component with a larger, reliable wave just outside its window, and when that is.

    A wave that was taken for another component does not count.
    """
    most = max(0.005 * (1 + len(average.signs)), 1.5) - 1
    taken = [row["latency_ms"] for row in rows if not is_weak(row)]
    for row, (_, (start, stop), positive) in zip(rows, components, strict=True):
        sign = 1 if positive else -1
        own = 0.0 if is_weak(row) else max(np.nan_to_num(sign * row["amplitude_uv"]), 0)
        for margin, factor in ((NEAR_MS, 1), (FAR_MS, 2)):
            wider = (start - margin, stop + margin)
            (latency,), (size,) = find_peak(average.trace, average.sfreq_hz, wider, positive)
            is_new = not start <= latency <= stop and latency not in taken
            # The window itself is tried first, since it is known already and mostly settles it.
            reached = (average.as_large(ms, size, positive) for ms in ((start, stop), wider))
            if is_new and sign * size > factor * own and all(count <= most for count in reached):
                yield row["component"], latency
                break


def resampled(
    means: Floats,
    sizes: Floats,
    trace: Floats,
    sfreq_hz: float,
    count: int,
    rng: np.random.Generator,
) -> Resampled:
    """Resample independent blocks' means, of `sizes` epochs each, whose average is near `trace`."""
    blocks = len(means)
    replicas, flips = means[:0], np.empty((0, blocks), int)
    if blocks >= 4:
        weights = rng.multinomial(blocks, np.full(blocks, 1 / blocks), count) * sizes
        replicas = (means.T @ (weights / weights.sum(axis=1, keepdims=True)).T).T
    if blocks >= FEWEST_TO_FLIP:
        if 2**blocks <= FLIPS:
            flips = np.arange(1, 2**blocks)[:, None] >> np.arange(blocks) & 1
        else:
            flips = rng.integers(2, size=(FLIPS - 1, blocks), dtype=np.int32)
    # The signs are ±½ and the shares doubled, which saves a pass over the former.
    kind = np.float32 if blocks >= MANY_BLOCKS else np.float64
    shares = (means * (2 * sizes / sizes.sum())[:, None]).astype(kind)
    return Resampled(trace, replicas, np.subtract(0.5, flips, dtype=kind), shares, sfreq_hz)
