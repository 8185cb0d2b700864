"""Runs of a marker at one rate, so that one file can hold a whole photic series."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from evokelet.core.arrays import Floats

PAUSE = 1.75
"""An interval this many times the usual one ends a run, unless it hides a missing marker."""

CHANGE_T = 5.5
"""The t statistic above which the mean interval has changed, and is not just jitter."""


@dataclass(frozen=True)
class MarkerRun:
    """Markers at one rate. `beats` counts the periods in each interval: 2 where one is missing."""

    stimuli: Floats
    beats: Floats

    @property
    def intervals(self) -> Floats:
        """Each interval in samples, for one period."""
        return np.diff(self.stimuli) / self.beats

    def rate_hz(self, sfreq_hz: float) -> float:
        """Return the measured rate."""
        return float(sfreq_hz * self.beats.sum() / (self.stimuli[-1] - self.stimuli[0]))


def find_runs(positions: Floats, segments: Sequence[tuple[int, int]]) -> list[MarkerRun]:
    """Split ascending marker positions into runs of two or more, at gaps, pauses and new rates."""
    runs = []
    for start, stop in segments:
        stimuli = positions[(positions >= start - 0.5) & (positions < stop)]
        if stimuli.size < 2:
            continue
        beats = _beats(np.diff(stimuli))
        intervals = np.diff(stimuli) / np.maximum(beats, 1)
        for before, after in pairwise([-1, *np.flatnonzero(beats == 0), beats.size]):
            for first, last in _steady_parts(intervals, before + 1, after):
                runs.append(MarkerRun(stimuli[first : last + 1], beats[first:last]))
    return runs


def _beats(intervals: Floats) -> Floats:
    """Return the periods in each interval, or 0 for a pause."""
    sides = np.median(sliding_window_view(np.pad(intervals, 5, "reflect"), 5), axis=1)
    left, right = sides[: intervals.size], sides[6:]
    ratio = intervals / np.maximum(left, right)
    whole = np.round(ratio)
    hides = (np.abs(left / right - 1) < 0.1) & (np.abs(ratio - whole) < 0.2) & (whole <= 3)
    return np.where(ratio < PAUSE, 1.0, np.where(hides, whole, 0.0))


def _steady_parts(intervals: Floats, first: int, last: int) -> list[tuple[int, int]]:
    """Cut a span of intervals wherever its mean changes."""
    parts, pending = [], [(first, last)] if last > first else []
    while pending:
        first, last = pending.pop()
        x = intervals[first:last] - intervals[first:last].mean()
        n = np.arange(1, x.size)
        between = np.cumsum(x)[:-1] ** 2 * x.size / (n * (x.size - n))
        # Jitter is judged by neighbours' differences, which a change of rate barely touches.
        jitter = max(np.quantile(np.abs(np.diff(x)), 0.8) / 1.8, 0.5) if x.size > 3 else np.inf
        if x.size > 3 and between.max() > (CHANGE_T * jitter) ** 2:
            cut = first + int(between.argmax()) + 1
            means = intervals[first:cut].mean(), intervals[cut:last].mean()
            if max(means) / min(means) > 1.005:
                pending += [(cut, last), (first, cut)]
                continue
        parts.append((first, last))
    return parts
