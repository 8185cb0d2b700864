"""Which of a condition's stimuli are selected: by its `where`, and by its cell's levels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.conditions import Cell, Condition
from evokelet.core.errors import InputError, MissingDataError
from evokelet.core.events.markers import fitting
from evokelet.core.events.table import OF_EVENTS
from evokelet.core.events.trains import Train
from evokelet.core.quality import QualityCheck, warning
from evokelet.core.signal import Signal
from evokelet.core.where.judging import (
    Columns,
    Value,
    holds,
    slips,
    unknown_columns,
    value_of,
    why_empty,
    written,
)
from evokelet.core.where.parsing import parse

WHERE, NO_LEVEL, OTHER_LEVEL = UNSELECTED = ("where", "design", "other level")
"""Why a stimulus is not selected."""

ALWAYS = ("file", "event", "onset_s", "marker")
"""The columns that every trial has."""


def known_columns(signal: Signal) -> list[str]:
    """Return the columns that a `where` may name, with the user's own first."""
    return [*(name for name in signal.events.columns if name not in OF_EVENTS), *ALWAYS]


def event_rows(signal: Signal, condition: Condition, samples: Floats) -> tuple[Ints, Ints]:
    """Return each stimulus's run, and the row of its event, or of the last before; or −1."""
    origins = np.array([run.timing.origin for run in signal.runs])
    runs = np.searchsorted(origins - 0.5, samples, "right") - 1
    events, rows = signal.events, np.full(samples.size, -1)
    for k in np.unique(runs):
        held = signal.markers(signal.runs[k])
        if condition.start_s is None:
            labels = [label for name in condition.marker for label in fitting(held, name)]
        else:  # it starts at a time, whatever the markers; but an average's are its time 0
            labels = [*held] * (signal.runs[k].form == "averages")
        own = np.flatnonzero((events["run"] == k) & events["marker"].isin(labels))
        before = np.searchsorted(events["sample"].to_numpy()[own], samples[runs == k] + 1e-6)
        rows[runs == k] = np.r_[-1, own][before]
    return runs, rows


def columns_of(
    signal: Signal, condition: Condition, trains: Sequence[Train], names: Sequence[str]
) -> Columns:
    """Return some columns of the trains' stimuli. One that the events lack is missing throughout.

    A steady state's trial is its train, so a value at one of its markers serves the others.
    """
    samples = np.concatenate([np.empty(0), *(train.stimuli for train in trains)])
    runs, rows = event_rows(signal, condition, samples)
    events = signal.events.reindex(rows).reset_index(drop=True)
    at, sizes = samples, [train.stimuli.size for train in trains]
    if condition.is_steady and condition.train_s and condition.marker:
        at = events["sample"].to_numpy(float)
    elif condition.is_steady:
        at = np.repeat([train.onset for train in trains], sizes)
        events = events.groupby(at).ffill().groupby(at).bfill()
        events["event"] = events["event"].groupby(at).transform("first")
    events["file"] = [signal.runs[k].name for k in runs]
    events["onset_s"] = (at - [signal.runs[k].timing.origin for k in runs]) / signal.sfreq_hz
    lacking: list[Value] = [None] * samples.size
    return {k: list(map(value_of, events[k].tolist())) if k in events else lacking for k in names}


def select(signal: Signal, name: str, condition: Condition, trains: list[Train]) -> list[Train]:
    """Return the same trains, with the reason for each stimulus that is not selected."""
    levels = _levels(condition)
    if not trains or not (condition.where or levels):
        return trains
    columns = columns_of(signal, condition, trains, named_by(condition))
    cuts = np.cumsum([train.stimuli.size for train in trains])
    reasons = np.full(cuts[-1], "", object)
    if condition.where:
        try:
            reasons[~holds(parse(condition.where), columns)] = WHERE
        except InputError as error:
            raise InputError(f"the `where` of '{name}' {error}") from None
    for factor in levels:
        reasons[np.array([cell is None for cell in columns[factor]])] = NO_LEVEL
    for factor, level in levels.items():
        fitting_cells = (None, value_of(level))
        reasons[np.array([cell not in fitting_cells for cell in columns[factor]])] = OTHER_LEVEL
    found = [
        replace(t, unselected=r) for t, r in zip(trains, np.split(reasons, cuts), strict=False)
    ]
    for train in found if condition.is_steady and not condition.train_s else ():
        if train.is_selected.any() and not train.is_selected.all():
            run = signal.run_at(train.stimuli[0])
            raise InputError(
                f"'{name}' is a steady-state condition, whose trains are selected whole, but the "
                f"stimuli of the one at {(train.onset - run.timing.origin) / signal.sfreq_hz:.1f} "
                f"s in {run.name} differ in {' or '.join(columns)}. Select by a column that is the "
                "same throughout a train, or give `train_s` with a marker that starts each trial."
            )
    return found


def named_by(condition: Condition) -> list[str]:
    """Return the columns by which a condition selects."""
    return [*(parse(condition.where).columns if condition.where else ()), *_levels(condition)]


def _levels(condition: Condition) -> dict[str, str]:
    return condition.trial_levels if isinstance(condition, Cell) else {}


def selected(trains: Sequence[Train], condition: Condition) -> list[Train]:
    """Return the selected stimuli alone. In a steady state, each stretch of them is a train."""
    found = []
    for train in trains:
        if (marks := train.is_selected).all():
            found.append(train)
        elif not condition.is_steady:
            found += [replace(train, stimuli=train.stimuli[marks], unselected=None)] * bool(
                marks.any()
            )
        else:
            marked = train.stimuli - condition.lead * train.period
            onsets, ends = np.r_[train.onset, marked[1:]], np.r_[marked, train.end]
            for a, b in np.flatnonzero(np.diff(np.r_[0, marks, 0])).reshape(-1, 2):
                some = replace(train, stimuli=train.stimuli[a:b], unselected=None)
                found.append(replace(some, onset=float(onsets[a]), end=float(ends[b])))
    return found


def require(signal: Signal, name: str, condition: Condition, trains: Sequence[Train]) -> None:
    """Refuse a selection that names an unknown column, or that is empty."""
    clause = parse(condition.where) if condition.where else None
    if clause and (fault := unknown_columns(clause, known_columns(signal))):
        raise MissingDataError(f"the `where` of '{name}' {fault}")
    if any(train.is_selected.any() for train in trains):
        return
    columns = columns_of(signal, condition, trains, named_by(condition))
    if clause and not holds(clause, columns).any():
        raise MissingDataError(
            f"the `where` of '{name}' selects no stimulus: {why_empty(clause, columns)}"
        )
    levels = " and ".join(f"{factor} {level}" for factor, level in _levels(condition).items())
    among = " that its `where` selects" * bool(clause)
    raise MissingDataError(f"cell '{name}' is empty: no stimulus{among} has {levels}.")


def doubts(signal: Signal, condition: Condition, trains: Sequence[Train]) -> Iterator[QualityCheck]:
    """Warn of a value that is spelled two ways, and of a file that lacks a column."""
    if not (names := named_by(condition)):
        return
    columns = columns_of(signal, condition, trains, [*names, "file"])
    for text in slips(parse(condition.where), columns) if condition.where else ():
        yield warning("selection", text)
    lost = ~np.concatenate([train.is_selected for train in trains])
    for file in dict.fromkeys(columns["file"]):
        own = np.flatnonzero([cell == file for cell in columns["file"]])
        lacking = [k for k in names if all(columns[k][row] is None for row in own.tolist())]
        if lacking and lost[own].all():
            text = f"No stimulus in {written(file)} has a value of {lacking[0]}, so none was used."
            yield warning("selection", f"{text} Check its events and its `trial_log`.")


def levels_in(
    signal: Signal, condition: Condition, trains: Sequence[Train], factors: Sequence[str]
) -> list[tuple[str, ...]]:
    """Return the selected stimuli's levels of some factors, each set once. Empty text is none."""
    columns = columns_of(signal, condition, selected(trains, condition), factors)
    return list(dict.fromkeys(zip(*(map(written, columns[f]) for f in factors), strict=True)))
