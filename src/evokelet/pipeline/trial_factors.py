"""What the config says of the trials' columns, against the recordings, before any job starts.

A factor's levels name the cells, and so must be known then. A file is read for them once, until it,
its settings or the readers change.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from evokelet.core.conditions import Conditions
from evokelet.core.errors import InputError, did_you_mean, first_few
from evokelet.core.levels import in_order
from evokelet.core.where.judging import unknown_columns, value_of
from evokelet.core.where.parsing import parse
from evokelet.io.checksums import cached, stamp
from evokelet.pipeline import params
from evokelet.pipeline.fingerprint import software_of
from evokelet.pipeline.provenance import CACHE
from evokelet.pipeline.remedies import of_error
from evokelet.preprocess.loading import input_files
from evokelet.preprocess.settings import Behaviour, Ingest
from evokelet.study import design
from evokelet.study.people import VISITS
from evokelet.study.plan import Plan, Project
from evokelet.study.settings import Study
from evokelet.study.sheet import Entry
from evokelet.study.subjects import Subject, gather

MOST_LEVELS = 64
_SURVEY = "evokelet.preprocess.trial_columns"


def splits(
    study: Study,
    entries: list[Entry],
    factors: Sequence[str],
    sheet: Iterable[str],
    problems: list[str],
) -> design.Splits:
    """Return the sets of levels in each cell's trials, and check the columns of each `where`.

    `sheet` has the sheet's columns. With no `factors`, files are read only until each is seen.
    """
    clauses = {name: parse(c.where) for name, c in study.conditions.items() if c.where}
    if not (study.recordings and (factors or clauses)):
        return {}
    named = {column for clause in clauses.values() for column in clause.columns}
    columns, found, failures = dict[str, None](), dict[str, set[tuple[str, ...]]](), list[str]()
    empty: list[str] = []
    for wanted, who in _files(
        design.in_cells(design.without(study, factors), entries, []), entries
    ):
        try:
            held = _surveyed(wanted, params.behaviour(study, who), who.conditions, factors)
        except InputError as error:
            failures.append(of_error(error))
            continue
        columns |= dict.fromkeys(held["columns"])
        empty += held["empty"]
        for name, levels in held["levels"].items():
            found.setdefault(name, set()).update(map(tuple, levels))
        if not factors and named <= set(columns):
            return {}
    if failures and not (columns and study.averaging.skip_missing):
        problems += (
            f"`design` names the factor '{factor}', which the sheet does not give."
            f"{did_you_mean(factor, sheet)} The trials may, but cannot be read: {failures[0]}"
            for factor in factors[:1]
        )
        return {}  # for a `where` alone, the file's own job will tell
    unknown = {name: unknown_columns(clause, columns) for name, clause in clauses.items()}
    if columns and any(unknown.values()):
        problems += (f"`conditions.{name}.where` {text}" for name, text in unknown.items() if text)
        return {}
    known = [*columns, *sheet]
    for k, factor in enumerate(factors):
        levels = {own[k] for sets in found.values() for own in sets} - {""}
        problems += _faults(factor, levels, factor in columns, known, empty)
    return {name: _in_order(factors, sets) for name, sets in found.items()}


def _files(study: Study, entries: list[Entry]) -> Iterator[tuple[Ingest, Subject]]:
    """Yield what is asked of each file, and its subject."""
    plan = Plan("", study, gather(study, entries, []), (), {})
    for stem, who in plan.subjects.items():
        wanted = params.ingest(Project("", "", {}), plan, stem)
        for run in wanted.runs:
            yield replace(wanted, runs=(run,)), who


def _surveyed(
    wanted: Ingest, behaviour: Behaviour, conditions: Conditions, factors: Sequence[str]
) -> Any:
    run, stamps = wanted.runs[0], []
    with suppress(OSError):  # reading it says what is wrong
        files = [*input_files(run), *map(Path, behaviour.logs.get(run.file, ()))]
        stamps = [(file, stamp(file)) for file in files]
    text = cached(
        CACHE if stamps and all(now for _, now in stamps) else None,
        f"trials {Path(run.file).absolute()} {wanted} {behaviour} {conditions} {factors}",
        f"{stamps} {software_of((_SURVEY,))}",
        lambda: json.dumps(import_module(_SURVEY).survey(wanted, behaviour, conditions, factors)),
    )
    return json.loads(text)


def _faults(
    factor: str, levels: set[str], is_column: bool, known: list[str], empty: list[str]
) -> Iterator[str]:
    start = f"`design` names the factor '{factor}', which"
    if not is_column and factor in VISITS and (own := [word for word in VISITS if word in known]):
        yield f"{start} the sheet calls '{own[0]}'. Use that name, or rename the sheet's column."
    elif not is_column:
        yield (
            f"{start} no file has a level of.{did_you_mean(factor, known)} Add a column of that "
            "name to the sheet or to the trials' events, or give it in the conditions' `factors`."
        )
    elif not levels:
        why = empty[0] if empty else "Check `marker` and `where`."
        yield f"{start} no selected stimulus has a value of. {why}"
    elif len(levels) > MOST_LEVELS:
        yield (
            f"{start} has {len(levels)} values ({first_few(sorted(levels), 3)}), and the limit is "
            f"{MOST_LEVELS}. For ranges of it, give each condition a `where` and `factors`."
        )


def _in_order(factors: Sequence[str], sets: set[tuple[str, ...]]) -> list[dict[str, str]]:
    """Order the sets that have every factor which any has: numbers by size, then text."""
    orders = {}
    for k in range(len(factors)):
        values = {own[k]: value_of(own[k]) for own in sets if own[k]}
        numbers = sorted((x for x in values if isinstance(values[x], float)), key=float)
        texts = sorted(values.keys() - numbers)
        if values:
            orders[k] = [*numbers, *in_order(texts), *texts]
    whole = (own for own in sets if orders and all(own[k] for k in orders))
    ranked = sorted(whole, key=lambda own: [order.index(own[k]) for k, order in orders.items()])
    return [{factors[k]: own[k] for k in orders} for own in ranked]
