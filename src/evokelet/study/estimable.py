"""Whether the factors between subjects leave any effect that can be estimated.

A study that is still recruiting has empty groups for a while, so it is only warned. It is refused
where more subjects of the same kind could not help.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import combinations, permutations, product

from evokelet.study.settings import Study
from evokelet.study.subjects import Subject

TELLING = 5
"""Fewer subjects than this may well have a level each, or levels that go together, by chance."""
SPARE = 2
"""A test of a measure needs this many subjects more than it has groups; one of waveforms, one."""
MOST_NAMED = 4

Columns = Mapping[str, Sequence[str]]
"""For each factor that varies, the subjects' levels, in one order."""


def check(study: Study, subjects: Iterable[Subject], problems: list[str]) -> list[str]:
    """Add to `problems` why no effect can be estimated, or return a warning if none can yet."""
    everyone, spare = list(subjects), 1 if "waveforms" in study.analyses else SPARE
    factors = [f for f in study.design.between if any(f in one.levels for one in everyone)]
    placed = [one for one in everyone if all(factor in one.levels for factor in factors)]
    columns = _columns(factors, placed)
    if not columns:
        return []
    for some in _cohorts(study, placed):
        own = _columns(factors, some)
        if (own or study.design.within) and not _empty(own) and len(some) >= _places(own) + spare:
            return []
    if cause := _own_levels(columns, spare) or _nested(columns):
        problems.append(f"`design.between` leaves no effect that can be estimated: {cause}")
    elif (empty := _empty(columns)) and len(placed) >= _places(columns) + spare:
        named = "; ".join(empty[:MOST_NAMED]) + "; and others" * (len(empty) > MOST_NAMED)
        return [
            f"no effect can be estimated while no subject has {named}. Add such subjects, or "
            "take a factor out of `design.between`."
        ]
    return []


def _columns(factors: Sequence[str], subjects: Collection[Subject]) -> Columns:
    every = {factor: [subject.levels[factor] for subject in subjects] for factor in factors}
    return {factor: levels for factor, levels in every.items() if len(set(levels)) > 1}


def _cohorts(study: Study, subjects: list[Subject]) -> Iterable[list[Subject]]:
    """Return the sets of subjects that a model may have: an analysis takes only some conditions."""
    found: dict[object, dict[str, Subject]] = {}
    for subject in subjects:
        for cell in (study.cells[name] for name in subject.conditions):
            for key in (None, cell.base, (cell.is_transient, cell.is_steady)):
                found.setdefault(key, {})[subject.name] = subject
    return (list(some.values()) for some in found.values())


def _places(columns: Columns) -> int:
    return math.prod(len(set(levels)) for levels in columns.values())


def _own_levels(columns: Columns, spare: int) -> str:
    """Name a factor that is a score or a label, and no grouping."""
    for factor, levels in columns.items():
        count, n = len(set(levels)), len(levels)
        is_sparse = count > n - spare or (len(columns) > 1 and 2 * count > n)
        if is_sparse and count >= TELLING:
            return (
                f"'{factor}' has {count} levels among {n} subjects, and each level counts as a "
                "group. Move it from `design.between` to `design.covariates`, or give it a few "
                "levels that several subjects share."
            )
    return ""


def _nested(columns: Columns) -> str:
    """Name a factor that follows from another, among enough subjects to rule out chance."""
    for inner, outer in permutations(columns, 2):
        pairs = set(zip(columns[inner], columns[outer], strict=True))
        n = len(columns[inner])
        if len(pairs) > len(set(columns[inner])) or n <= TELLING or n < 2 * len(pairs):
            continue
        if len(pairs) == len(set(columns[outer])):
            return (
                f"'{inner}' and '{outer}' split the subjects in the same way, so their effects "
                "cannot be told apart. Keep one of them."
            )
        return (
            f"each level of '{inner}' occurs in only one level of '{outer}', so the two cannot be "
            "crossed. Keep one of them."
        )
    return ""


def _empty(columns: Columns) -> list[str]:
    """Write the combinations of the fewest factors that no subject has."""
    for size in range(2, len(columns) + 1):
        for factors in combinations(columns, size):
            own = [columns[factor] for factor in factors]
            met = set(zip(*own, strict=True))
            if lacking := [k for k in product(*map(dict.fromkeys, own)) if k not in met]:
                return [" with ".join(map("{}={}".format, factors, k)) for k in lacking]
    return []
