"""The table `people`: a row for each subject, or for each subject and visit."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path

from evokelet.core.errors import InputError, first_few
from evokelet.core.levels import TELLING, same_level
from evokelet.io.text import heading, read_table
from evokelet.study.near_names import same_person, split_levels
from evokelet.study.settings import Study
from evokelet.study.sheet import Entry, expand

IDS = ("subject", "participant_id", "subject_id", "participant", "patient_id", "patient", "id")
"""The headings of the column that names the subjects; the first that is there counts."""
EMPTY = ("", "n/a", "#n/a")
MOST_NAMED = 8

VISITS = ("visit", "session", "timepoint")
_BEFORE_A_VISIT = re.compile(r"(?i)^ses-|^(?:visit|session|ses|v)[-_ ]?(?=\d+$)")

Cells = dict[str, str]
Line = tuple[int, str, Cells]


@dataclass(frozen=True)
class People:
    """Each subject's rows. `keys` are the columns that say which visit or eye a row is of."""

    rows: dict[str, list[Cells]] = field(default_factory=dict)
    keys: tuple[str, ...] = ()

    def at(self, subject: str, levels: Mapping[str, str]) -> Cells:
        """Return what is known of a subject at these levels. A row with no level fits any."""
        own = {heading(factor): _same(level) for factor, level in levels.items()}
        found: Cells = {}
        for row in self.rows.get(subject, []):
            if all(_same(row[key]) in ("", own.get(key, _same(row[key]))) for key in self.keys):
                found |= {k: v for k, v in row.items() if k not in self.keys and not _is_empty(v)}
        return found

    @property
    def columns(self) -> list[str]:
        """The headings, less the keys."""
        every = (column for rows in self.rows.values() for row in rows for column in row)
        return [column for column in dict.fromkeys(every) if column not in self.keys]


def read_people(
    study: Study, entries: Sequence[Entry], problems: list[str], notes: list[str]
) -> People:
    """Read a study's table. `notes` gets whoever is in it or in the sheet, and not in the other."""
    if not study.people:
        return People()
    try:
        path = Path(expand(study.people))
        lines = read_rows(path, study.reading.encoding, notes)
    except InputError as error:
        problems.append(str(error))
        return People()
    subjects = list(study.simulate.roster() if study.simulate else (e.subject for e in entries))
    if not subjects:
        return People()
    names = _matched([name for _, name, _ in lines], dict.fromkeys(subjects))
    factors = _factors(study, entries)
    lines = _as_in_sheet(lines, factors)
    people = People({}, tuple(column for column in lines[0][2] if column in factors))
    seen: dict[tuple[str, ...], tuple[int, Cells]] = {}
    for line, name, row in (one for one in lines if one[1] in names):
        key = (names[name], *(_same(row[k]) for k in people.keys))
        first, kept = seen.setdefault(key, (line, row))
        if differing := [k for k in row if same_level(row[k]) != same_level(kept[k])]:
            problems.append(
                f"{path}, lines {first} and {line}: '{name}' has two rows, with another "
                f"{differing[0]}. Keep one, or tell them apart by a column that the sheet has "
                "too, such as `visit`."
            )
        people.rows.setdefault(names[name], []).append(row)
    if not people.rows:
        problems.append(
            f"{path}: it has none of the study's subjects. It has "
            f"{first_few([name for _, name, _ in lines], 3)}, and the recordings are of "
            f"{first_few(list(dict.fromkeys(subjects)), 3)}. Spell them alike."
        )
        return people
    excluded = {e.subject for e in study.exclude if not (e.channel or e.condition)}
    wanted = [subject for subject in dict.fromkeys(subjects) if subject not in excluded]
    said = _unmatched([name for _, name, _ in lines], names, wanted)
    notes += (f"{path}: {text}" for text in (*said, *_unmet_levels(study, people, entries)))
    return people


def read_rows(path: Path, encoding: str | None, notes: list[str]) -> list[Line]:
    """Return each row's line, its subject as written, and its other cells by `heading`."""
    if not path.is_file():
        raise InputError(
            f"{path}: there is no such table of `people`. Paths are relative to the folder that "
            "you run in."
        )
    said: list[str] = []
    rows = read_table(
        path,
        lambda names: sum(map(bool, names)) > 1 and not set(names).isdisjoint(IDS),
        "the column `subject` or `participant_id`, and one for each thing that is known",
        encoding,
        said,
    )
    notes += (f"{path}: {text}" for text in said)
    if not rows:
        raise InputError(f"{path}: it lists nobody. Add a row for each subject.")
    column, found = next(name for name in IDS if name in rows[0][1]), []
    for line, row in rows:
        if name := row.pop(column):
            found.append((line, name, {re.sub("^session_id$", "session", k): row[k] for k in row}))
        elif any(row.values()):
            raise InputError(f"{path}, line {line}: `{column}` is empty. Fill it in.")
    return found


def with_people(
    study: Study, entries: list[Entry], people: People, problems: list[str], notes: list[str]
) -> list[Entry]:
    """Give the sheet's entries their group, and their levels between subjects, from `people`."""
    for factor in dict.fromkeys(["group", *map(heading, study.design.between)]):
        if factor not in people.columns:
            continue
        spelled: dict[str, str] = {}
        levels: dict[str, dict[str, None]] = {entry.subject: {} for entry in entries}
        listed = [
            (e.subject, e.group if factor == "group" else e.levels.get(factor, "")) for e in entries
        ]
        listed += [(name, row[factor]) for name in levels for row in people.rows.get(name, [])]
        for name, level in (one for one in listed if not _is_empty(one[1])):
            levels[name][spelled.setdefault(same_level(level), level)] = None
        for name, own in ((name, list(own)) for name, own in levels.items() if len(own) > 1):
            problems.append(
                f"{study.people}: subject '{name}' has both '{own[0]}' and '{own[1]}' as "
                f"{factor}, here or in the sheet. Give them one."
            )
        notes += (f"{study.people}: {text}" for text in split_levels(factor, levels))
        one = {name: next(iter(own), "") for name, own in levels.items()}
        entries = [
            replace(e, group=one[e.subject])
            if factor == "group"
            else replace(e, levels=e.levels | {factor: one[e.subject]})
            for e in entries
        ]
    return entries


def _is_empty(cell: str) -> bool:
    return cell.casefold() in EMPTY


def _same(level: str) -> str:
    return "" if _is_empty(level) else same_level(_BEFORE_A_VISIT.sub("", level))


def _factors(study: Study, entries: Sequence[Entry]) -> set[str]:
    """Return the headings of what tells one subject's recordings apart."""
    design = study.design
    factors = {key for entry in entries for key in entry.levels if key in TELLING}
    factors |= set(map(heading, design.within))
    return factors - set(map(heading, (*design.between, *design.columns)))


def _as_in_sheet(lines: list[Line], factors: Collection[str]) -> list[Line]:
    """Call the visit what the sheet calls it."""
    own, theirs = ([word for word in VISITS if word in known] for known in (lines[0][2], factors))
    if len(own) != 1 or len(theirs) != 1:
        return lines
    names = dict(zip(own, theirs, strict=True))
    return [(k, who, {names.get(c, c): row[c] for c in row}) for k, who, row in lines]


def _matched(written: Sequence[str], subjects: Collection[str]) -> dict[str, str]:
    """Return the subject of each name: its own, or the only one that it is another spelling of."""
    alike: dict[str, list[str]] = {}
    for subject in subjects:
        alike.setdefault(same_person(subject), []).append(subject)
    found = {name: name for name in written if name in subjects}
    taken = set(found)
    for name in (name for name in written if name not in taken):
        own = alike.get(same_person(name), [])
        if len(own) == 1 and own[0] not in taken:
            found[name] = own[0]
    return found


def _unmatched(
    written: Sequence[str], names: Mapping[str, str], subjects: list[str]
) -> Iterator[str]:
    spare = [name for name in dict.fromkeys(written) if name not in names]
    if unlisted := [subject for subject in subjects if subject not in set(names.values())]:
        near = [
            f"'{close[0]}' for '{subject}'"
            for subject in unlisted[:MOST_NAMED]
            if (close := get_close_matches(subject, spare, 1, 0.75))
        ]
        yield (
            f"It has no row for {len(unlisted)} of {len(subjects)} subjects: "
            f"{first_few(unlisted, MOST_NAMED)}. Add them"
            + (f", or correct what may be misspelled: {', '.join(near)}." if near else ".")
        )
    pairs = [f"'{n}' as '{s}'" for n, s in names.items() if s not in (n, n.removeprefix("sub-"))]
    if pairs:
        yield f"It spells subjects in another way, and is read with {first_few(pairs, 4)}."
    if spare:
        yield (
            f"No recording is of {first_few(spare, MOST_NAMED)} ({len(spare)} in all). Add their "
            "recordings to the sheet, or correct or remove their rows."
        )


def _unmet_levels(study: Study, people: People, entries: Sequence[Entry]) -> Iterator[str]:
    """Warn of a visit or an eye that the recordings have, and that no row is of."""
    given = [{heading(f): k for f, k in c.factors.items()} for c in study.conditions.values()]
    for key in people.keys:
        written = {_same(row[key]): row[key] for rows in people.rows.values() for row in rows}
        known = (levels.get(key, "") for levels in (*given, *(e.levels for e in entries)))
        lacking = [level for level in dict.fromkeys(known) if level and _same(level) not in written]
        if lacking and "" not in written:
            yield (
                f"No row has the {key} {first_few(lacking, 4)} of the recordings; it has "
                f"{first_few(list(written.values()), 4)}. Add such rows, or spell them alike."
            )
