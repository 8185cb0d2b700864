"""Finding a response's components as a reader does: by prominence, and in their order.

A crest's prominence is its height above the higher of the troughs on its two sides, so a slow wave
beneath it hardly counts. All works on many traces at once, for the resampled averages.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints
from evokelet.signal.peaks.settings import RISE_MS, Component, main_of

FLAT_UV = 1e-6
FLANK_MS = 45.0
"""A peak's troughs are sought this far to each side, or half its window's width if that is more."""

LATE_FACTOR = 2.0
"""A wave past its window must be so many times as prominent as any inside: P200 is not a P100."""

Window = tuple[float, float]


@dataclass(frozen=True)
class Picks:
    """Components × traces.

    Where a window holds no local extremum, the latency is NaN, the prominence 0, and the amplitude
    the window's most extreme value.
    """

    latency_ms: Floats
    amplitude_uv: Floats
    prominence_uv: Floats
    peak_to_peak_uv: Floats


def pick_peaks(
    traces: Floats,
    sfreq_hz: float,
    components: Sequence[Component],
    late_factor: float = LATE_FACTOR,
) -> Picks:
    """Find the main component of each trace, and then the others outwards from it."""
    traces, main = np.atleast_2d(traces), main_of(components)
    found = np.full((4, len(components), len(traces)), np.nan)
    latency, amplitude, _, from_before = found
    found[:3, main] = most_prominent(traces, sfreq_hz, components[main], None, late_factor)
    most_ms = components[main].late_ms
    late_ms = np.minimum(np.fmax(latency[main] - components[main].window_ms[1], 0), most_ms)
    for k in (*range(main - 1, -1, -1), *range(main + 1, len(components))):
        one, inner = components[k], k + 1 if k < main else k - 1
        start, stop = (ms + late_ms for ms in one.window_ms)
        if k < main and _follows(one, components[inner]):
            # In a complex that may move, a wave follows its neighbour out of its own window.
            stop = np.where(latency[inner] > 0, np.minimum(stop + most_ms, latency[inner]), stop)
        elif k > main and _follows(components[inner], one):
            start = np.fmax(one.window_ms[0], latency[inner])
        found[:3, k] = most_prominent(traces, sfreq_hz, one, (start, stop))
    for k, (before, one) in enumerate(pairwise(components), 1):
        if before.is_positive != one.is_positive:
            from_before[k] = np.maximum(one.sign * (amplitude[k] - amplitude[k - 1]), 0)
    return Picks(*found)


def _follows(first: Component, second: Component) -> bool:
    """Tell whether two windows are of successive waves, and not two views of one span."""
    return first.is_positive != second.is_positive and first.window_ms[1] < second.window_ms[1]


def flank_ms(component: Component) -> float:
    """Return how far from a peak its troughs are sought."""
    start, stop = component.window_ms
    return max(FLANK_MS, (stop - start) / 2)


def most_prominent(
    traces: Floats,
    sfreq_hz: float,
    component: Component,
    within_ms: tuple[Floats, Floats] | None = None,
    late_factor: float = LATE_FACTOR,
) -> Floats:
    """Return the latency, amplitude and prominence of each trace's most prominent local extremum.

    It lies in the component's window, or up to `late_ms` past it, or else `within_ms`: a start and
    a stop for each trace. A parabola through three samples places it between them.
    """
    count, sign = len(traces), component.sign
    start_ms, stop_ms = within_ms or (np.full(count, ms) for ms in component.window_ms)
    first, last = np.ceil(start_ms * sfreq_hz / 1000 - 1e-9), stop_ms * sfreq_hz / 1000 + 1e-9
    latest = last + component.late_ms * sfreq_hz / 1000 * (within_ms is None)
    found = np.tile([[np.nan], [np.nan], [0.0]], count)
    if not count:
        return found
    flank = math.ceil(flank_ms(component) * sfreq_hz / 1000 - 1e-9)
    rows, at, prominence = _crests(traces, sign, first, latest, flank)
    if component.is_broad:
        begin = max(int(min(first.min(), component.window_ms[0] * sfreq_hz / 1000)) - flank, 0)
        lowest = np.minimum.accumulate(sign * traces[:, begin:], axis=1)
        prominence = sign * traces[rows, at] - lowest[rows, at - begin]
    past_ms = (at - last[rows]) * 1000 / sfreq_hz
    score = prominence / np.interp(past_ms, [0, RISE_MS], [1, late_factor])
    score[prominence <= FLAT_UV] = -1
    best = np.zeros(count)
    np.maximum.at(best, rows, score)
    equals = np.flatnonzero(score >= best[rows] * (1 - ties.TOLERANCE))
    chosen = equals[np.diff(rows[equals], prepend=-1) > 0]
    rows, at = rows[chosen], at[chosen]
    left, top, right = traces[rows, np.add.outer([-1, 0, 1], at)].astype(float)
    shift = (left - right) / 2 / (left - 2 * top + right)
    latency_ms, amplitude = 1000 * (at + shift) / sfreq_hz, top - (left - right) * shift / 4
    found[:, rows] = latency_ms, amplitude, prominence[chosen]

    bare, samples = np.flatnonzero(np.isnan(found[0])), np.arange(traces.shape[1])
    is_inside = (samples >= first[bare, None]) & (samples <= last[bare, None])
    extreme = np.max(sign * traces[bare], axis=1, where=is_inside, initial=-np.inf)
    found[1, bare] = np.where(np.isfinite(extreme), sign * extreme, np.nan)
    return found


def _crests(
    traces: Floats, sign: int, firsts: Floats, lasts: Floats, flank: int
) -> tuple[Ints, Ints, Floats]:
    """Return the trace, sample and prominence of `sign * traces`' crests in their spans."""
    from scipy.signal import peak_prominences

    first, last = max(int(firsts.min()), 1), min(int(lasts.max()), traces.shape[1] - 2)
    if first > last:
        return np.empty(0, int), np.empty(0, int), np.empty(0)
    begin = max(first - flank, 0)
    some = traces[:, begin : last + flank + 1]
    # End to end with a wall after each, all the traces take one call.
    y = np.empty((len(some), some.shape[1] + 1))
    y[:, -1] = np.inf
    np.multiply(some, sign, out=y[:, :-1])
    rises = y[:, first - begin : last - begin + 2] > y[:, first - begin - 1 : last - begin + 1]
    rows, at = np.divmod(np.flatnonzero(rises[:, :-1] > rises[:, 1:]), last - first + 1)
    is_inside = (at + first >= firsts[rows]) & (at + first <= lasts[rows])
    rows, at = rows[is_inside], at[is_inside] + first
    with warnings.catch_warnings(action="ignore"):  # of a step, whose prominence is 0
        prominence = peak_prominences(y.ravel(), rows * y.shape[1] + at - begin, 2 * flank + 1)[0]
    return rows, at, prominence
