"""What the statistics need to know of a study, beyond its tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from evokelet.core.people import Variable


@dataclass(frozen=True)
class Design:
    """Each subject's group, the (left, right) channels, and the factors of the `design`.

    `between` has each factor's level by subject, and `within` by cell; the levels come in their
    order. `bases` has each cell's condition, and `rates_hz` its rate. The `differences` are not
    among those cells. `given` names the factors that the conditions give, and not the files.
    `affected` has each subject's affected eye: OD, OS, both, or nothing for a control.
    `eyes` are the two levels of `status`, in the design of one of its contrasts.
    """

    groups: dict[str, str]
    mirror_pairs: Sequence[tuple[str, str]]
    between: dict[str, dict[str, str]] = field(default_factory=dict)
    within: dict[str, dict[str, str]] = field(default_factory=dict)
    bases: dict[str, str] = field(default_factory=dict)
    rates_hz: dict[str, float | None] = field(default_factory=dict)
    differences: tuple[str, ...] = ()
    given: tuple[str, ...] = ()
    covariates: dict[str, Variable] = field(default_factory=dict)
    scores: dict[str, Variable] = field(default_factory=dict)
    affected: dict[str, str] = field(default_factory=dict)
    eyes: tuple[str, ...] = ()

    @property
    def has_factors(self) -> bool:
        """Whether the study has a `design`."""
        return bool(self.within or self.between)

    @property
    def all_between(self) -> dict[str, dict[str, str]]:
        """The factors in which subjects differ. The sheet's groups count, in the design or not."""
        is_named = any(factor.casefold() == "group" for factor in self.between)
        every = ({} if is_named else {"group": self.groups}) | self.between
        return {f: levels for f, levels in every.items() if len(set(levels.values())) > 1}

    @property
    def pairs(self) -> list[tuple[str, str]] | None:
        """The cells to test against each other: those that differ in one factor. None means all."""
        if not (self.within or self.differences):
            return None
        return [pair for pair in combinations(self.bases, 2) if self._steps(*pair) == 1]

    def levels_of(self, cell: str) -> dict[str, str]:
        """Return a cell's level of each factor that it has."""
        return {factor: levels[cell] for factor, levels in self.within.items() if cell in levels}

    def unmodelled(self, cells: Iterable[str]) -> list[list[str]]:
        """Return the sets of cells that no factor tells apart, so that no effect compares them."""
        sets: dict[tuple[tuple[str, str], ...], list[str]] = {}
        for cell in (cell for cell in cells if cell not in self.differences):
            sets.setdefault(tuple(self.levels_of(cell).items()), []).append(cell)
        return [own for own in sets.values() if len(own) > 1]

    def _steps(self, one: str, other: str) -> int:
        """Count the factors in which two cells differ. Conditions that none tells apart are one."""
        first, second = self.levels_of(one), self.levels_of(other)
        differing = {
            factor for factor in first if first[factor] != second.get(factor, first[factor])
        }
        is_untold = self.bases[one] != self.bases[other] and differing.isdisjoint(self.given)
        return len(differing) + is_untold
