"""A study's subjects: each one's files, channels and conditions, less what is excluded."""

import hashlib
import re
from dataclasses import dataclass, replace
from pathlib import Path

from evokelet.errors import did_you_mean
from evokelet.evoked.settings import Condition
from evokelet.recordings.labels import same_channel
from evokelet.recordings.settings import Run
from evokelet.study.settings import Study
from evokelet.study.sheet import Entry


@dataclass(frozen=True)
class Subject:
    """One person. `runs` is empty for a simulated subject."""

    name: str
    group: str
    runs: tuple[Run, ...]
    channels: tuple[str, ...]
    excluded_channels: tuple[str, ...]
    conditions: dict[str, Condition]

    @property
    def rates_hz(self) -> dict[str, float]:
        """The rate of each of their steady-state conditions."""
        return {k: c.rate_hz for k, c in self.conditions.items() if c.is_steady and c.rate_hz}


def file_stem(name: str) -> str:
    """Return a name that is safe as part of a path and in a shell, and distinct for each name."""
    unsafe = r"^[. -]|[^\w .-]|\.(?=\.)"
    stem = re.sub(unsafe, lambda m: "".join(f"%{byte:02X}" for byte in m[0].encode()), name)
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
    listed: dict[str, list[Run]] = {}
    for entry in entries:
        listed.setdefault(entry.subject, []).append(entry.run)
    subjects = {}
    for name, group in roster.items():
        left_out = [e for e in study.exclude if e.subject in (None, name)]
        bad = tuple(e.channel for e in left_out if e.channel)
        channels = tuple(c for c in study.channels if not any(same_channel(c, b) for b in bad))
        if (bad and not channels) or any(not e.channel and not e.condition for e in left_out):
            continue
        runs = _merged(listed.get(name, []))
        named = {condition for run in runs for condition in run.conditions}
        is_open = not all(run.conditions for run in runs)
        conditions = {
            key: condition
            for key, condition in study.conditions.items()
            if (study.simulate or key in named or (is_open and not condition.is_rest))
            and key not in {e.condition for e in left_out}
        }
        runs = tuple(
            run for run in runs if not run.conditions or set(run.conditions) & set(conditions)
        )
        if conditions and all(condition.is_rest for condition in conditions.values()):
            problems.append(f"subject '{name}' has only rest recordings. Add one with stimuli.")
        elif conditions:
            subjects[file_stem(name)] = Subject(name, group, runs, channels, bad, conditions)
    if roster and not subjects and study.exclude:
        problems.append("`exclude` leaves no subject. Remove an entry.")
    return subjects


def _merged(runs: list[Run]) -> tuple[Run, ...]:
    """Make one run of a file that has a row for each of several conditions."""
    merged: list[Run] = []
    for run in runs:
        for k, other in enumerate(merged):
            is_same = (Path(other.file), other.events, other.reading) == (
                Path(run.file),
                run.events,
                run.reading,
            )
            if is_same and other.conditions and not set(run.conditions) <= set(other.conditions):
                merged[k] = replace(other, conditions=other.conditions + run.conditions)
                break
        else:
            merged.append(run)
    return tuple(merged)
