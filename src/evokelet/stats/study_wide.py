"""All of a study's tests together: those that a finding may quote, and their joint correction."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from evokelet.core.arrays import Row
from evokelet.stats.design import Design
from evokelet.stats.effects import Sample, samples
from evokelet.stats.families import ACROSS, Statistics, with_holm
from evokelet.stats.notes import joined
from evokelet.stats.select import holm, significant
from evokelet.stats.settings import UNMATCHED


@dataclass(frozen=True, eq=False)
class Outcome:
    """A test that a finding may quote: a row of `effects`, with its sample, or one of `tests`.

    `conditions` are those that it draws on, by their names in the config.
    """

    row: Row
    factors: tuple[str, ...]
    conditions: tuple[str, ...]
    sample: Sample | None = None

    @property
    def p(self) -> float:
        """Its p, or NaN. A rank test between groups counts only as far as Welch's test agrees.

        Where a small group varies more, a rank test's smallest p-values are much too small, and
        those are the ones that pass a correction.
        """
        p = float(self.row.get("p", np.nan))
        welchs = np.nan if self.sample else self.row.get("p_unpooled", np.nan)
        return float(welchs) if welchs > p else p

    @property
    def is_tested(self) -> bool:
        """Whether it has a p."""
        return not np.isnan(self.p)

    @property
    def compares_groups(self) -> bool:
        """Whether one of its factors is between subjects."""
        between = self.sample.model.between.factors if self.sample else ("group",)
        return not set(between).isdisjoint(self.factors)

    @property
    def may_be_noise(self) -> bool:
        """Whether the groups' unequal noise alone would make it pass, as it does an SNR."""
        return self.compares_groups and UNMATCHED in self.row.get("note", "")


@dataclass
class Tested:
    """A study's rows of `effects` and `tests`, and the outcomes among them.

    The outcomes get one of `shares` equal parts of α. The waveforms, if tested, have the other.
    """

    design: Design
    shares: int = 1
    effects: list[Row] = field(default_factory=list)
    tests: list[Row] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)

    def add(self, found: Statistics) -> None:
        """Add an analysis's tests, and the design's effects in its measures."""
        rows = with_holm(list(found.tests))
        _note_small_families(rows)
        self.tests += rows
        self.outcomes += _beyond_the_design(rows, self.design)
        for measure in found.measures if self.design.has_factors else ():
            own = [
                Outcome(row, tuple(row["effect"].split(" × ")), sample.model.conditions, sample)
                for sample in samples(measure, self.design)
                for row in sample.effects()
            ]
            self.effects += with_holm([outcome.row for outcome in own], by=["effect"])
            self.outcomes += own

    def correct(self, is_primary: Callable[[Outcome], bool]) -> None:
        """Add `p_study` and `primary`. The primary outcome's tests become a family of their own."""
        for row in (*self.effects, *self.tests):
            row["primary"] = False
        for outcome in self.outcomes:
            outcome.row["primary"] = is_primary(outcome)
        self.outcomes = [o for o in self.outcomes if o.row["primary"] or not o.may_be_noise]
        _adjust(self.outcomes, "p_study", self.shares)
        _adjust([outcome for outcome in self.outcomes if outcome.row["primary"]], "p_adjusted")


def _adjust(outcomes: Iterable[Outcome], column: str, shares: int = 1) -> None:
    tested = [outcome for outcome in outcomes if outcome.is_tested]
    for outcome, p in zip(tested, holm(np.array([one.p for one in tested])), strict=True):
        outcome.row[column] = min(1.0, shares * float(p))


def can_pass(row: Row, among: int) -> bool:
    """Tell whether a test's clearest possible result would pass as the best of so many."""
    return bool(significant(among * row.get("least_p", 0.0)))


def _note_small_families(rows: list[Row]) -> None:
    families = defaultdict(list)
    for row in (row for row in rows if pd.notna(row.get("p"))):
        families[row["family"]].append(row)
    for family in families.values():
        if not any(can_pass(row, len(family)) for row in family):
            note = f"n is too small for this family of {len(family)} to pass Holm's correction"
            for row in family:
                row["note"], row["small_family"] = joined(row.get("note"), note), note


def _beyond_the_design(rows: list[Row], design: Design) -> Iterator[Outcome]:
    """Yield the tests of groups and of conditions that no effect of the design makes.

    Where conditions have an overall test, it stands for their pairs.
    """
    has_groups = any(factor.casefold() == "group" for factor in design.between)
    for row in rows:
        kind, cells = row["family"].rpartition(": ")[2], list[str]()
        if kind == "between groups" and not has_groups:
            cells = [row["condition"]]
        elif kind == ACROSS:
            cells = list(row["sides"])
        elif kind == "between conditions" and not row.get("has_overall"):
            pair = [row["first"], row["second"]]
            cells = pair if pair in design.unmodelled(pair) else []
        if cells:
            names = tuple(design.bases.get(cell, cell.partition("/")[0]) for cell in cells)
            yield Outcome(row, ("group" if kind == "between groups" else "condition",), names)
