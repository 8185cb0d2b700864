"""Which trials a `where` selects.

A comparison with a missing value is neither true nor false, and stays so under `not`. So a trial
with no response is neither fast nor slow.
"""

import operator
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from numbers import Real

import numpy as np

from evokelet.core.arrays import Bools, Floats
from evokelet.core.errors import InputError, did_you_mean, first_few
from evokelet.core.spelling import are_alike
from evokelet.core.where.parsing import Clause, Column, Term

Value = float | str | None
Columns = Mapping[str, Sequence[Value]]

_UNKNOWN = 0.5
"""Between false and true, so that `and` is the least of its parts, and `or` the greatest."""

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def value_of(cell: object) -> Value:
    """Return one form for a value, however a file stored it: 1, 1.0, "1" and true are one."""
    if isinstance(cell, Real | np.bool_):
        return float(cell) if np.isfinite(float(cell)) else None
    if not isinstance(cell, str) or not (text := cell.strip()):
        return None
    if _NUMBER.fullmatch(text):
        return float(text)
    return {"true": 1.0, "false": 0.0}.get(text.casefold(), text)


def written(value: Value) -> str:
    """Return a value as text, which `value_of` reads back; a missing one is empty."""
    return np.format_float_positional(value, trim="-") if isinstance(value, float) else value or ""


def unknown_columns(clause: Clause, known: Collection[str]) -> str:
    """Return what is wrong if it names a column that is not there, or nothing."""
    for name in (name for name in clause.columns if name not in known):
        is_value = any(Column(name) in one.terms[1:] for one in clause.comparisons())
        hint = did_you_mean(name, known) or f' If it is text, write "{name}".' * is_value
        return (
            f"names '{name}', which is no column of the trials.{hint} They have "
            f"{first_few(list(known), 30)}."
        )
    return ""


def holds(clause: Clause, columns: Columns) -> Bools:
    """Mark the trials of which it is true. An error's message goes on from the setting's name."""
    return np.asarray(_truth(clause, columns) == 1)


def why_empty(clause: Clause, columns: Columns) -> str:
    """Say which clause leaves no trial."""
    left = np.ones(total := len(columns[clause.columns[0]]), bool)
    for part in clause.parts if clause.kind == "and" else [clause]:
        if not (now := left & holds(part, columns)).any():
            break
        left = now
    whom = f"{total}" if left.all() else f"{left.sum()} that the clauses before it leave of {total}"
    held = (f"{name} {_held(np.array(columns[name], object)[left])}" for name in part.columns)
    return f"`{part.text}` is true of none of the {whom}. Among them, {' and '.join(held)}."


def slips(clause: Clause, columns: Columns) -> Iterator[str]:
    """Yield a sentence for each text that it looks for, and that some trials spell a little off."""
    for one in clause.comparisons():
        asked = [term for term in one.terms if isinstance(term, str)]
        for name in one.columns if asked else ():
            held = sorted({cell for cell in columns[name] if isinstance(cell, str)})
            for text in (text for text in asked if text not in held):
                for other in (x for x in held if x not in asked and are_alike(x, text)):
                    yield f"`where` looks for '{text}', and {name} has '{other}'. Check both."


def _held(cells: Iterable[Value]) -> str:
    present = {cell for cell in cells if cell is not None}
    numbers = sorted(cell for cell in present if isinstance(cell, float))
    if len(numbers) == len(present) > 4:
        return f"runs from {numbers[0]:g} to {numbers[-1]:g}"
    names = [*map(written, numbers), *sorted(repr(x) for x in present if isinstance(x, str))]
    return f"holds {first_few(names, 8)}" if names else "is always missing"


def _truth(clause: Clause, columns: Columns) -> Floats:
    if clause.parts:
        parts = np.array([_truth(part, columns) for part in clause.parts])
        if clause.kind == "not":
            return np.asarray(1 - parts[0])
        return np.asarray(parts.min(axis=0) if clause.kind == "and" else parts.max(axis=0))
    count = len(columns[clause.columns[0]])
    left, *others = (
        columns[term.name] if isinstance(term, Column) else [value_of(term)] * count
        for term in clause.terms
    )
    if clause.kind == "missing":
        return np.array([cell is None for cell in left], float)
    compare = _ORDERS.get(clause.kind, operator.ne if clause.kind == "!=" else operator.eq)
    _check_kinds(clause, columns)
    each = [
        [_UNKNOWN if a is None or b is None else compare(a, b) for a, b in pairs]
        for pairs in (zip(left, right, strict=True) for right in others)
    ]
    return np.asarray(np.array(each, float).max(axis=0))


def _check_kinds(clause: Clause, columns: Columns) -> None:
    """Refuse to order text, and an equality of text and numbers, which `not` would make true."""

    def kinds(term: Term) -> set[type]:
        cells = columns[term.name] if isinstance(term, Column) else [value_of(term)]
        return {type(cell) for cell in cells if cell is not None}

    if any(value_of(term) is None for term in clause.terms if isinstance(term, str)):
        raise InputError(f"has empty text in `{clause.text}`. Write `COLUMN is missing`.")
    for name in clause.columns if clause.kind in _ORDERS else ():
        if texts := [cell for cell in columns[name] if isinstance(cell, str)]:
            raise InputError(
                f"orders text in `{clause.text}`: {name} {_held(texts)}. Use `==` or `in`, or "
                "make the column all numbers."
            )
    left, right = kinds(clause.terms[0]), set[type]().union(*map(kinds, clause.terms[1:]))
    if left and right and left.isdisjoint(right):
        held = " and ".join(f"{name} {_held(columns[name])}" for name in clause.columns)
        raise InputError(f"compares text with a number in `{clause.text}`: {held}.")
