"""The sample sheet: which files belong to which subject."""

import glob
import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from itertools import takewhile
from pathlib import Path

from evokelet.core.errors import InputError, did_you_mean
from evokelet.core.fields import SAMPLING_RATE
from evokelet.core.levels import TELLING, levels_in_name, same_level
from evokelet.core.spelling import clean
from evokelet.io.channels.units import check_unit
from evokelet.io.companions import is_recording_folder, main_file
from evokelet.io.settings import ReaderOptions, Run
from evokelet.io.text import MISSING, decimal_mark, heading, number, read_table
from evokelet.study.near_names import split_levels, split_subjects, split_tasks
from evokelet.study.settings import Exclusion

COLUMNS = ("subject", "file", "condition", "group", "events", "trial_log", "sfreq_hz", "unit")


@dataclass(frozen=True)
class Entry:
    """One file of one subject. `levels` are its other columns, and what its name says."""

    subject: str
    group: str
    run: Run
    levels: dict[str, str] = field(default_factory=dict)
    logs: tuple[str, ...] = ()


def read_sheet(
    path: Path,
    conditions: Collection[str],
    reading: ReaderOptions,
    problems: list[str],
    notes: list[str],
    factors: Collection[str] = (),
    exclude: Collection[Exclusion] = (),
) -> list[Entry]:
    """Return an entry for each file; add a sentence to `problems` for each fault."""
    try:
        rows = read_table(
            path,
            lambda names: "subject" in names and "file" in names,
            "the columns `subject` and `file`",
            reading.encoding,
            notes,
        )
    except InputError as error:
        problems.append(str(error))
        return []
    if not rows:
        problems.append(f"{path}: it lists no recordings. Add a row for each subject.")
        return []
    for column in (
        column
        for column in rows[0][1]
        if column not in (*COLUMNS, *TELLING, *map(heading, factors))
    ):
        hint = did_you_mean(column, COLUMNS)
        if hint and hint.split("'")[1] not in rows[0][1]:
            problems.append(f"{path}: there is no column '{column}' in a sample sheet.{hint}")
    decimal = decimal_mark(row.get("sfreq_hz", "") for _, row in rows) or "."
    entries: list[Entry] = []
    for line, row in rows:
        faults: list[str] = []
        for column in ("condition", "events", "trial_log", "sfreq_hz", "unit"):
            if row.get(column, "").casefold() in MISSING and row.get(column) not in conditions:
                row[column] = ""  # as R and pandas write an empty cell
        row["group"] = group_from(row.get("group", ""), notes)
        own = _reading(row, reading, decimal, faults)
        entries += _entries(row, conditions, own, faults, exclude)
        problems += [f"{path}, line {line}: {fault}" for fault in faults]
    entries = _consistent(entries, path, problems)
    notes += doubts(entries, factors, exclude)
    return entries


def doubts(
    entries: Collection[Entry], factors: Collection[str], exclude: Collection[Exclusion]
) -> Iterator[str]:
    """Warn of subjects, groups and the factors' levels that a spelling may have split or lost."""
    excluded = {e.subject for e in exclude if not (e.channel or e.condition)}
    entries = [entry for entry in entries if entry.subject not in excluded]
    yield from split_subjects([entry.subject for entry in entries])
    if "task" not in map(heading, factors):
        yield from split_tasks(entry.levels.get("task", "") for entry in entries)
    for factor in dict.fromkeys(["group", *map(heading, factors)]):
        levels: dict[str, list[str]] = {}
        for entry in entries:
            level = entry.group if factor == "group" else entry.levels.get(factor, "")
            own = levels.setdefault(entry.subject, [])
            own += [level] * (level.casefold() not in ("", "n/a", "#n/a"))
        yield from split_levels(factor, levels)


def expand(path: str) -> str:
    """Fill in a leading ~ or $VARIABLE, and accept Windows' backslashes."""
    variable = re.match(r"\$\{?(\w+)\}?", path)
    if variable and not Path(path).exists():
        if not os.environ.get(variable[1]):
            raise InputError(f"'{path}' needs the environment variable {variable[1]}. Set it.")
        path = os.environ[variable[1]] + path[variable.end() :]
    return os.path.expanduser(path if Path(path).exists() else path.replace("\\", "/"))  # noqa: PTH111


def matching_files(pattern: str) -> list[str]:
    """Return the files that a path or glob names, with brackets taken literally if they fit."""
    pattern = expand(pattern)
    literal = pattern.replace("[", "[[]")
    for option in (glob.escape(pattern), literal, pattern):
        found = [Path(name) for name in glob.glob(option, recursive=True)]  # noqa: PTH207
        if files := sorted(str(file) for file in found if _can_be_read(file)):
            return files
    # A sheet's cells are tidied, but a file's name may hold two spaces, or an accent as macOS
    # spells it.
    loose = re.sub(r"(?:[^!-~]|\*)+", "*", literal)
    for_pattern = (n for n in glob.glob(loose) if fnmatchcase(clean(n), literal))  # noqa: PTH207
    if files := sorted(name for name in for_pattern if _can_be_read(Path(name))):
        return files
    if Path(pattern).is_dir():
        raise InputError(f"'{pattern}' is a folder. Name its files, as in {pattern}/*.edf.")
    folder = Path(pattern).parent
    hint = did_you_mean(pattern, map(str, folder.iterdir())) if folder.is_dir() else ""
    raise InputError(
        f"no file matches '{pattern}'.{hint} Paths are relative to the folder that you run in."
    )


def _can_be_read(path: Path) -> bool:
    return path.is_file() or is_recording_folder(path)


def group_from(cell: str, notes: list[str]) -> str:
    """Return a group's name, or nothing for `n/a`. Words that may be either are kept."""
    if cell.casefold() in ("n/a", "#n/a"):
        return ""
    text = f"'{cell}' is taken as the name of a group. For no group, write n/a or nothing."
    if cell.casefold() in ("na", "nan", "null", "-") and text not in notes:
        notes.append(text)
    return cell


def _reading(
    row: dict[str, str], reading: ReaderOptions, decimal: str, faults: list[str]
) -> ReaderOptions:
    if rate := row.get("sfreq_hz"):
        sfreq_hz = number(re.sub(r"(?i)\s*hz$", "", rate), decimal)
        if re.fullmatch(r"[1-9]\d?[.,]\d{3}", rate):
            faults.append(f"`sfreq_hz` is '{rate}', which is ambiguous. Write it as plain digits.")
        elif not sfreq_hz or not SAMPLING_RATE.holds(sfreq_hz):
            faults.append(
                f"`sfreq_hz` is '{rate}'. Give a number {SAMPLING_RATE}, or leave it empty."
            )
        else:
            reading = replace(reading, sfreq_hz=sfreq_hz)
    if unit := row.get("unit"):
        try:
            check_unit(unit)
        except InputError as error:
            faults.append(str(error))
        reading = replace(reading, unit=unit)
    return reading


def _entries(
    row: dict[str, str],
    conditions: Collection[str],
    reading: ReaderOptions,
    faults: list[str],
    exclude: Collection[Exclusion],
) -> Iterator[Entry]:
    faults += [f"`{column}` is empty. Fill it in." for column in COLUMNS[:2] if not row[column]]
    wanted = row.get("condition", "")
    fits = [name for name in conditions if name == wanted]
    fits = fits or [name for name in conditions if name.casefold() == wanted.casefold()]
    if wanted and not fits:
        faults.append(
            f"'{wanted}' is not a condition.{did_you_mean(wanted, conditions)} The config has: "
            f"{', '.join(conditions)}."
        )
    is_excluded = any(
        not e.channel and e.subject in (None, row["subject"]) and e.condition in (None, *fits[:1])
        for e in exclude
    )
    found: dict[str, list[str]] = {}
    for column in ("file", "events", "trial_log"):
        try:
            found[column] = matching_files(row[column]) if row.get(column) else []
        except InputError as error:
            if is_excluded:  # it is never read, and the subject stays known to `exclude`
                found = {"file": [row["file"]]}
                break
            faults.append(str(error))
    files = list(dict.fromkeys(str(main_file(Path(file))) for file in found.get("file", [])))
    events = found.get("events", [])
    if files and events and len(files) != len(events):
        faults.append(
            f"{len(files)} recordings have {len(events)} marker files. Give each recording a row."
        )
    logs = _as_counted(found.get("trial_log", []))
    if len(logs) > 1 and len(files) > 1 and len(files) != len(logs):
        faults.append(f"{len(files)} recordings have {len(logs)} logs. Give each recording a row.")
    if not faults:
        paired = dict(zip(_as_counted(files), logs, strict=True)) if len(logs) == len(files) else {}
        own = dict(zip(_as_counted(files), _as_counted(events), strict=False))
        for file in files:
            run = Run(file=file, events=own.get(file), conditions=tuple(fits[:1]), reading=reading)
            others = {key: text for key, text in row.items() if key not in COLUMNS and text}
            levels = levels_in_name(Path(file)) | others
            own_logs = (paired[file],) if paired else tuple(logs)
            yield Entry(row["subject"], row["group"], run, levels, own_logs)


def _as_counted(names: list[str]) -> list[str]:
    """Sort names without their common ending, and with numbers by their value.

    As plain text, `1.edf` comes before `10.edf`, but `1_events.tsv` after `10_events.tsv`.
    """
    backwards = zip(*map(reversed, names), strict=False)
    ending = len(list(takewhile(lambda letters: len(set(letters)) == 1, backwards)))

    def key(name: str) -> list[int | str]:
        parts = re.split(r"(\d+)", name[: len(name) - ending])
        return [int(part) if k % 2 else part for k, part in enumerate(parts)]

    return sorted(names, key=key)


def _consistent(entries: list[Entry], path: Path, problems: list[str]) -> list[Entry]:
    """Give each subject one group, spelled one way."""
    spellings: dict[str, str] = {}
    names: dict[str, str] = {}
    groups: dict[str, str] = {}
    faults = []
    for entry in entries:
        if (first := names.setdefault(entry.subject.casefold(), entry.subject)) != entry.subject:
            faults.append(
                f"subjects '{first}' and '{entry.subject}' differ only in case. Rename one."
            )
        group = spellings.setdefault(same_level(entry.group), entry.group)
        if group and groups.setdefault(entry.subject, group) != group:
            faults.append(
                f"subject '{entry.subject}' is in both '{groups[entry.subject]}' and '{group}'. "
                "Give a subject one group."
            )
    problems += [f"{path}: {fault}" for fault in dict.fromkeys(faults)]
    return [replace(entry, group=groups.get(entry.subject, "")) for entry in entries]
