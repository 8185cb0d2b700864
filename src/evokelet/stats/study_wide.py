"""All of a study's tests together: those that a finding may quote, and their joint correction."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from evokelet.core.arrays import Row
from evokelet.core.people import AFFECTED, FELLOW
from evokelet.core.wording import listed
from evokelet.stats.associations import associations
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.effects import Sample, samples
from evokelet.stats.families import ACROSS, Statistics, with_holm
from evokelet.stats.notes import joined
from evokelet.stats.select import holm, significant
from evokelet.stats.settings import STATUS, UNADJUSTED, UNMATCHED
from evokelet.stats.status import Eyes


@dataclass(frozen=True, eq=False)
class Outcome:
    """A test that a finding may quote: a row of `effects`, with its sample, or of another table.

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
    def is_association(self) -> bool:
        """Whether it is a row of `associations`. Its one factor is then the score."""
        return "score" in self.row

    @property
    def eyes(self) -> tuple[str, ...]:
        """The two kinds of eye that it compares, if it is a contrast of `status`."""
        return self.sample.eyes if self.sample else ()

    @property
    def is_tested(self) -> bool:
        """Whether it has a p."""
        return not np.isnan(self.p)

    @property
    def compares_groups(self) -> bool:
        """Whether one of its factors is between subjects."""
        between = self.sample.model.between.factors if self.sample else ("group",)
        return not (self.is_association or set(between).isdisjoint(self.factors))

    @property
    def may_be_noise(self) -> bool:
        """Whether the groups' unequal noise alone would make it pass, as it does an SNR."""
        return self.compares_groups and UNMATCHED in self.row.get("note", "")


@dataclass
class Tested:
    """A study's rows of `effects`, `tests` and `associations`, and the outcomes among them.

    The outcomes get one of `shares` equal parts of α. The waveforms, if tested, have the other.
    """

    design: Design
    shares: int = 1
    effects: list[Row] = field(default_factory=list)
    tests: list[Row] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    associations: list[Row] = field(default_factory=list)

    @cached_property
    def eyes(self) -> Eyes:
        """The design's cells by the status of their eyes."""
        return Eyes(self.design)

    def add(self, found: Statistics) -> None:
        """Add an analysis's tests, and the design's effects in its measures."""
        eyes, measures = self.eyes, list(found.measures)
        rows = [r for r in found.tests if not eyes.differ_in_eye(r.get("first"), r.get("second"))]
        rows += (row for one in measures if eyes.applies_to(one) for row in _ranked(one, eyes))
        rows = with_holm(rows)
        _note_unadjusted(rows, self.design)
        _note_small_families(rows)
        self.tests += rows
        self.outcomes += _beyond_the_design(rows, self.design)
        for measure in measures:
            if self.design.has_factors:
                self._add_effects(measure)
            if self.design.scores:
                self._add_associations(measure)

    def _add_effects(self, measure: Measure) -> None:
        views = [(measure, self.design)]
        if self.eyes.applies_to(measure):
            views = [*self.eyes.contrasts(measure), self.eyes.pooled(measure)]
        own = [
            Outcome(row, tuple(row["effect"].split(" × ")), _parts(one.model.conditions), one)
            for view in views
            for one in samples(*view)
            for row in one.effects()
        ]
        self.effects += with_holm([outcome.row for outcome in own], by=["effect"])
        self.outcomes += own

    def _add_associations(self, measure: Measure) -> None:
        design = self.design
        if self.eyes.applies_to(measure):
            measure, design = self.eyes.by_status(measure), self.eyes.with_scores(measure)
        rows, levels = with_holm(list(associations(measure, design)), ["score"]), self.eyes.levels()
        self.associations += rows
        for row in rows:
            row["by_level"] = levels.get(row["condition"])
            name = design.bases.get(row["condition"], row["condition"].partition("/")[0])
            self.outcomes.append(Outcome(row, (row["score"],), _parts([name])))

    def correct(self, is_primary: Callable[[Outcome], bool]) -> None:
        """Add `p_study` and `primary`. The primary outcome's tests become a family of their own."""
        for row in (*self.effects, *self.tests, *self.associations):
            row["primary"] = False
        planned = [outcome for outcome in self.outcomes if is_primary(outcome)]
        # An association is primary only if it is named, or if there is nothing else to test.
        for outcome in [one for one in planned if not one.is_association] or planned:
            outcome.row["primary"] = True
        self.outcomes = [o for o in self.outcomes if o.row["primary"] or not o.may_be_noise]
        _adjust(self.outcomes, "p_study", self.shares)
        _adjust([outcome for outcome in self.outcomes if outcome.row["primary"]], "p_adjusted")


def _parts(conditions: Iterable[str]) -> tuple[str, ...]:
    """Return the conditions, and those that a name such as `right + left` stands for."""
    return tuple(dict.fromkeys(part for name in conditions for part in (name, *name.split(" + "))))


def _ranked(measure: Measure, eyes: Eyes) -> Iterator[Row]:
    """Yield the rank tests of the three contrasts of status, at each visit."""
    name = f"{measure.source} {measure.value}"
    for own, design in eyes.contrasts(measure):
        if STATUS in design.between:
            family = f"{name}: between levels of {STATUS}, {' and '.join(design.eyes)}"
            yield from own.between(family, STATUS, design.between[STATUS], any_spread=True)
        else:
            stems = dict.fromkeys(eyes.stems.values())
            pairs = [(f"{stem}/{AFFECTED}", f"{stem}/{FELLOW}") for stem in stems]
            yield from own.paired(f"{name}: affected against fellow eyes", "condition", pairs)


def _note_unadjusted(rows: list[Row], design: Design) -> None:
    for row in rows if design.covariates else ():
        if "p" in row and any(k in row["family"] for k in ("between groups", "between levels of")):
            row["note"] = joined(row.get("note"), f"{UNADJUSTED} {listed(design.covariates)}")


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
