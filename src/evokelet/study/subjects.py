"""A study's subjects: each one's files, channels and conditions, less what is excluded."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from evokelet.core.conditions import Condition, as_cells
from evokelet.core.errors import did_you_mean
from evokelet.core.labels import same_channel
from evokelet.io.settings import ALL, Run
from evokelet.preprocess.derived import distinct, members
from evokelet.study.design import serves
from evokelet.study.file_names import apart, escaped, unreserved
from evokelet.study.settings import Study
from evokelet.study.sheet import Entry


@dataclass(frozen=True)
class Subject:
    """One person, with the cells and differences that they have. `runs` is empty if simulated.

    `channels` are those to read: the ones in use, and the members of the derived ones. Those of
    `channels: all` are not known until then. `levels` are of the factors between subjects.
    `logs` are the trial logs of each recording that has any.
    """

    name: str
    group: str
    runs: tuple[Run, ...]
    channels: tuple[str, ...]
    excluded_channels: tuple[str, ...]
    conditions: dict[str, Condition]
    differences: dict[str, tuple[str, ...]]
    levels: dict[str, str]
    logs: dict[str, tuple[str, ...]]

    @property
    def selects(self) -> bool:
        """Whether any of their cells takes only some of its stimuli."""
        return any(c.where or c.trial_levels for c in as_cells(self.conditions).values())

    @property
    def rates_hz(self) -> dict[str, float]:
        """The rate of each of their steady-state conditions and differences."""
        both = self.conditions | {k: self.conditions[t[0]] for k, t in self.differences.items()}
        return {name: c.rate_hz for name, c in both.items() if c.is_steady and c.rate_hz}


def file_stem(name: str) -> str:
    """Return a name that is safe as part of a path and in a shell, and distinct for each name."""
    unsafe = r"^[. -]|[^\w .-]|\.(?=\.)"
    stem = re.sub(unsafe, lambda m: escaped(m[0]), name)
    stem = unreserved(stem)
    if len(stem.encode()) > 120:
        return f"{stem[:30]}%{hashlib.sha256(name.encode()).hexdigest()[:12]}"
    return stem


def gather(study: Study, entries: list[Entry], problems: list[str]) -> dict[str, Subject]:
    """Return the subjects by file stem, in the order of the sheet."""
    roster = study.simulate.roster() if study.simulate else {e.subject: e.group for e in entries}
    for name in (
        e.subject for e in study.exclude if e.subject and e.subject not in roster and roster
    ):
        problems.append(f"`exclude` names '{name}', who is no subject.{did_you_mean(name, roster)}")
    for name in (o.subject for o in study.cleaning.overrule if roster and o.subject not in roster):
        hint = did_you_mean(name, roster)
        problems.append(f"`cleaning.overrule` names '{name}', who is no subject.{hint}")
    for k, exclusion in enumerate(study.exclude):
        known = {*study.conditions, *(cell.base for cell in study.cells.values())}
        if exclusion.condition and exclusion.condition not in known:
            hint = did_you_mean(exclusion.condition, known)
            problems.append(f"`exclude.{k}.condition` is not one of the conditions or cells.{hint}")
    listed: dict[str, list[Entry]] = {}
    for entry in entries:
        listed.setdefault(entry.subject, []).append(entry)
    subjects = {}
    for name, group in roster.items():
        if (subject := _subject(study, name, group, listed.get(name, []))) is None:
            continue
        if all(condition.is_rest for condition in subject.conditions.values()):
            problems.append(f"subject '{name}' has only rest recordings. Add one with stimuli.")
        else:
            subjects[file_stem(name)] = subject
    if roster and not subjects and study.exclude:
        problems.append("`exclude` leaves no subject. Remove an entry.")
    return subjects


def _subject(study: Study, name: str, group: str, entries: list[Entry]) -> Subject | None:
    """Return a subject, unless nothing is left of them."""
    left_out = [e for e in study.exclude if e.subject in (None, name)]
    derived = {name.casefold(): name for name in study.derived}
    bad = tuple(derived.get(e.channel.casefold(), e.channel) for e in left_out if e.channel)
    named = (c for c in study.channels if c not in study.derived and c != ALL)
    wanted = distinct([*named, *members(study.derived)])
    dropped = () if study.cleaning.bad_channels else bad  # the others are interpolated
    channels = tuple(c for c in wanted if not any(same_channel(c, b) for b in dropped))
    cells = {
        key: cell
        for key, cell in study.cells.items()
        if study.simulate or any(serves(entry, cell) for entry in entries)
        if not {key, cell.base} & {e.condition for e in left_out}
    }
    has_none = bad and not channels and ALL not in study.channels
    if has_none or not cells or any(not (e.channel or e.condition) for e in left_out):
        return None
    runs = []
    for entry in entries:
        if served := tuple(key for key, cell in cells.items() if serves(entry, cell)):
            runs.append(replace(entry.run, conditions=served if entry.run.conditions else ()))
    differences = {k: terms for k, terms in study.differences.items() if set(terms) <= set(cells)}
    levels = entries[0].levels if entries else {f: group for f in study.design.between if group}
    logs = {r.file: e.logs for r in runs for e in entries if e.logs and e.run.file == r.file}
    return Subject(
        name, group, _merged(runs), channels, bad, dict(cells), differences, levels, logs
    )


def _merged(runs: list[Run]) -> tuple[Run, ...]:
    """Make one run of a file that has a row for each of several conditions."""
    merged: list[Run] = []
    for run in runs:
        for k, other in enumerate(merged):
            is_same = (Path(other.file), other.events, other.reading, other.visit) == (
                Path(run.file),
                run.events,
                run.reading,
                run.visit,
            )
            if is_same and other.conditions and not set(run.conditions) <= set(other.conditions):
                merged[k] = replace(other, conditions=other.conditions + run.conditions)
                break
        else:
            merged.append(run)
    return tuple(merged)


def simulated_files(conditions: Iterable[str]) -> dict[str, str]:
    """Return the name of each condition's simulated recording."""
    return {name: f"{stem}.edf" for name, stem in apart(conditions, file_stem).items()}
