"""Peak latencies and amplitudes of a transient response, and whether noise could give them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet import ties
from evokelet.analyses.measures.settings import Component
from evokelet.arrays import Floats, Row

FLAT_UV = 1e-6
FLIPS = 1024
FEWEST_TO_FLIP = 5
"""With fewer independent trials, no p-value could fall below 0.05."""

NEAR_MS, FAR_MS = 30.0, 80.0
"""A larger wave this near a window is reported; one this far, if it is twice as large."""

Window = tuple[float, float]


@dataclass(frozen=True)
class Resampled:
    """An average with its bootstrap replicas and its sign-flipped ones; there may be none."""

    trace: Floats
    replicas: Floats
    flipped: Floats
    sfreq_hz: float


def find_peak(
    traces: Floats, sfreq_hz: float, window_ms: Window, positive: bool
) -> tuple[Floats, Floats]:
    """Return the latency in ms and the amplitude of each trace's largest true local extremum.

    Both are NaN where the window holds none; its edge is never taken for a peak. A parabola
    through three samples places the peak between them.
    """
    traces, sign = np.atleast_2d(traces), 1 if positive else -1
    first = max(1, math.ceil(window_ms[0] * sfreq_hz / 1000 - 1e-9))
    last = min(traces.shape[1] - 2, math.floor(window_ms[1] * sfreq_hz / 1000 + 1e-9))
    if last < first:
        return np.full(len(traces), np.nan), np.full(len(traces), np.nan)
    y = sign * traces[:, first - 1 : last + 2]
    steps, least = np.diff(y), ties.TOLERANCE * np.abs(y).max(axis=1, keepdims=True)
    is_peak = (steps[:, :-1] > least) & (steps[:, 1:] <= least)
    is_peak &= np.ptp(y, axis=1, keepdims=True) > FLAT_UV
    best = ties.argmax(np.where(is_peak, y[:, 1:-1], np.nan))
    left, top, right = (y[np.arange(len(y)), best + k] for k in range(3))
    shift = (left - right) / 2 / np.where(is_peak.any(axis=1), left - 2 * top + right, np.nan)
    return 1000 * (first + best + shift) / sfreq_hz, sign * (top - (left - right) * shift / 4)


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
        latency, amplitude, p = _tested(average, window_ms, positive)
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


def _tested(average: Resampled, window_ms: Window, positive: bool) -> tuple[float, float, float]:
    """Return a peak's latency, its amplitude, and the share of flipped averages with as large."""
    sign = 1 if positive else -1
    (latency,), (amplitude,) = find_peak(average.trace, average.sfreq_hz, window_ms, positive)
    if not len(average.flipped) or math.isnan(amplitude):
        return latency, amplitude, math.nan
    # A parabola adds under an eighth of the range, so most flipped averages need no search.
    first, last = (round(ms * average.sfreq_hz / 1000) for ms in window_ms)
    part = sign * average.flipped[:, max(first - 2, 0) : last + 3]
    may_reach = part.max(axis=1) + np.ptp(part, axis=1) / 7 >= sign * amplitude
    _, others = find_peak(average.flipped[may_reach], average.sfreq_hz, window_ms, positive)
    as_large = ties.at_least(sign * others, sign * amplitude).sum()
    return latency, amplitude, (1 + as_large) / (1 + len(average.flipped))


def larger_outside(
    average: Resampled, components: Sequence[Component], rows: list[Row]
) -> Iterator[tuple[str, float]]:
    """Yield each component with a larger, reliable wave just outside its window, and when that is.

    A wave that was taken for another component does not count.
    """
    plain = max(0.005, 1.5 / (1 + len(average.flipped)))
    taken = [row["latency_ms"] for row in rows if not row["p_peak"] >= 0.05]
    for row, (_, (start, stop), positive) in zip(rows, components, strict=True):
        sign = 1 if positive else -1
        own = 0.0 if row["p_peak"] >= 0.05 else max(np.nan_to_num(sign * row["amplitude_uv"]), 0)
        for margin, factor in ((NEAR_MS, 1), (FAR_MS, 2)):
            wider = (start - margin, stop + margin)
            (latency,), (size,) = find_peak(average.trace, average.sfreq_hz, wider, positive)
            is_new = not start <= latency <= stop and latency not in taken
            if (
                is_new
                and sign * size > factor * own
                and not _tested(average, wider, positive)[2] > plain
            ):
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
    blocks, replicas, flipped = len(means), means[:0], means[:0]
    if blocks >= 4:
        weights = rng.multinomial(blocks, np.full(blocks, 1 / blocks), count) * sizes
        replicas = weights @ means / weights.sum(axis=1, keepdims=True)
    if blocks >= FEWEST_TO_FLIP:
        if 2**blocks <= FLIPS:
            flips = np.arange(1, 2**blocks)[:, None] >> np.arange(blocks) & 1
        else:
            flips = rng.integers(2, size=(FLIPS - 1, blocks))
        flipped = ((1 - 2 * flips) * (sizes / sizes.sum())) @ means
    return Resampled(trace, replicas, flipped, sfreq_hz)
