"""The levels of factors that a file's name or its row gives, and one spelling for each."""

import re
from collections.abc import Iterable
from pathlib import Path

TELLING = ("session", "visit", "eye", "task", "acq", "timepoint")
"""Files that differ in one of these are not the same measurement, and are seldom to be pooled."""

_ENTITIES = {"ses": "session", "task": "task", "acq": "acq", "run": "run"}
_WORDS = {
    "eye": re.compile(r"O[DSU]|[RL]E|(?i:(right|left|both)eyes?)"),
    "session": re.compile(
        r"pre|post|before|after|baseline|follow-?up\d*|(visit|ses|session|day|week|month)\d+",
        re.IGNORECASE,
    ),
}
_FIRST = ("pre", "before", "baseline", "od", "re", "right", "righteye")


def levels_in_name(path: Path) -> dict[str, str]:
    """Return a file's BIDS entities, and the eye or the session that a word in its name says."""
    stem = re.sub(r"(\.\w{2,4})?(\.gz)?$", "", path.name)
    entities = re.findall(r"(?:^|_)([a-z]+)-([a-zA-Z0-9+]+)(?=_|$)", stem)
    levels = {_ENTITIES[key]: label for key, label in entities if key in _ENTITIES}
    rest = re.sub(r"(?:^|_)(?:sub|ses|task|acq|run)-[a-zA-Z0-9+]+", "", stem)
    words = re.split(r"[\W_]+", rest)
    words = [word.upper() if word in ("od", "os", "ou") else word for word in words]
    for factor, pattern in _WORDS.items():
        if word := next(filter(pattern.fullmatch, reversed(words)), None):
            levels.setdefault(factor, word)
    return levels


def same_level(level: str) -> str:
    """Return what is left of a level's name without its case and its spaces."""
    return "".join(level.casefold().split())


def in_order(levels: Iterable[str]) -> list[str]:
    """Return each level once, as first spelled and met, but with `pre` or the right eye first."""
    spelled: dict[str, str] = {}
    for level in levels:
        spelled.setdefault(same_level(level), level)
    return sorted(spelled.values(), key=lambda level: same_level(level) not in _FIRST)
