"""Subjects and levels whose names nearly match, and subjects who lack a level."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations

from evokelet.core.errors import first_few
from evokelet.core.levels import EYES
from evokelet.core.spelling import are_alike, plain

MOST_LEVELS = 30
_EMPTY = re.compile(r"na|nan|null|\?|#\D.*[!?]")
_SYNONYMS = (
    *EYES.values(),
    {"m", "male", "man"},
    {"f", "female", "woman"},
    {"y", "yes", "true"},
    {"n", "no", "false"},
    {"ctrl", "ctl", "control", "controls"},
)


def same_person(name: str) -> str:
    """Return one form for the spellings of a subject's code: `sub-05`, `S5` and `5.0`."""
    bare = re.sub(r"(?i)^sub-|^(subject|subj|sub|participant)[-_ ]*(?=\d)", "", name.strip())
    return re.sub(r"^s(?=\d+$)", "", plain(re.sub(r"(?<=[^\W\d])[-_](?=\d)", "", bare)))


def split_subjects(names: Collection[str]) -> Iterator[str]:
    """Warn of subjects who may be one person. Names that differ only in case are an error."""
    firsts: dict[str, str] = {}
    pairs = [
        f"'{first}' and '{name}'"
        for name in dict.fromkeys(names)
        if (first := firsts.setdefault(same_person(name), name)).casefold() != name.casefold()
    ]
    if pairs:
        yield (
            f"The subjects {first_few(pairs, 4)} are taken as different people. If they are one, "
            "spell the name one way; if not, give them names that differ more."
        )


def split_tasks(tasks: Iterable[str]) -> Iterator[str]:
    """Warn of tasks that may be one, since a condition's `task` passes over the other's files."""
    spelled = {task.casefold(): task for task in tasks if task}
    for one, other in combinations(spelled.values(), 2) if len(spelled) <= MOST_LEVELS else ():
        if are_alike(one, other):
            yield f"'{one}' and '{other}' are taken as two tasks. If they are one, rename either."


def split_levels(factor: str, levels: Mapping[str, Collection[str]]) -> Iterator[str]:
    """Warn of a factor's levels that may be one, and of subjects with none. `levels` are theirs."""
    spelled: dict[str, str] = {}
    for level in (level for own in levels.values() for level in own):
        spelled.setdefault(plain(level), level)
    for one, other in combinations(spelled.values(), 2) if len(spelled) <= MOST_LEVELS else ():
        if are_alike(one, other) or any({plain(one), plain(other)} <= same for same in _SYNONYMS):
            yield (
                f"'{one}' and '{other}' are taken as two levels of {factor}. If they are one, "
                "spell it one way."
            )
    # A group's name gets this warning where it is read.
    for key in [key for key in spelled if _EMPTY.fullmatch(key) and factor != "group"]:
        yield f"'{spelled[key]}' is taken as a level of {factor}. For none, write n/a or nothing."
    if spelled and (lacking := [subject for subject, own in levels.items() if not own]):
        yield (
            f"There is no {factor} for {first_few(lacking, 8)}, so the tests of {factor} leave "
            f"out {len(lacking)} of {len(levels)} subjects. Fill it in, or `exclude` them."
        )
