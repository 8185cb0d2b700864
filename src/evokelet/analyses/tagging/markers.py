"""Where a condition's markers do not tell when a sequence began, and so each tag's phase.

A marker on each stimulus says nothing of how far it is to the next oddball. Only the first does.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from evokelet.core.conditions import Condition
from evokelet.core.errors import InputError, about
from evokelet.core.events.markers import positions
from evokelet.core.events.periods import divides, is_whole
from evokelet.core.events.trains import Train
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials

MOST_STARTS = 2
"""Markers within one `train_s`: a doubled pulse, or the same marker at the end."""


def check_starts(trials: Trials, name: str) -> None:
    """Refuse `train_s` with markers through the sequence, which would run it on into the pause."""
    signal, condition = trials.signal, trials.conditions[name]
    if not condition.train_s or condition.start_s is not None:
        return
    for run in (run for run in trials.runs(name) if run.form == "continuous"):
        at_s = positions(signal.markers(run), condition.marker) / signal.sfreq_hz
        within = np.searchsorted(at_s, at_s + 0.9 * condition.train_s) - np.arange(at_s.size)
        if at_s.size and np.median(within) > MOST_STARTS:
            with about(run.file):
                raise InputError(
                    f"the marker of '{name}' comes every {np.median(np.diff(at_s)):.3g} s, so it "
                    f"does not start sequences of {condition.train_s:g} s. Remove `train_s`, or "
                    "give a marker that comes once in each sequence."
                )


def _marked(train: Train, condition: Condition) -> int:
    """Return the cycles that a train's markers span; 0 if any one of them gives every phase."""
    marker_hz = (condition.rate_hz or 0.0) / train.every
    if all(divides(marker_hz, hz) for hz in condition.all_tags_hz):
        return 0
    return train.marked_cycles


def resumed(signal: Signal, trains: Sequence[Train], condition: Condition) -> dict[float, float]:
    """Return the onset of each train that only goes on with a sequence, and that sequence's.

    Either a gap parts the two, or markers were lost: both then fit within a whole sequence.
    Losses do not cut three trains alike, so those are short by design.
    """
    found: dict[float, float] = {}
    counts = Counter(_marked(train, condition) for train in trains)
    for before, train in pairwise(trains):
        run, slack = signal.run_at(train.stimuli[0]), 1.5 * train.every * train.period
        if not (count := _marked(train, condition)) or train.onset == before.onset:
            continue
        if run.form != "continuous" or not run.holds(before.stimuli[0]):
            continue
        first = found.get(before.onset, before.onset)
        is_after_gap = -0.5 <= train.onset - train.segment[0] < slack
        is_after_gap &= before.segment[1] - before.end < slack
        fits = (train.onset - first) / train.period + count < max(counts) + 1
        if is_after_gap or (fits and counts[count] < 3):
            found[train.onset] = first
    return found


def miscounted(trains: Sequence[Train], condition: Condition) -> int:
    """Count the trains that have an unusual number of markers, and so may lack their first."""
    counts = {train.onset: count for train in trains if (count := _marked(train, condition))}
    usual = max(Counter(counts.values()).items(), key=lambda item: item[::-1], default=(0, 0))[0]
    lacks_s = [(usual - count) / (condition.rate_hz or 1.0) for count in counts.values()]
    return sum(not is_whole(condition.all_tags_hz, seconds) for seconds in lacks_s)
