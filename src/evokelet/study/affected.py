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
    """Return OD, OS, both or nothing for each of `subjects`, from the cells of a column.

    Where a group has no affected eye, those are the controls, and a patient with no side has no
    status.
    """
    sides, faults = dict[str, str](), []
    for who in subjects:
        own = [t for t in texts.get(who.name, {}).values() if t.casefold() not in NEITHER]
        if unknown := [text for text in own if not eye_of(text)]:
            faults.append(f"is '{unknown[0]}' for '{who.name}'. Write OD, OS, both, or nothing.")
        elif len(set(map(eye_of, own))) > 1:
            faults.append(f"differs between the rows of '{who.name}'. Give one side, or both.")
        sides[who.name] = eye_of(own[0]) if own else ""
    problems += (f"`design.affected` names '{name}', which {fault}" for fault in faults[:3])
    groups: dict[str, list[str]] = {}
    for who in (who for who in subjects if who.group):
        groups.setdefault(who.group, []).append(who.name)
    has_controls = any(not any(map(sides.get, members)) for members in groups.values())
    for group, members in groups.items():
        empty, sided = [s for s in members if not sides[s]], [s for s in members if sides[s]]
        if not (empty and sided):
            continue
        fate = "are neither affected, fellow nor control" if has_controls else "count as control"
        notes.append(
            f"There is no {name} for {first_few(empty, 8)}, so their eyes {fate} eyes. In "
            f"'{group}' there is one for {first_few(sided, 3)}. Correct what is wrong, or give "
            "those with no affected eye a group of their own."
        )
        for subject in empty if has_controls else ():
            del sides[subject]
    return Variable(dict(sides))
