"""A BIDS data set in place of a sample sheet."""

from collections.abc import Collection
from pathlib import Path

from evokelet.core.errors import InputError, first_few
from evokelet.core.levels import levels_in_name
from evokelet.core.spelling import plain
from evokelet.io.settings import ReaderOptions, Run
from evokelet.io.text import read_table
from evokelet.study.near_names import same_person
from evokelet.study.settings import Exclusion
from evokelet.study.sheet import Entry, doubts, group_from

_ID = "participant_id"


def bids_entries(
    root: Path,
    conditions: Collection[str],
    reading: ReaderOptions,
    notes: list[str],
    factors: Collection[str] = (),
    exclude: Collection[Exclusion] = (),
    people_file: Path | None = None,
) -> list[Entry]:
    """List a BIDS data set's EEG. A task that is named like a condition serves only that one.

    If its participants.tsv is the study's `people_file`, the reader of that reports its faults.
    """
    from mne_bids import find_matching_paths

    endings = [".vhdr", ".edf", ".bdf", ".set"]
    found = find_matching_paths(
        root, datatypes="eeg", suffixes="eeg", extensions=endings, ignore_nosub=True
    )
    if not found:
        raise InputError(
            f"{root}: this folder holds no BIDS recordings (sub-*/eeg/*_eeg.*). Name a sample "
            "sheet as `recordings`; `evokelet init` writes one."
        )
    subjects = sorted({path.subject for path in found})
    table = root / "participants.tsv"
    is_read_again = people_file is not None and people_file.resolve() == table.resolve()
    people = _participants(table, subjects, reading.encoding, [] if is_read_again else notes)
    spellings: dict[str, str] = {}
    entries = []
    for path in sorted(found, key=lambda path: str(path.fpath)):
        row = people.get(path.subject, {})
        group = group_from(row.get("group", ""), notes)
        own = (path.task,) if path.task in conditions else ()
        run = Run(file=str(path.fpath), conditions=own, reading=reading)
        levels = row | levels_in_name(Path(path.fpath))
        entries.append(Entry(path.subject, spellings.setdefault(plain(group), group), run, levels))
    notes += doubts(entries, factors, exclude)
    return entries


def _participants(
    path: Path, subjects: list[str], encoding: str | None, notes: list[str]
) -> dict[str, dict[str, str]]:
    """Return each subject's row: that of their own name, or else of another spelling of it."""
    if not path.is_file():
        return {}
    rows: dict[str, dict[str, str]] = {}
    for line, row in read_table(path, lambda names: _ID in names, f"`{_ID}`", encoding, notes):
        written = row.pop(_ID)
        name = written.removeprefix("sub-")
        if name not in subjects:
            alike = [subject for subject in subjects if same_person(subject) == same_person(name)]
            name = alike[0] if len(alike) == 1 else name
        kept = rows.setdefault(name, row)
        if name in subjects and (differing := [k for k in row if plain(row[k]) != plain(kept[k])]):
            notes.append(
                f"{path.name}, line {line}: '{written}' is a second row for sub-{name}, with "
                f"another {differing[0]}, and is the one in use. Keep one row for each subject."
            )
        rows[name] = row
    unlisted = [f"sub-{name}" for name in subjects if name not in rows]
    spare = [f"'{name}'" for name in rows if name and name not in subjects]
    if unlisted and spare:
        notes.append(
            f"{path.name} has no row for {first_few(unlisted, 8)}, and its rows "
            f"{first_few(spare, 8)} fit no recording. Spell them as the folders are."
        )
    return rows
