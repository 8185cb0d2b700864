"""Which eye of each subject is affected."""

from collections.abc import Mapping, Sequence

from evokelet.core.errors import first_few
from evokelet.core.levels import eye_of
from evokelet.core.people import Variable
from evokelet.io.text import MISSING
from evokelet.study.subjects import Subject

NEITHER = {*MISSING, "neither", "no", "control", "healthy", "unaffected"}


def affected_eyes(
    name: str,
    texts: Mapping[str, Mapping[str, str]],
    subjects: Sequence[Subject],
    problems: list[str],
    notes: list[str],
) -> Variable:
    """Return OD, OS, both or nothing for each of `subjects`, from the cells of a column."""
    sides, faults = dict[str, str](), []
    for who in subjects:
        own = [t for t in texts.get(who.name, {}).values() if t.casefold() not in NEITHER]
        if unknown := [text for text in own if not eye_of(text)]:
            faults.append(f"is '{unknown[0]}' for '{who.name}'. Write OD, OS, both, or nothing.")
        elif len(set(map(eye_of, own))) > 1:
            faults.append(f"differs between the rows of '{who.name}'. Give one side, or both.")
        sides[who.name] = eye_of(own[0]) if own else ""
    problems += (f"`design.affected` names '{name}', which {fault}" for fault in faults[:3])
    for group in dict.fromkeys(who.group for who in subjects if who.group):
        members = [who.name for who in subjects if who.group == group]
        empty = [s for s in members if not sides[s]]
        if empty and len(empty) < len(members):
            notes.append(
                f"There is no {name} for {first_few(empty, 8)}, so their eyes count as control "
                f"eyes, though others in '{group}' have an affected eye. Fill it in, or `exclude` "
                "them."
            )
    return Variable(dict(sides))
