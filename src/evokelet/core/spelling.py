"""Names that people type: which spellings are surely one, and which look like a slip."""

import re
import unicodedata
from decimal import Decimal
from difflib import ndiff

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]\d\d?)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1b\u200b-\u200f\u2060\ufeff]")
_LETTER = r"[^\W\d_]"
_SHORTEST_WORD = 5
"""Shorter words often differ by one letter on purpose, as RRMS and PPMS do."""


def plain(name: str) -> str:
    """Return one form for spellings that differ only in case, spacing or how a number is written.

    A hyphen before a digit stays, since it may be a minus.
    """
    text = "".join(unicodedata.normalize("NFKC", name).casefold().replace("−", "-").split())
    if _NUMBER.fullmatch(text) and not _THOUSANDS.fullmatch(text):
        return f"{Decimal(text.replace(',', '.')).normalize() + 0:f}"
    text = re.sub(rf"(?<=\w)[-_](?={_LETTER})|(?<={_LETTER})_(?=\d)", "", text)
    return re.sub(r"(?<![\d.,])0+(?=\d)", "", text)


def are_alike(one: str, other: str) -> bool:
    """Tell whether two names differ only by punctuation, a plural or one mistyped letter."""
    if len({re.sub(rf"(?<={_LETTER})[-.](?=\d)|\.$", "", plain(x)) for x in (one, other)}) == 1:
        return True
    first, second = _words(one), _words(other)
    differing = [pair for pair in zip(first, second, strict=False) if pair[0] != pair[1]]
    return len(first) == len(second) and len(differing) == 1 and _is_slip(*differing[0])


def _words(name: str) -> list[str]:
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    return re.findall(rf"{_LETTER}+|\d+|[^\w\s]", apart)


def _is_slip(one: str, other: str) -> bool:
    """A first or last letter seldom differs by mistake: atypical and typical, groupa and groupb."""
    short, long = sorted((one, other), key=len)
    if not long.isalpha() or len(long) < _SHORTEST_WORD or short[0] != long[0]:
        return False
    if len(short) != len(long):
        is_numeral = long.endswith("ii")
        return not is_numeral and sum(step[0] != " " for step in ndiff(short, long)) == 1
    wrong = [k for k, (a, b) in enumerate(zip(short, long, strict=True)) if a != b]
    if len(wrong) == 2:
        return wrong[1] == wrong[0] + 1 and sorted(short) == sorted(long)
    return len(wrong) == 1 and wrong[0] < len(long) - 1


def clean(cell: str) -> str:
    """Trim a cell, drop invisible characters and give each letter one spelling."""
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).split())
