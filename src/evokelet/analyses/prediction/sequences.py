"""Finding the sequences among a condition's stimuli, and their repeats, from the markers alone.

A *bout* is a run of stimuli with no pause. Two bouts show one sequence if their markers and times
agree, or if both cycle through the same code, from whatever point of it. A model that was fitted
on one repeat would seem to predict another, so they must be left out together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints

PAUSE = 10
"""Median intervals. A longer one ends a bout, if the last response is over by then."""

FEWEST_STIMULI = 6
"""So few could agree by chance, and so are no code."""


@dataclass(frozen=True)
class Stimuli:
    """Ascending times in samples, and which of the condition's markers each one has."""

    at: Floats
    kinds: Ints

    def __getitem__(self, some: slice) -> "Stimuli":
        return Stimuli(self.at[some], self.kinds[some])


@dataclass(frozen=True)
class Repeats:
    """The first sample of each showing of one sequence, and how many samples it lasts."""

    starts: Ints
    length: int


def bouts(trains: Sequence[Stimuli], response: int) -> list[Stimuli]:
    """Cut gapless trains at their pauses. A response lasts `response` samples."""
    intervals = np.concatenate([np.diff(train.at) for train in trains])
    pause = max(response, PAUSE * np.median(intervals)) if intervals.size else response
    found = []
    for train in trains:
        cuts = np.flatnonzero(ties.exceeds(np.diff(train.at), pause)) + 1
        found += [train[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
    return found


def sequences(shown: Sequence[Stimuli], settle: float, slack: float) -> list[Repeats]:
    """Return the distinct sequences, less the first `settle` samples of each bout.

    Times agree if they are within `slack` samples.
    """
    codes: list[tuple[Stimuli, list[float]]] = []
    wholes: list[tuple[Stimuli, list[float]]] = []
    for bout in shown:
        # The trial's end may have cut the last stimulus short, and so changed its marker.
        settled = bout[int(np.searchsorted(bout.at, bout.at[0] + settle - 1e-6)) : -1]
        if settled.at.size < 2:
            continue
        for code, starts in codes:
            if found := list(_showings(code, settled, slack)):
                starts += found
                break
        else:
            if cycle := _cycle(settled, slack):
                codes.append((cycle, list(_showings(cycle, settled, slack))))
                continue
            same = (s for other, s in wholes if _agree(other, bout, slack))
            if (known := next(same, None)) is None:
                wholes.append((bout, known := []))
            known.append(bout.at[0] + settle)
    spans = [(starts, np.ptp(code.at)) for code, starts in codes]
    spans += [(starts, np.ptp(bout.at) - settle) for bout, starts in wholes]
    return [Repeats(ties.nearest(starts), int(ties.nearest(span))) for starts, span in spans]


def _agree(one: Stimuli, other: Stimuli, slack: float) -> bool:
    return np.array_equal(one.kinds, other.kinds) and bool(np.ptp(one.at - other.at) <= 2 * slack)


def _cycle(bout: Stimuli, slack: float) -> Stimuli | None:
    """Return one cycle and the stimulus that starts the next, if the bout repeats a code."""
    size, lead = bout.at.size, bout[:FEWEST_STIMULI]
    if size < 2 * FEWEST_STIMULI:
        return None
    for shift in _places(lead, bout, slack)[1:]:
        # A part of a second cycle is enough, if it is too long to agree by chance.
        is_long = size - shift >= min(shift, 5 * FEWEST_STIMULI)
        if is_long and _agree(bout[:-shift], bout[shift:], slack):
            return bout[: shift + 1]
    return None


def _places(pattern: Stimuli, bout: Stimuli, slack: float) -> Ints:
    """Return each stimulus of a bout at which a pattern starts."""
    size = pattern.at.size
    if size > bout.at.size:
        return np.empty(0, int)
    times, kinds = sliding_window_view(bout.at, size), sliding_window_view(bout.kinds, size)
    places = np.arange(len(times))
    for some in (slice(3 * FEWEST_STIMULI), slice(None)):  # a short look rules most of them out
        is_timed = np.ptp(times[places, some] - pattern.at[some], axis=1) <= 2 * slack
        places = places[is_timed & (kinds[places, some] == pattern.kinds[some]).all(axis=1)]
    return places


def _showings(code: Stimuli, bout: Stimuli, slack: float) -> Iterator[float]:
    """Yield the start of each whole cycle of a code, if the bout shows nothing else."""
    places, cycle = _places(code, bout, slack), code.at.size - 1
    if places.size and places[0] < cycle and _agree(bout[:-cycle], bout[cycle:], slack):
        for place in range(places[0], bout.at.size - cycle, cycle):
            yield float(np.mean(bout.at[place : place + cycle + 1] - code.at) + code.at[0])
