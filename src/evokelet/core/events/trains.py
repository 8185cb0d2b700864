"""From markers to stimuli: which of a recording's markers belong to a condition, and its rate.

Monitors and amplifiers keep their own time. So a train's period is the one that its markers give,
or where one marker starts it, the nominal one by the recording's time stamps.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from evokelet.core.arrays import Bools, Floats, Segment
from evokelet.core.conditions import Condition
from evokelet.core.events.clock import Timing
from evokelet.core.events.markers import positions
from evokelet.core.events.runs import MarkerRun, find_runs

RATE_TOLERANCE = 0.03
SPARSEST_S = 10.0
"""Markers further apart than this start trains of their own, and do not count a train's cycles."""

OFF_RATE = 0.005
"""Monitors and amplifiers err by about 0.1%. Much more than that is a wrong `rate_hz`."""


@dataclass(frozen=True)
class Train:
    """Stimuli, in samples, within one gapless segment. A periodic train ends at `end`.

    `period` is the true one, in samples, or 0 with none. `onset` is when the stimulation began,
    which is before the segment if a bad span cut the train. If markers go on through the
    train, they span `marked_cycles`, and fall on `every` so many. If its condition selects,
    `unselected` says why each stimulus is not selected, and is empty text for one that is.
    """

    stimuli: Floats
    end: float
    segment: Segment
    period: float = 0.0
    onset: float = 0.0
    marked_cycles: int = 0
    every: int = 1
    unselected: NDArray[np.object_] | None = None

    @property
    def is_selected(self) -> Bools:
        """Whether each stimulus is selected."""
        return (
            np.ones(self.stimuli.size, bool) if self.unselected is None else self.unselected == ""
        )


@dataclass(frozen=True, kw_only=True)
class MarkedTrain(Train):
    """A train as it is found where its markers go on through it, with the `run` of them."""

    run: MarkerRun


def find_trains(
    markers: Mapping[str, Floats],
    segments: Sequence[Segment],
    sfreq_hz: float,
    condition: Condition,
    rivals_hz: Sequence[float] = (),
    timing: Timing | None = None,
    irregular_hz: Sequence[float] = (),
) -> list[Train]:
    """Return a condition's trains in one file.

    `rivals_hz` are the rates of the periodic conditions that share its marker, and `irregular_hz`
    those of the deconvolved ones (0 if not given). Markers that fit one of them better are theirs.
    """
    timing = timing or Timing()
    spans, true_hz = timing.spans(segments), sfreq_hz * timing.speed
    if condition.start_s is None:
        found = positions(markers, condition.marker)
    else:
        found = np.array([timing.origin + condition.start_s * true_hz])
    rate_hz, whole = condition.rate_hz or 0.0, list[Train]()
    if condition.deconvolve:
        found = _irregular(found, spans, true_hz, rate_hz, rivals_hz, irregular_hz)
    elif condition.train_s or condition.start_s is not None:
        length = (condition.train_s or math.inf) * true_hz
        others = [true_hz / hz for hz in condition.tags_hz]
        whole = list(_started(found, spans, true_hz / rate_hz, length, others))
        return _within(_at_phase_zero(whole, condition), segments)
    elif rate_hz and (condition.is_steady or any(b - a >= 2 * true_hz / rate_hz for a, b in spans)):
        runs = [r for r in find_runs(found, spans) if not irregular_hz or _is_regular(r)]
        whole = _marked(runs, true_hz, condition, rivals_hz)
        return _within(_at_phase_zero(whole, condition), segments)
    # Single stimuli, or exported epochs, which hold one stimulus each and so have no rate.
    return _within([Train(found, math.inf, (0, 0))], segments)


def _at_phase_zero(trains: list[Train], condition: Condition) -> list[Train]:
    """Move the stimuli from the markers' phase to where the stimulus's own is zero."""
    if not condition.lead:
        return trains
    moved = (train.stimuli + condition.lead * train.period for train in trains)
    return [replace(t, stimuli=at[at < t.end]) for t, at in zip(trains, moved, strict=True)]


def _inside(at: Floats, segment: Segment) -> Bools:
    return (at >= segment[0] - 0.5) & (at < segment[1] - 0.5)


def _within(trains: Sequence[Train], segments: Sequence[Segment]) -> list[Train]:
    """Cut trains at the gaps between segments."""
    return [
        replace(train, stimuli=stimuli, end=min(train.end, segment[1]), segment=segment)
        for train in trains
        if train.stimuli.size
        for segment in segments
        if segment[1] > train.stimuli[0] and segment[0] <= train.stimuli[-1] + 0.5
        if (stimuli := train.stimuli[_inside(train.stimuli, segment)]).size
    ]


def _started(
    starts: Floats, spans: Sequence[Segment], period: float, length: float, others: list[float]
) -> Iterator[Train]:
    """Yield the trains that single markers start.

    Those that run into each other are one, if the periods of the `others` tags keep step too.
    """
    for span in spans:
        at = starts[_inside(starts, span)]
        gaps = np.diff(at)
        runs_on = (gaps <= length + period / 2) & _are_whole(gaps / period, 0.1)
        for other in others:
            runs_on &= _are_whole(gaps / other, 0.1)
        for some in np.split(np.arange(at.size), np.flatnonzero(~runs_on) + 1) if at.size else ():
            # A second marker starts a new train, whether or not the last one has had its time.
            marks, following = at[some], np.r_[at, np.inf][some[-1] + 1]
            end = min(marks[-1] + length, following, span[1])
            stimuli, true = _between(marks, period)
            rest = marks[-1] + true * np.arange(1, math.ceil((end - marks[-1]) / true - 1e-6))
            yield Train(np.r_[stimuli, rest], end, span, true, marks[0])


def _are_whole(cycles: Floats, slack: float) -> Bools:
    return np.asarray((np.abs(cycles - np.round(cycles)) < slack) & (cycles > 0.5))


def _between(marks: Floats, period: float) -> tuple[Floats, float]:
    """Return every stimulus from the first marker to the last, and the true period."""
    cycles = np.r_[0, np.cumsum(np.round(np.diff(marks) / period))]
    return np.interp(np.arange(cycles[-1] + 1), cycles, marks), _period(cycles, marks, period)


def _period(cycles: Floats, marks: Floats, nominal: float) -> float:
    """Return the slope of a line through the markers, or the nominal one where that fits too."""
    if marks.size < 2:
        return nominal
    centred = cycles - cycles.mean()
    slope = float(centred @ (marks - marks.mean()) / (centred @ centred))
    doubt = 3 * np.std(marks - slope * cycles) / np.linalg.norm(centred)
    return nominal if abs(slope - nominal) < max(doubt, 0.4 / cycles[-1]) else slope


def _marked(
    runs: Sequence[MarkerRun], true_hz: float, condition: Condition, rivals_hz: Sequence[float]
) -> list[Train]:
    """Return the runs with a marker on each stimulus, or failing those, on every nth."""
    rate_hz = condition.rate_hz or 0.0
    nominal, trains = true_hz / rate_hz, []
    for run in (run for run in runs if _comes_at(run, true_hz, rate_hz, rivals_hz)):
        period = _period(np.r_[0, np.cumsum(run.beats)], run.stimuli, nominal)
        trains.append(_train_of(run, run.stimuli, period, 1))
    for run in runs if condition.is_steady and not trains else ():
        every = _every(run, true_hz, rate_hz)
        is_taken = any(
            _every(run, true_hz, hz) or _comes_at(run, true_hz, hz, ())
            for hz in rivals_hz
            if hz != rate_hz
        )
        if every > 1 and not is_taken:
            stimuli, period = _between(run.stimuli, run.intervals.mean() / every)
            period = _period(np.arange(stimuli.size, dtype=float), stimuli, nominal)
            trains.append(_train_of(run, stimuli, period, every))
    return trains


def _train_of(run: MarkerRun, stimuli: Floats, period: float, every: int) -> Train:
    end, cycles = stimuli[-1] + period, int(run.beats.sum()) * every
    return MarkedTrain(stimuli, end, (0, 0), period, stimuli[0], cycles, every, run=run)


def _comes_at(run: MarkerRun, true_hz: float, rate_hz: float, rivals_hz: Sequence[float]) -> bool:
    measured = run.rate_hz(true_hz)
    doubt = 3 * run.intervals.std() / run.intervals.mean() / math.sqrt(run.intervals.size)
    miss = abs(measured - rate_hz)
    is_nearest = all(miss <= abs(measured - rival) for rival in rivals_hz)
    return is_nearest and miss <= rate_hz * (RATE_TOLERANCE + min(float(doubt), 0.15))


def _every(run: MarkerRun, true_hz: float, rate_hz: float) -> int:
    """Return the whole number of cycles between the markers, or 0 if there is none."""
    cycles = run.intervals * rate_hz / true_hz
    every = round(float(cycles.mean()))
    fits = (
        abs(cycles.mean() - every) < min(0.01 * every, 0.2) and np.abs(cycles - every).max() < 0.4
    )
    return every if fits and cycles.size > 1 and every <= SPARSEST_S * rate_hz else 0


def _is_regular(run: MarkerRun) -> bool:
    return run.stimuli.size >= 10 and run.intervals.std() < max(0.05 * run.intervals.mean(), 0.6)


def _irregular(
    found: Floats,
    spans: Sequence[Segment],
    true_hz: float,
    rate_hz: float,
    rivals_hz: Sequence[float],
    irregular_hz: Sequence[float],
) -> Floats:
    """Return every stimulus that is no other condition's, however it is spaced."""
    for run in find_runs(found, spans) if rivals_hz else ():
        if _is_regular(run) and any(_comes_at(run, true_hz, hz, ()) for hz in rivals_hz):
            found = np.setdiff1d(found, run.stimuli)
    rates_hz = [hz for hz in irregular_hz if hz]
    if not rate_hz or set(rates_hz) <= {rate_hz}:
        return found
    pause = max(2.0, 10 / min(rates_hz)) * true_hz
    blocks = np.split(found, np.flatnonzero(np.diff(found) > pause) + 1)

    def nearest(block: Floats) -> float:
        measured = true_hz / np.diff(block).mean() if block.size > 1 else rate_hz
        return min([rate_hz, *rates_hz], key=lambda hz: abs(math.log(hz / measured)))

    return np.concatenate([np.empty(0), *(b for b in blocks if nearest(b) == rate_hz)])


def mean_period(trains: Sequence[Train]) -> float:
    """Return the trains' true period, in samples."""
    return float(np.average([t.period for t in trains], weights=[t.stimuli.size for t in trains]))
