"""Crossed factors: which cells make one model, and the contrasts of each of its effects.

Levels become positions and contrasts become matrices, so no name is ever read as a formula.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce
from itertools import combinations, product

import numpy as np
from scipy.linalg import helmert

from evokelet.core.arrays import Floats, Ints
from evokelet.stats.design import Design

Term = tuple[str, ...]
"""Some factors: one for a main effect, more for an interaction, none for the mean."""

MOST_NAMED = 8


@dataclass(frozen=True)
class Crossing:
    """Factors of two or more levels. Each combination is a *place*; the last runs fastest."""

    factors: Term = ()
    levels: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def of(cls, members: Iterable[Mapping[str, str]]) -> "Crossing":
        """Return the factors in which some cells or subjects differ, with the levels as met."""
        met: dict[str, dict[str, None]] = {}
        for factor, level in (item for member in members for item in member.items()):
            met.setdefault(factor, {})[level] = None
        varied = {factor: tuple(levels) for factor, levels in met.items() if len(levels) > 1}
        return cls(tuple(varied), tuple(varied.values()))

    @cached_property
    def combinations(self) -> list[tuple[str, ...]]:
        """The levels of each combination."""
        return list(product(*self.levels))

    @cached_property
    def terms(self) -> list[Term]:
        """The mean, the main effects, and then the interactions."""
        sizes = range(len(self.factors) + 1)
        return [term for size in sizes for term in combinations(self.factors, size)]

    def place_of(self, levels: Mapping[str, str]) -> int:
        """Return the position of some levels among the combinations."""
        return self.combinations.index(tuple(levels[factor] for factor in self.factors))

    def contrasts(self, term: Term) -> Floats:
        """Return combinations × a term's orthonormal contrasts."""
        return _contrasts(tuple(map(len, self.levels)), tuple(f in term for f in self.factors))

    def weights(self, term: Term) -> Floats:
        """Return the weights of first level minus second, averaged over the other factors."""
        rest = [len(own) for f, own in zip(self.factors, self.levels, strict=True) if f not in term]
        return np.asarray(np.sign(self.contrasts(term)[:, 0]) / math.prod(rest))


@cache
def _contrasts(sizes: tuple[int, ...], chosen: tuple[bool, ...]) -> Floats:
    bases = [helmert(size, full=True).T for size in sizes]
    parts = [b[:, 1:] if is_in else b[:, :1] for b, is_in in zip(bases, chosen, strict=True)]
    one: Floats = np.ones((1, 1))
    return reduce(np.kron, parts, one)


@dataclass(frozen=True)
class Effect:
    """A main effect or an interaction, by its factors within and between subjects."""

    within: Term
    between: Term

    @property
    def name(self) -> str:
        """Such as `visit × group`."""
        return " × ".join((*self.within, *self.between))


@dataclass(frozen=True)
class Model:
    """Cells crossed with groups of subjects. `cells` and `subjects` give each one's combination.

    `constant` has the factors of which there is only one level, and `clash` two conditions that no
    factor tells apart, if there are any. `unadjusted` names covariates that its test leaves out.
    """

    conditions: tuple[str, ...]
    within: Crossing
    between: Crossing
    cells: dict[str, int]
    subjects: dict[str, int]
    constant: dict[str, str]
    clash: tuple[str, ...] = ()
    unadjusted: tuple[str, ...] = ()

    @cached_property
    def effects(self) -> list[Effect]:
        """The main effects, and then the interactions."""
        found = [Effect(w, b) for b in self.between.terms for w in self.within.terms if w or b]
        return sorted(found, key=lambda effect: len(effect.within + effect.between))

    @property
    def groups(self) -> Ints:
        """Each subject's place."""
        return np.array(list(self.subjects.values()), int)

    def levels(self, effect: Effect) -> list[tuple[str, ...]]:
        """Return the levels of each of an effect's factors."""
        known = dict(zip(self.within.factors, self.within.levels, strict=True))
        known |= zip(self.between.factors, self.between.levels, strict=True)
        return [known[factor] for factor in (*effect.within, *effect.between)]

    def contrast(self, effect: Effect) -> str:
        """Write what `weights` subtracts, if each of an effect's factors has two levels."""
        levels = self.levels(effect)
        if any(len(own) > 2 for own in levels):
            return ""
        parts = [" − ".join(own) for own in levels]
        return parts[0] if len(parts) == 1 else " × ".join(f"({part})" for part in parts)

    def norm(self, effect: Effect) -> float:
        """Return the length of that difference's weights: its ratio to an orthonormal contrast."""
        across, along = self.between.weights(effect.between), self.within.weights(effect.within)
        return math.sqrt((across @ across) * (along @ along))

    def fault(self, counts: Ints) -> str:
        """Say why there can be no estimate from groups × cells with so many values, if so."""
        if self.clash:
            return (
                f"cannot be estimated: the conditions {' and '.join(self.clash)} have the same "
                "levels. Give them a factor that tells them apart"
            )
        if not counts.any():
            return "no subject has a value"
        if not (empty := list(self._empty(counts))):
            return ""
        more = f"; and {len(empty) - MOST_NAMED} more" * (len(empty) > MOST_NAMED)
        named = "; ".join(empty[:MOST_NAMED])
        return f"cannot be estimated, since these cells are empty: {named}{more}"

    def _empty(self, counts: Ints) -> Iterator[str]:
        """Name a cell that all groups lack, or a group that lacks all cells, once."""
        cells, groups = (
            [written(dict(zip(c.factors, place, strict=True))) for place in c.combinations]
            for c in (self.within, self.between)
        )
        has_cell, has_group = counts.any(axis=0), counts.any(axis=1)
        yield from (cells[k] for k in np.flatnonzero(~has_cell))
        yield from (groups[k] for k in np.flatnonzero(~has_group))
        for group, cell in np.argwhere((counts == 0) & np.outer(has_group, has_cell)):
            yield f"{cells[cell]}, {groups[group]}"


def written(values: Mapping[str, object]) -> str:
    """Write `visit=pre, eye=OD`."""
    return ", ".join(f"{key}={value}" for key, value in values.items())


def models(
    design: Design, cells: Iterable[str], subjects: Iterable[str], is_joined: bool = False
) -> list[Model]:
    """Return the models of some cells. Conditions that give the same factors share one.

    Where two of them have the same levels, each rate has its own. So has a condition that gives no
    factor, unless those are to be joined as the levels of a factor `condition`.
    """
    wanted, sets = set(cells), dict[object, dict[str, dict[str, str]]]()
    for cell in (cell for cell in design.bases if cell in wanted):
        levels, base = design.levels_of(cell), design.bases[cell]
        given = tuple(factor for factor in levels if factor in design.given)
        if is_joined and not given:
            levels = {"condition": base} | levels
        sets.setdefault(given if given or is_joined else base, {})[cell] = levels
    found, subjects = [], list(subjects)
    for own in sets.values():
        by_rate: dict[float | None, dict[str, dict[str, str]]] = {}
        is_split = bool(_clash(own))
        for cell, levels in own.items():
            by_rate.setdefault(design.rates_hz.get(cell) if is_split else None, {})[cell] = levels
        found += [model_of(design, some, subjects) for some in by_rate.values()]
    return found


def difference_models(design: Design, cells: Iterable[str], subjects: Sequence[str]) -> list[Model]:
    """Return a model for each difference among some cells, over the visits that it was taken in."""
    wanted, sets = set(cells), dict[tuple[str, ...], dict[str, dict[str, str]]]()
    for name in (name for name in design.differences if name in wanted):
        levels = {f: k for f, k in design.levels_of(name).items() if f not in design.given}
        base = name.removesuffix("/".join(["", *levels.values()]))
        levels = {} if base == name else levels
        sets.setdefault((base, *levels), {})[name] = levels
    return [
        replace(model_of(design, own, subjects), conditions=key[:1]) for key, own in sets.items()
    ]


def model_of(
    design: Design, cells: Mapping[str, Mapping[str, str]], subjects: Sequence[str]
) -> Model:
    """Return the model of cells with these levels. A subject who lacks a level is not in it."""
    factors = {factor: levels for factor, levels in design.between.items() if levels}
    people = {
        subject: {factor: levels[subject] for factor, levels in factors.items()}
        for subject in next(iter(factors.values()), subjects)
        if subject in subjects and all(subject in levels for levels in factors.values())
    }
    within, between = Crossing.of(cells.values()), Crossing.of(people.values())
    varied = (*within.factors, *between.factors, "condition")
    every = (*cells.values(), *people.values())
    return Model(
        tuple(dict.fromkeys(design.bases.get(cell, cell) for cell in cells)),
        within,
        between,
        {cell: within.place_of(levels) for cell, levels in cells.items()},
        {subject: between.place_of(levels) for subject, levels in people.items()},
        {f: level for levels in every for f, level in levels.items() if f not in varied},
        tuple(design.bases[cell] for cell in _clash(cells)),
    )


def _clash(cells: Mapping[str, Mapping[str, str]]) -> tuple[str, ...]:
    return next(((a, b) for a, b in combinations(cells, 2) if cells[a] == cells[b]), ())
