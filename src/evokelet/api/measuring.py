"""MNE's objects through ingest, epoching and one analysis, as a study of one subject."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from evokelet.api.frames import typed
from evokelet.api.inputs import EventId, as_source
from evokelet.api.remedies import WORDS
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.errors import InputError, MissingDataError, Remedy, advised
from evokelet.core.filters import Filters
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.tables import Table
from evokelet.core.trials import Trials
from evokelet.io.channels.units import is_density
from evokelet.io.events.columns import plain
from evokelet.io.events.repeats import bursts
from evokelet.io.settings import Derivation, ReaderOptions, Run
from evokelet.io.source import Source
from evokelet.preprocess.epoching import make_trials
from evokelet.preprocess.ingest import joined
from evokelet.preprocess.loading import load_source
from evokelet.preprocess.settings import Ingest
from evokelet.study import checks
from evokelet.study.parsing import parse
from evokelet.study.settings import Study

Settings = TypeVar("Settings")


def settings_of(kind: type[Settings], **arguments: Any) -> Settings:
    """Check a call's arguments as a config's settings are checked."""
    problems: list[str] = []
    settings = parse(kind, arguments, "", problems)
    refuse(problems)
    assert settings is not None
    return settings


def refuse(problems: Iterable[str]) -> None:
    """Raise one error for all the problems, if there are any."""
    if lines := "".join(f"\n  - {problem}" for problem in dict.fromkeys(problems)):
        raise InputError(f"Nothing was run. Please correct:{lines}")


def measured(
    given: Any,
    events: Any,
    event_id: EventId,
    condition: Condition,
    averaging: Averaging,
    compute: Callable[[Trials], Result],
    table: Table,
) -> pd.DataFrame:
    """Return a table of an analysis, and give its quality warnings as Python's.

    Each event name, or each average, is a condition with the settings of `condition`.
    """
    source, names = as_source(given, events, event_id)
    conditions = {name: replace(condition, marker=(name,)) for name in names}
    _check(conditions[names[0]], averaging)
    wanted = _ingest(source, names)
    try:
        loaded = load_source(source, wanted.runs[0], wanted.derivation)
        signal, ingested = joined(wanted, [loaded])
        trials, averaged = make_trials(signal, conditions, averaging)
        result = compute(trials)
    except InputError as error:
        remedies = list(error.remedies)
        is_one_of_many = source.form == "continuous" and len(names) > 1
        if is_one_of_many and isinstance(error, MissingDataError) and error.exclusion:
            remedies.append(Remedy("event_id", error.exclusion["condition"]))
        raise InputError(advised(str(error), remedies, WORDS)) from None
    used = replace(source, events=[event for event in source.events if event[0] in conditions])
    found = [warning("reading", text, Remedy("marker_gap_ms")) for text, _ in bursts(used)]
    for check in (*found, *ingested.checks, *averaged.checks, *result.checks):
        if text := advised(check.warning, check.remedies, WORDS):
            where = ", ".join(filter(None, (check.condition, check.channel)))
            warnings.warn(f"{where}: {text}" if where else text, stacklevel=3)
    rows = [{k: plain(cell) for k, cell in row.items()} for row in result.rows(table.name)]
    return typed(rows, {name: c.type for name, c in table.columns.items()})


def _check(condition: Condition, averaging: Averaging) -> None:
    needed_s = condition.length_s + averaging.settle_s
    if condition.train_s and condition.train_s < needed_s - 1e-9:
        raise InputError(
            f"`train_s` is {condition.train_s:g}, but settling and one epoch take {needed_s:g} s. "
            "Lower `settle_s`, or leave out `train_s` if the stimuli go on between the events."
        )
    refuse(f"the stimulus {text}" for text in checks.of_condition(condition, averaging))


def _ingest(source: Source, names: list[str]) -> Ingest:
    """Ask for the good EEG channels, with a study's default filters."""
    channels = tuple(
        c.label for c in source.channels if c.role == "eeg" and not (c.bad or is_density(c.unit))
    )
    if not channels:
        raise InputError("there is no good EEG channel. Set the channels' type to 'eeg'.")
    refuse(f"`ch_names` {text}" for text in checks.of_channels(channels))
    return Ingest(
        subject="",
        runs=(Run(file="", reading=ReaderOptions(unit="V")),),
        derivation=Derivation(channels=channels),
        filters=Filters(Study.highpass_hz, Study.notch_hz),
        in_use=channels,
        markers_apart=tuple(names),
    )
