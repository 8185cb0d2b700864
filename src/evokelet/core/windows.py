"""Where in a condition's trains the windows lie that can be measured."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.conditions import Averaging, Conditions
from evokelet.core.events.trains import Train, mean_period
from evokelet.core.selection import selected
from evokelet.core.signal import Signal
from evokelet.core.stimuli import all_trains, serving


@dataclass(frozen=True)
class Cycles:
    """Windows of whole cycles that do not overlap, by their first samples.

    Each has its train's period, the time of its first stimulus as all its markers give it, and
    the samples `since` its train began.
    """

    starts: Ints
    length: int
    periods: Floats
    anchors: Floats
    since: Floats


def epoch_stimuli(
    trains: Sequence[Train], length: int, settle: float | None, back_to_back: bool = False
) -> Floats:
    """Return the stimuli whose epochs of `length` samples cross no gap.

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


def settling(signal: Signal, trains: Sequence[Train], averaging: Averaging) -> float:
    """Return the samples to skip at a train's start. A ready-made average is taken whole."""
    is_ready = all(signal.run_at(train.stimuli[0]).form == "averages" for train in trains)
    return 0.0 if is_ready else averaging.settle_s * signal.sfreq_hz


def whole_cycles(trains: Sequence[Train], samples: float, settle: float) -> Cycles | None:
    """Tile trains with windows of about so many samples, or the longest that fit; None if none."""
    period = mean_period(trains)
    room = max(train.end - train.stimuli[0] for train in trains) + 2 * period
    cycles = max(1, round(min(samples, room) / period))
    lengths = (round(k * period) for k in range(cycles, 0, -1))
    if not (length := next((n for n in lengths if epoch_stimuli(trains, n, settle).size), 0)):
        return None
    places = [
        (at, train.period, _anchor(train, at, length), at - train.onset)
        for train in trains
        for at in epoch_stimuli([train], length, settle, back_to_back=True)
    ]
    stimuli, periods, anchors, since = np.array(places).T
    return Cycles(ties.nearest(stimuli), length, periods, anchors, since)


def _anchor(train: Train, stimulus: float, length: int) -> float:
    """Return when a window's first stimulus came, by all its markers, since each one jitters."""
    first, last = np.searchsorted(train.stimuli, [stimulus, stimulus + length - train.period / 2])
    cycles = (train.stimuli[first : max(last, first + 1)] - stimulus) / train.period
    return float(stimulus + train.period * np.mean(cycles - np.round(cycles)))


def used_spans(signal: Signal, name: str, conditions: Conditions, averaging: Averaging) -> Ints:
    """Return the starts and stops of a condition's single epochs, or of its trains or its rest."""
    condition, sfreq_hz = conditions[name], signal.sfreq_hz
    spans: list[tuple[float, float]] = []
    if condition.is_rest:
        spans += [segment for run in serving(signal, name, conditions) for segment in run.segments]
    trains = [] if condition.is_rest else all_trains(signal, name, conditions)
    for train in trains if condition.deconvolve else selected(trains, condition):
        first, last = train.segment
        if condition.is_transient:
            starts = train.stimuli - averaging.before_s * sfreq_hz
            stops = train.stimuli + condition.length_s * sfreq_hz
            spans += zip(np.maximum(starts, first), np.minimum(stops, last), strict=True)
        else:
            start = max(train.onset + averaging.settle_s * sfreq_hz, train.stimuli[0])
            spans += [(start, min(train.end, last))] * bool(start < min(train.end, last))
    return np.asarray(ties.nearest(np.reshape(spans, (-1, 2))))
