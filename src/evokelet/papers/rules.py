"""The kinds of rule that turn tables into a verdict."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evokelet import ties
from evokelet.publish.frames import Frames
from evokelet.stats.select import only, significant
from evokelet.study.settings import Study


class NotFitting(Exception):
    """The study's protocol cannot try this claim."""


class TooFew(Exception):
    """The protocol fits, but there are too few subjects to say. The message may say more."""


@dataclass(frozen=True)
class Outcome:
    """Whether a claim holds, and what was observed."""

    holds: bool
    observed: str

    def saying(self, more: str) -> "Outcome":
        """Put some figures before what was observed."""
        return Outcome(self.holds, f"{more}; {self.observed}")

    def named(self, name: str) -> "Outcome":
        """Say what the observed figure is."""
        return Outcome(self.holds, f"{name}: {self.observed}")


@dataclass(frozen=True)
class Evidence:
    """A study's settings and tables."""

    study: Study
    frames: Frames

    def rows(self, table: str, **fixed: Any) -> pd.DataFrame:
        """Return a table's rows with these values; with none, the claim does not fit."""
        if table not in self.frames or (rows := only(self.frames[table], **fixed)).empty:
            raise NotFitting
        return rows

    def at(self, rate_hz: float) -> str:
        """Return the condition at this rate."""
        if (name := self.study.condition_at(rate_hz)) is None:
            raise NotFitting
        return name

    def tests(self, family: str, *within: str, **fixed: Any) -> pd.DataFrame:
        """Return a family's tests whose `within` column holds each of these patterns."""
        rows = self.rows("tests", family=family, **fixed)
        for pattern in within:
            rows = rows[rows["within"].str.contains(pattern)]
        if rows.empty:
            raise NotFitting
        if rows["p_adjusted"].isna().all() or self._cannot_reach_alpha(family, rows):
            raise TooFew
        return rows.dropna(subset="p_adjusted")

    def _cannot_reach_alpha(self, family: str, rows: pd.DataFrame) -> bool:
        """Tell whether half the tests would fail Holm's correction even if all subjects agreed."""
        rows, count = rows.dropna(subset="p"), self.rows("tests", family=family)["p"].count()
        able = significant(rows["least_p"].fillna(0) * count) | significant(rows["p_adjusted"])
        return bool(2 * able.sum() <= len(rows))

    def between(self, family: str, first: str, second: str, *within: str) -> pd.DataFrame:
        """Return the tests of `first` against `second`, whichever way round they were made."""
        rows = self.tests(family, *within, first=[first, second], second=[first, second])
        sign = np.where(rows["first"] == first, 1, -1)
        return rows.assign(
            effect=rows["effect"] * sign, median_difference=rows["median_difference"] * sign
        )


Rule = Callable[[Evidence], Outcome]


def _significant(tests: pd.DataFrame, gap: float, p: str = "p_adjusted") -> Any:
    is_large = ties.exceeds(tests["median_difference"].abs(), gap) if gap else True
    return significant(tests[p]) & is_large


def between(values: Any, low: Any, high: Any) -> Any:
    """Mark the values in a range, with its ends."""
    return ties.at_least(values, low) & ties.at_least(high, values)


def mostly_higher(tests: pd.DataFrame, gap: float = 0.0) -> Outcome:
    """Hold if in more than half of the tests the first is significantly higher, by over `gap`."""
    found = _significant(tests, gap)
    higher, lower = (int((found & (sign * tests["effect"] > 0)).sum()) for sign in (1, -1))
    return Outcome(
        2 * higher > len(tests), f"higher in {higher} and lower in {lower} of {len(tests)} tests"
    )


def mostly_significant(tests: pd.DataFrame) -> Outcome:
    """Hold if more than half of the tests are significant."""
    count = int(_significant(tests, 0).sum())
    return Outcome(2 * count > len(tests), f"significant in {count} of {len(tests)} tests")


def rarely_significant(tests: pd.DataFrame, gap: float = 0.0, share: float = 0.0) -> Outcome:
    """Hold if no more than a share of the tests are significant, by over `gap`.

    Where all who differ do so the same way, only a lack of subjects can have hidden it.
    """
    found = _significant(tests, gap)
    unanimous = ties.at_least(tests["effect"].abs(), 1) & _significant(tests, gap, "p")
    holds = bool(ties.at_least(share, found.mean()))
    if holds and ties.exceeds((found | unanimous).mean(), share):
        raise TooFew
    return Outcome(holds, f"significant in {found.sum()} of {len(tests)} tests")


def within(
    values: Iterable[float] | float, low: float, high: float, style: str = "{:.2f}"
) -> Outcome:
    """Hold if every value lies in a range."""
    found = np.atleast_1d(np.asarray(values, float))
    if not (found := found[np.isfinite(found)]).size:
        raise TooFew
    ends = dict.fromkeys(style.format(value) for value in (found.min(), found.max()))
    return Outcome(bool(between(found, low, high).all()), " to ".join(ends))


def share_of(marks: Iterable[bool], what: str, above: float = 0.5) -> Outcome:
    """Hold if more than a share of the cases are marked; with a share of 1, if all are."""
    found = np.fromiter(marks, bool)
    if not found.size:
        raise TooFew
    return Outcome(
        bool(found.all() or ties.exceeds(found.mean(), above)),
        f"{found.sum()} of {found.size} {what}",
    )


def all_of(**outcomes: Outcome) -> Outcome:
    """Hold if each part does."""
    observed = "; ".join(f"{name.replace('_', ' ')}: {o.observed}" for name, o in outcomes.items())
    return Outcome(all(outcome.holds for outcome in outcomes.values()), observed)
