"""One measure's reference group: who counts, their covariates as columns, and their norm."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.analyses.norms.limits import Norm, fit, is_misfit
from evokelet.analyses.norms.settings import FOR_RANKS, TO_VERIFY
from evokelet.core.arrays import Floats
from evokelet.core.levels import same_level
from evokelet.core.people import Value
from evokelet.stats.notes import joined

FEWEST_AT_A_LEVEL = 3
"""With fewer, a level's coefficient would be little more than somebody's own value."""

Known = Mapping[str, Value | None]
"""A person's covariates."""


@dataclass(frozen=True)
class Covariates:
    """The reference's `ranges` of those that are numbers, and its `levels` of the others."""

    ranges: Mapping[str, Sequence[float]]
    levels: Mapping[str, Sequence[str]]

    @classmethod
    def of(cls, people: Sequence[Known]) -> "Covariates":
        """Return those of people who have them all."""
        ranges, levels = {}, {}
        for name in people[0] if people else ():
            own = [person[name] for person in people]
            if isinstance(own[0], str):
                counts = Counter(same_level(str(word)) for word in own)
                levels[name] = sorted(k for k, n in counts.items() if n >= FEWEST_AT_A_LEVEL)
            else:
                numbers = np.array(own, float)
                ranges[name] = [float(numbers.min()), float(numbers.max())]
        return cls(ranges, levels)

    @property
    def varied(self) -> list[str]:
        """The numbers that get a column. They come first."""
        return [name for name, (low, high) in self.ranges.items() if low < high]

    def fault(self, person: Known) -> str:
        """Say why a person cannot be placed."""
        for name in (*self.ranges, *self.levels):
            if (value := person[name]) is None:
                return f"their {name} is not known"
            if name in self.ranges and isinstance(value, str):
                return f"their {name} is no number, as the reference's is"
            if name in self.levels and same_level(str(value)) not in self.levels[name]:
                return f"the reference has too few people with {name} {value}"
        return ""

    def columns(self, person: Known) -> Floats:
        """Return a person's row of the regression."""
        marks = [
            same_level(str(person[name])) == level
            for name, levels in self.levels.items()
            for level in levels[1:]
        ]
        return np.array([*(person[name] for name in self.varied), *marks], float)

    def beyond(self, person: Known) -> Iterator[str]:
        """Say where a person lies outside the reference's range."""
        for name, (low, high) in self.ranges.items():
            if not low <= (value := float(person[name] or 0)) <= high:
                yield f"{name} {value:g} is outside the reference's {low:g} to {high:g}"


@dataclass(frozen=True)
class Reference:
    """Of its `people`, `n` have a value and `absent` no response. With no norm, `note` says why."""

    people: int
    n: int
    absent: int
    covariates: Covariates
    norm: Norm | None
    note: str = ""

    @classmethod
    def lacking(cls, why: str) -> "Reference":
        """Return one of nobody."""
        return cls(0, 0, 0, Covariates({}, {}), None, why)


@dataclass(frozen=True)
class Person:
    """Somebody's value of one measure, or NaN, in one cell."""

    name: str
    value: float
    is_absent: bool
    known: Known


class Group:
    """A reference's people, each once. `whole` is their norm, and `without` that of the others."""

    def __init__(self, people: Sequence[Person], is_unsigned: bool, is_size: bool) -> None:
        self._people, self._is_unsigned = {one.name: one for one in people}, is_unsigned
        self._is_size = is_size
        valued = [one for one in people if not np.isnan(one.value)]
        own = [one for one in valued if None not in one.known.values()]
        covariates = Covariates.of([one.known for one in own])
        own = [one for one in own if not covariates.fault(one.known)]
        self._counted = {one.name: k for k, one in enumerate(own)}
        self._values = np.array([one.value for one in own])
        rows = [covariates.columns(one.known) for one in own]
        self._columns = np.array(rows) if rows else np.empty((0, 0))
        norm, n = fit(self._values, self._columns, is_unsigned, is_size=is_size), len(own)
        notes = [f"left out for want of covariates: {len(valued) - n}" * (len(valued) > n)]
        if norm is None:
            is_alike = n > 1 and not np.ptp(self._values)
            notes += ["every value is the same" if is_alike else "n is too small for any limits"]
        else:
            notes += [size_note(n)]
            if is_misfit(norm, self._values, self._columns):
                notes += ["the values are not normal on this scale, so the limits are rough"]
        absent = sum(one.is_absent for one in people)
        self.whole = Reference(len(people), n, absent, covariates, norm, joined(*notes))
        self._others: dict[str, Reference] = {}

    def without(self, name: str) -> Reference:
        """Return the reference that somebody is held against, by the whole one's method."""
        whole, person = self.whole, self._people.get(name)
        if person is None or whole.norm is None:
            return whole
        if name not in self._others:
            others = np.arange(whole.n) != self._counted.get(name, -1)
            values, columns = self._values[others], self._columns[others]
            norm = fit(values, columns, self._is_unsigned, whole.n >= FOR_RANKS, self._is_size)
            counts = whole.people - 1, values.size, whole.absent - person.is_absent
            note = "" if norm else "the others of the reference are too few for limits"
            self._others[name] = Reference(*counts, whole.covariates, norm, note)
        return self._others[name]


def size_note(n: int) -> str:
    """Say how a reference falls short of ISCEV's guide."""
    if n < TO_VERIFY:
        return f"n is too small: {TO_VERIFY} people are needed even to verify limits"
    return f"n is under the {FOR_RANKS} people that clinical limits need" * (n < FOR_RANKS)
