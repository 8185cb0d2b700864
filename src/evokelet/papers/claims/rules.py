"""The kinds of rule that turn tables into a verdict."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from evokelet.core import ties
from evokelet.core.arrays import Frames
from evokelet.papers.protocol import condition_near
from evokelet.stats.select import holm, only, significant
from evokelet.stats.settings import ALPHA
from evokelet.study.settings import Study

NEARLY_ALL = 0.9
"""The share of cases that must meet a claim which its paper makes of every case."""


class NotFitting(Exception):
    """The study's protocol cannot try this claim."""


class NoVerdict(Exception):
    """The protocol fits, but cannot decide. The message says why; by default, too few subjects."""


@dataclass(frozen=True)
class ClaimResult:
    """Whether a claim holds, and what was observed."""

    holds: bool
    observed: str

    def saying(self, more: str) -> "ClaimResult":
        """Put some figures before what was observed."""
        return ClaimResult(self.holds, f"{more}; {self.observed}")

    def named(self, name: str) -> "ClaimResult":
        """Say what the observed figure is."""
        return ClaimResult(self.holds, f"{name}: {self.observed}")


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

    def near(self, *rates_hz: int) -> dict[str, int]:
        """Return the conditions at or near those of these rates that the study has."""
        if not (found := {name: hz for hz in rates_hz if (name := condition_near(self.study, hz))}):
            raise NotFitting
        return found

    def tests(self, family: str, *patterns: str, **fixed: Any) -> pd.DataFrame:
        """Return a family's tests whose `within` column holds each of these patterns.

        Holm's correction is made again over just these, so that a verdict does not depend on what
        else the study has, and is reached in the same way on its null.
        """
        rows = self.rows("tests", family=family, **fixed)
        for pattern in patterns:
            rows = rows[rows["within"].str.contains(pattern)]
        if rows.empty:
            raise NotFitting
        rows = rows.dropna(subset="p")
        rows = rows.assign(p_adjusted=holm(rows["p"].to_numpy(float)))
        able = significant(rows["least_p"].fillna(0) * len(rows)) | significant(rows["p_adjusted"])
        if 2 * able.sum() <= len(rows):  # half would fail even if all subjects agreed
            raise NoVerdict
        return rows

    def between(
        self, family: str, first: str, second: str, *within: str, **fixed: Any
    ) -> pd.DataFrame:
        """Return the tests of `first` against `second`, whichever way round they were made."""
        rows = self.tests(family, *within, first=[first, second], second=[first, second], **fixed)
        sign = np.where(rows["first"] == first, 1, -1)
        return rows.assign(
            effect=rows["effect"] * sign, median_difference=rows["median_difference"] * sign
        )


Rule = Callable[[Evidence], ClaimResult]


def _significant(tests: pd.DataFrame, gap: float) -> Any:
    is_large = ties.exceeds(tests["median_difference"].abs(), gap) if gap else True
    return significant(tests["p_adjusted"]) & is_large


def between(values: Any, low: Any, high: Any) -> Any:
    """Mark the values in a range, with its ends."""
    return ties.at_least(values, low) & ties.at_least(high, values)


def mostly_higher(tests: pd.DataFrame, gap: float = 0.0) -> ClaimResult:
    """Hold if in more than half of the tests the first is significantly higher, by over `gap`."""
    found = _significant(tests, gap)
    higher, lower = (int((found & (sign * tests["effect"] > 0)).sum()) for sign in (1, -1))
    return ClaimResult(
        2 * higher > len(tests), f"higher in {higher} and lower in {lower} of {len(tests)} tests"
    )


def mostly_significant(tests: pd.DataFrame) -> ClaimResult:
    """Hold if more than half of the tests are significant."""
    count = int(_significant(tests, 0).sum())
    return ClaimResult(2 * count > len(tests), f"significant in {count} of {len(tests)} tests")


def mostly_together(tests: pd.DataFrame) -> ClaimResult:
    """Hold if more than half of the correlations are significant and positive."""
    count, rho = int((_significant(tests, 0) & (tests["effect"] > 0)).sum()), tests["effect"]
    observed = f"ρ {rho.min():z.2f} to {rho.max():z.2f}; significant and positive in"
    return ClaimResult(2 * count > len(tests), f"{observed} {count} of {len(tests)} tests")


def reaches(
    rows: pd.DataFrame, value: str, factor: str, cells: Sequence[str], is_relative: bool = False
) -> Iterator[float]:
    """Yield how far from zero the 90% interval of a mean paired difference reaches.

    There is one for each cell and each two levels of the factor. If `is_relative`, it is a share
    of the two levels' mean.
    """
    for _, cell in rows.groupby(list(cells)):
        wide = cell.pivot(index="subject", columns=factor, values=value).astype(float)
        for pair in combinations(wide, 2):
            both = wide[list(pair)].dropna().to_numpy()
            if (n := len(both)) < 2:
                yield np.inf
                continue
            d = both[:, 0] - both[:, 1]
            reach = abs(d.mean()) + stdtrit(n - 1, 1 - ALPHA) * d.std(ddof=1) / np.sqrt(n)
            yield float(reach / (both.mean() or 1) if is_relative else reach)


def no_difference(
    tests: pd.DataFrame,
    reached: Iterable[float],
    margin: float,
    style: str = "{:.3f}",
    *,
    gap: float = 0.0,
    share: float = 0.0,
) -> ClaimResult:
    """Fail if over a share of the tests are significant, by over `gap`.

    Finding nothing is not enough to hold: all but that share of the intervals must also lie
    within the margin (two one-sided tests). Otherwise there is no verdict.
    """
    found, far = _significant(tests, gap), np.fromiter(reached, float)
    observed = f"significant in {found.sum()} of {len(tests)} tests"
    if ties.exceeds(found.mean(), share):
        return ClaimResult(False, observed)
    inside = np.isfinite(far) & ties.at_least(margin, np.nan_to_num(far))
    observed += (
        f"; {inside.sum()} of {far.size} intervals lie within ±{style.format(margin)}, and the "
        f"widest reaches {style.format(far.max())}"
    )
    if ties.exceeds(1 - inside.mean(), share):
        raise NoVerdict(f"inconclusive: {observed}")
    return ClaimResult(True, observed)


def within(
    values: Iterable[float] | float, low: float, high: float, style: str = "{:.2f}"
) -> ClaimResult:
    """Hold if every value lies in a range."""
    found = np.atleast_1d(np.asarray(values, float))
    if not (found := found[np.isfinite(found)]).size:
        raise NoVerdict
    ends = dict.fromkeys(style.format(value) for value in (found.min(), found.max()))
    return ClaimResult(bool(between(found, low, high).all()), " to ".join(ends))


def share_of(marks: Iterable[bool], what: str, above: float = 0.5) -> ClaimResult:
    """Hold if more than a share of the cases are marked; with a share of 1, if all are."""
    found = np.fromiter(marks, bool)
    if not found.size:
        raise NoVerdict
    return ClaimResult(
        bool(found.all() or ties.exceeds(found.mean(), above)),
        f"{found.sum()} of {found.size} {what}",
    )


def all_of(**outcomes: ClaimResult) -> ClaimResult:
    """Hold if each part does."""
    observed = "; ".join(f"{name.replace('_', ' ')}: {o.observed}" for name, o in outcomes.items())
    return ClaimResult(all(outcome.holds for outcome in outcomes.values()), observed)
