"""The words of files' and folders' names, and the usual ones for groups, tasks and formats."""

import re

from evokelet.core.levels import without_levels

Words = tuple[str, ...]

_STAMP = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d([-_.]?)(?:0\d|1[0-2])\1[0-3]\d|[0-3]\d[-.][0-3]\d[-.](?:19|20)\d\d)"
    r"(?:[-_ T]+[0-2]\d([-_.:]?)[0-5]\d(?:\2[0-5]\d)?)?(?!\d)"
)
RUN = re.compile(r"(?i)(?<![^\W\d_])(run|block|blk|rep)[-_ ]?\d+|(?<=\d)[-_ ]?r\d+| - copy$")
_ENTITY = re.compile(r"(?:^|_)(?:ses|task|acq)-[a-zA-Z0-9+]+")
_FORMAT = re.compile(
    r"(?i)raw|epo|epochs|ave|avg|averages|eeg|data|rec|record(ing)?s?|exports?|edf|bdf|fif"
)
_PROCESSED = re.compile(r"(?i)clean(ed)?|filt(ered)?|(pre)?proc(essed)?|derivatives|ica")
GROUP = re.compile(r"(?i)(control|ctrl|ctl|healthy|hc|normal|patient|pat|case)s?")
TASK = re.compile(
    r"(?i)(ss|mf|pr?|[cfm])?(vep|erp|erg)s?|[\d.]+hz|rest(ing)?|task|flash|flicker|photic|pattern|"
    r"checker\w*|reversal|onset|oddball"
)


def words_of(*texts: str) -> Words:
    """Split names into words, less dates, runs, eyes, sessions and what only names a format."""
    bare = (without_levels(RUN.sub("_", _STAMP.sub("_", _ENTITY.sub("", x)))) for x in texts)
    words = (word for text in bare for word in re.findall(r"\d+\.\d+\w*?(?![^\W_])|[^\W_]+", text))
    return tuple(word for word in words if not _FORMAT.fullmatch(word))


def is_task(word: str) -> bool:
    """Tell whether a word says what was recorded or done to it, and not who."""
    return bool(TASK.fullmatch(word) or _PROCESSED.fullmatch(word))


def varying(texts: list[Words]) -> list[Words]:
    """Drop the words that all have."""
    shared = set.intersection(*({word.casefold() for word in own} for own in texts))
    return [tuple(word for word in own if word.casefold() not in shared) for own in texts]
