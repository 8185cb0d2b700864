"""A table of people that lies beside the recordings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.core.levels import same_level
from evokelet.study.init.naming import NO_GROUPS
from evokelet.study.init.proposal import Proposal
from evokelet.study.people import read_people, read_rows
from evokelet.study.settings import Study

_NAME = re.compile(
    r"(?i)(participants?|people|subjects|patients|demographics?)([-_ ]\D*)?\.(tsv|csv|txt|xlsx)"
)


def find_people(paths: Sequence[Path]) -> Path | None:
    """Return the first such table in the folders that are named, or in those just above."""
    folders = [path if path.is_dir() else path.parent for path in paths if path.exists()]
    for folder in dict.fromkeys([*folders, *(own.absolute().parent for own in folders)]):
        try:
            files = sorted(file for file in folder.iterdir() if _NAME.fullmatch(file.name))
        except OSError:
            continue
        if found := next(filter(_lists_people, files), None):
            return found
    return None


def _lists_people(file: Path) -> bool:
    try:
        return bool(read_rows(file, None, []))
    except (InputError, OSError):
        return False


def add_people(proposal: Proposal, path: Path) -> None:
    """Take the table if it fits the subjects. Its groups stay there, and not in the sheet."""
    faults: list[str] = []
    notes: list[str] = []
    study = Study(people=str(path), design=proposal.design, reading=proposal.reading)
    people = read_people(study, proposal.rows, faults, notes)
    if faults:
        proposal.notes.append(f"Left out {faults[0]} Then name it as `people`.")
        return
    proposal.people, proposal.known = (
        path,
        [c for c in people.columns if c not in ("file", "group")],
    )
    proposal.notes += notes
    proposal.guesses.append(f"{path} says what is known of each subject.")
    groups = {name: people.at(name, {}).get("group") for name in people.rows}
    proposal.rows = [replace(r, group="") if groups.get(r.subject) else r for r in proposal.rows]
    if len({same_level(group) for group in groups.values() if group}) > 1:
        proposal.design = replace(proposal.design, between=("group",))
        proposal.guesses = [text for text in proposal.guesses if not text.startswith(NO_GROUPS)]
