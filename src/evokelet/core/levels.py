"""The levels of factors that a file's name or its row gives, and one spelling for each."""

import re
from collections.abc import Iterable
from pathlib import Path

from evokelet.core.spelling import plain

TELLING = ("session", "visit", "eye", "task", "acq", "timepoint")
"""Files that differ in one of these are not the same measurement, and are seldom to be pooled."""
EYES = {
    "OD": {"od", "re", "r", "right", "righteye"},
    "OS": {"os", "le", "l", "left", "lefteye"},
    "both": {"ou", "both", "botheyes", "binocular", "bilateral"},
}

_ENTITIES = {"ses": "session", "task": "task", "acq": "acq", "run": "run"}
_EYE = r"(?i:(?:right|left|both)[-_ ]?eyes?)"
_VISIT = r"(?i:follow[-_ ]?up\d*|(?:visit|ses|session|day|week|month)[-_ ]?\d+)"
_WORDS = {
    "eye": re.compile(rf"O[DSU]|[RL]E|{_EYE}"),
    "session": re.compile(rf"(?i:pre|post|before|after|baseline)|{_VISIT}"),
}
_WORD = re.compile(rf"(?:{_EYE}|{_VISIT})(?![^\W_])|[^\W_]+")
_LOWER_EYES = ("od", "os", "ou")
_FIRST = ("pre", "before", "baseline", "od", "re", "right", "righteye")


def levels_in_name(path: Path) -> dict[str, str]:
    """Return a file's BIDS entities, and the eye or the session that its name or folders say."""
    stem = re.sub(r"(\.\w{2,4})?(\.gz)?$", "", path.name)
    entities = re.findall(r"(?:^|_)([a-z]+)-([a-zA-Z0-9+]+)(?=_|$)", stem)
    levels = {_ENTITIES[key]: label for key, label in entities if key in _ENTITIES}
    rest = re.sub(r"(?:^|_)(?:sub|ses|task|acq|run)-[a-zA-Z0-9+]+", "", stem)
    for word in reversed([*path.parent.parts[-3:], *_WORD.findall(rest)]):
        if factor := factor_of(word):
            levels.setdefault(factor, word.upper() if word in _LOWER_EYES else word)
    return levels


def factor_of(word: str) -> str | None:
    """Return the factor that a word, or a folder's name, is a level of."""
    word = word.upper() if word in _LOWER_EYES else word
    return next((factor for factor, pattern in _WORDS.items() if pattern.fullmatch(word)), None)


def without_levels(stem: str) -> str:
    """Return a file's name less the words that are levels: `ann` for `ann_pre_OD`."""
    marked = _WORD.sub(lambda word: "\0" if factor_of(word[0]) else word[0], stem)
    return re.sub(r"^(\0[\W_]*)+|[\W_]*\0", "", marked)


def same_level(level: str) -> str:
    """Return one form for the spellings of a level: `1` and `1.0`, `Left eye` and `left_eye`."""
    return plain(level)


def eye_factor(factors: Iterable[str]) -> str | None:
    """Return the factor that says which eye saw the stimulus, if there is one."""
    return next((name for name in factors if name.casefold() in ("eye", "eyes")), None)


def eye_of(level: str) -> str:
    """Return OD, OS or both for any of their spellings, or else nothing."""
    return next((eye for eye, words in EYES.items() if same_level(level) in words), "")


def in_order(levels: Iterable[str]) -> list[str]:
    """Return each level once, as first spelled and met, but with `pre` or the right eye first."""
    spelled: dict[str, str] = {}
    for level in levels:
        spelled.setdefault(same_level(level), level)
    return sorted(spelled.values(), key=lambda level: same_level(level) not in _FIRST)
