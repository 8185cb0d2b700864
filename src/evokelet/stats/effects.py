"""A design's main effects and interactions in a measure, as rows with sizes and intervals."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special
from scipy.optimize import brentq

from evokelet.core.arrays import Bools, Floats, Ints, Row
from evokelet.core.errors import first_few
from evokelet.core.people import Variable
from evokelet.core.ties import TOLERANCE, exceeds
from evokelet.core.wording import listed
from evokelet.stats.ancova import ancova, can_adjust
from evokelet.stats.anova import Ratio, anova
from evokelet.stats.contrasts import Measure
from evokelet.stats.covariates import AdjustedMeans, columns_of, values_of
from evokelet.stats.design import Design
from evokelet.stats.factorial import Effect, Model, difference_models, model_of, models, written
from evokelet.stats.mixed import mixed
from evokelet.stats.notes import joined, too_few
from evokelet.stats.settings import ALPHA, STATUS

SPARE = 2
"""A test needs this many subjects more than it has groups."""
FEWEST_FOR_SPREAD = 4
"""With fewer values than this, Welch's test itself rejects too often."""
MOST_NAMED = 6


class Fit(NamedTuple):
    """The ratios, if there can be any; the columns that all effects share; any adjusted means."""

    ratios: dict[Effect, Ratio] | None
    shared: Row
    means: AdjustedMeans | None = None


@dataclass(frozen=True)
class Sample:
    """One measure at one channel and component or the like: a model's subjects × its cells.

    `place` has the columns that say which. `unplaced` counts the subjects who lack a level, and
    `remark` joins the note of each effect. The `covariates` enter the effects between subjects.
    `eyes` names the two kinds of eye that it compares, if it is one of the contrasts of `status`.
    """

    model: Model
    values: Floats
    place: Row
    unplaced: int = 0
    remark: str = ""
    covariates: Mapping[str, Variable] = field(default_factory=dict)
    eyes: tuple[str, ...] = ()

    @cached_property
    def counts(self) -> Ints:
        """The values in groups × cells."""
        members = np.eye(len(self.model.between.combinations), dtype=int)[self.model.groups]
        return np.asarray(members.T @ np.isfinite(self.values))

    def effects(self) -> Iterator[Row]:
        """Yield a row for each effect. One that cannot be tested says why."""
        model = self.model
        for factor, level in () if self.eyes else model.constant.items():
            yield self.place | {"effect": factor, "note": f"it has one level here: {level}"}
        unplaced = f"subjects left out for want of a level: {self.unplaced}" * bool(self.unplaced)
        for effect in model.effects:
            if self.eyes and STATUS not in (*effect.within, *effect.between):
                continue
            own = self.adjusted if effect.between and self.adjusted else self
            ratios, shared, _ = own.fit
            row = self.place | {"effect": effect.name} | shared
            tested = own._tested(effect, ratios[effect]) if ratios else {}
            note = joined(tested.get("note"), row.get("note"), unplaced, self.remark)
            yield row | tested | {"note": note}

    @cached_property
    def adjusted(self) -> "Adjusted | None":
        """The subjects who have every covariate, if there are covariates and groups."""
        if not (self.covariates and self.model.between.factors):
            return None
        known = [v.by_subject for v in self.covariates.values()]
        is_known = np.array([all(name in own for own in known) for name in self.model.subjects])
        lacking = compress(self.model.subjects, ~is_known & np.isfinite(self.values).any(axis=1))
        values = np.where(is_known[:, None], self.values, np.nan)
        return Adjusted(
            self.model, values, self.place, 0, self.remark, self.covariates, lacking=tuple(lacking)
        )

    def cell_means(self) -> Row:
        """Return the factors, and for groups × cells the means and half their 95% intervals."""
        model, counts = self.model, self.counts
        members = np.eye(len(counts))[model.groups]
        means = members.T @ np.nan_to_num(self.values) / np.where(counts, counts, np.nan)
        squares = members.T @ np.nan_to_num(self.values - means[model.groups]) ** 2
        df = np.where(counts > 1, counts - 1, np.nan)
        return self.place | {
            "factors": (*model.between.factors, *model.within.factors),
            "levels": (*model.between.levels, *model.within.levels),
            "means": means,
            "halves": special.stdtrit(df, 1 - ALPHA / 2) * np.sqrt(squares / df / (df + 1)),
            "counts": counts,
            "note": self.remark,
        }

    @cached_property
    def fit(self) -> Fit:
        """The model on all subjects with a value, or else on those with every cell."""
        model, has, groups = self.model, np.isfinite(self.values), self.model.groups
        some, whole, count = has.any(axis=1), has.all(axis=1), len(model.between.combinations)
        n, note = int(some.sum()), ""
        if fault := model.fault(self.counts):
            return Fit(None, {"n": n, "note": fault})
        if n < count + SPARE:
            return Fit(None, too_few(n, count + SPARE))
        if np.ptp(known := self.values[has]) <= self._rounding:
            note = f"every value is {known[0]:g}: there is nothing to test"
            return Fit(None, {"n": n, "note": note})
        if lacking := int(np.sum(~has[some])):
            note = f"missing values: {lacking} of {has[some].size}"
            if (fit := self._fit_to(np.asarray(some), "mixed model", note)).ratios:
                return fit
            if whole.sum() < count + SPARE or len(set(groups[whole])) < count:
                return Fit(None, {"n": n, "note": f"too few subjects with every cell; {note}"})
            note += "; the mixed model has no fit, so only subjects with every cell count"
        method = "ANOVA"
        if model.within.factors:
            method = "mixed ANOVA" if model.between.factors else "repeated-measures ANOVA"
        return self._fit_to(np.asarray(whole), method, note)

    def _fit_to(self, who: Bools, method: str, note: str) -> Fit:
        fitter = mixed if method == "mixed model" else anova
        ratios = fitter(self.model, self.values[who], self.model.groups[who])
        return Fit(ratios, {"n": int(who.sum()), "method": method, "note": note})

    @cached_property
    def _rounding(self) -> float:
        return TOLERANCE * float(np.nanmax(np.abs(self.values)))

    @cached_property
    def _hides_spread(self) -> bool:
        """Whether a group has few values in some cell, or mostly one value, as at a ceiling."""
        for group, counts in enumerate(self.counts):
            own = np.sort(self.values[self.model.groups == group], axis=0)
            middle = own[counts // 2, np.arange(counts.size)]
            alike = np.sum(np.abs(own - middle) <= self._rounding, axis=0)
            if np.any((counts < FEWEST_FOR_SPREAD) | (2 * alike > counts)):
                return True
        return False

    @cached_property
    def _is_yes_or_no(self) -> bool:
        """Whether groups are compared on a share alone. Equal shares have equal variances."""
        known = self.values[np.isfinite(self.values)]
        is_lone = len(self.model.effects) == 1 and not self.model.within.factors
        return is_lone and bool(np.isin(known, (0, 1)).all())

    def _tested(self, effect: Effect, ratio: Ratio) -> Row:
        """Return an effect's columns, from the unpooled test wherever that can be trusted."""
        model = self.model
        row: Row = {}
        if contrast := model.contrast(effect):
            size = ratio.difference * (abs(ratio.difference) > self._rounding)
            row = {"contrast": contrast, "difference": size + 0.0}
        if np.isnan(ratio.f) and contrast and self._is_yes_or_no:
            one, other = self.counts[:, 0].tolist()
            p = (1 + (one == other)) / math.comb(one + other, one)
            note = (
                "p is from Fisher's exact test, since it is all of one group and none of the other"
            )
            return row | {"p": p, "note": note + ", and is not adjusted" * bool(self.adjusted)}
        if np.isnan(ratio.f):
            alike = "the subjects of a group" if model.between.factors else "the subjects"
            return row | {"note": f"{alike} do not differ, so there is no error to test against"}
        if exceeds(SPARE, ratio.df2):
            return {"note": "too few subjects with the cells that it compares"}
        f, df1, df2 = ratio.f, ratio.epsilon * ratio.df1, ratio.epsilon * ratio.df2
        p, se = special.fdtrc(df1, df2, f), ratio.difference_se
        row |= {"p_pooled": p, "epsilon": ratio.epsilon}
        if (own := ratio.unpooled) is None:
            row["note"] = "p assumes equal variances, since a group or cell has only one value"
        else:
            unpooled = special.fdtrc(own.df1, own.df2, own.f)
            if model.between.factors:
                row["p_unpooled"] = unpooled
            if self._is_yes_or_no:
                row["note"] = "variances are pooled, since every value is 0 or 1"
            elif self._hides_spread and p > unpooled * (1 + 1e-6):
                row["note"] = "variances are pooled, since a group has few or mostly equal values"
            else:
                f, df1, df2, p, se = own.f, own.df1, own.df2, unpooled, own.se * model.norm(effect)
        size, low, high = partial_eta2(f, df1, df2, ratio.f * ratio.df1 / ratio.df2)
        row |= {"statistic": f, "df1": df1, "df2": df2, "p": p}
        row |= {"partial_eta2": size, "eta2_low": low, "eta2_high": high}
        if contrast:
            half = special.stdtrit(df2, 1 - ALPHA / 2) * se
            row["difference_low"] = ratio.difference - half
            row["difference_high"] = ratio.difference + half
        return row


@dataclass(frozen=True)
class Adjusted(Sample):
    """A sample that is fitted with its covariates. `lacking` are those left out for want of one."""

    lacking: tuple[str, ...] = ()

    @cached_property
    def fit(self) -> Fit:
        """The fit, with a note of who is left out."""
        fit = super().fit
        absent = [n for n, v in self.covariates.items() if set(self.lacking) - set(v.by_subject)]
        said = f"left out for want of {listed(absent, 'or')}: " if absent else ""
        note = joined(fit.shared["note"], said + first_few(self.lacking, MOST_NAMED))
        return fit._replace(shared=fit.shared | {"note": note})

    def cell_means(self) -> Row:
        """Return the adjusted means, if there are any."""
        if (means := self.fit.means) is None:
            return super().cell_means()
        own = {"means": means.means, "halves": means.halves}
        return super().cell_means() | own | {"adjusted_for": self.fit.shared["adjusted_for"]}

    def rows(self) -> Iterator[Row]:
        """Yield the rows of `adjusted_means`."""
        if self.fit.means is None:
            return
        own, plain = self.cell_means(), super().cell_means()["means"]
        for at, levels in zip(np.ndindex(plain.shape), product(*own["levels"]), strict=True):
            mean, half = own["means"][at], own["halves"][at]
            yield self.place | {
                "levels": written(dict(zip(own["factors"], levels, strict=True))),
                "n": self.counts[at],
                "mean": mean,
                "low": mean - half,
                "high": mean + half,
                "unadjusted_mean": plain[at],
                "adjusted_for": own["adjusted_for"],
            }

    def _fit_to(self, who: Bools, method: str, note: str) -> Fit:
        values, groups, n = self.values[who], self.model.groups[who], int(who.sum())
        subjects, names = list(compress(self.model.subjects, who)), listed(self.covariates)
        columns = columns_of(values_of(self.covariates, subjects), n)
        if n < (needed := len(self.counts) + columns.shape[1] + SPARE):
            return Fit(None, too_few(n, needed))
        if not can_adjust(np.isfinite(values), groups, columns):
            fault = f"cannot be estimated, since the groups cannot be told apart from {names}"
            return Fit(None, {"n": n, "note": joined(fault, note)})
        ratios, means = ancova(self.model, values, groups, columns) or (None, None)
        shared = {"n": n, "method": method.replace("ANOVA", "ANCOVA"), "adjusted_for": names}
        return Fit(ratios, shared | {"note": joined(f"adjusted for {names}", note)}, means)


def samples(measure: Measure, design: Design) -> Iterator[Sample]:
    """Yield a measure's values for each model, at each channel and component or the like."""
    table = measure.table
    everyone = table["subject"].unique().tolist()
    if "condition" in measure.cells:
        cells = table["condition"]
        found = models(design, cells.unique(), everyone)
        differences = difference_models(design, cells.unique(), everyone)
    else:
        cells = pd.Series("", table.index)
        found, differences = [model_of(design, {"": {}}, everyone)], []
    others = [column for column in measure.cells if column != "condition"]
    for model in (*found, *differences):
        mine = (cells.isin(model.cells) & table["subject"].isin(model.subjects)).to_numpy()
        rows, cell = table[mine], cells[mine].map(model.cells).to_numpy(int)
        person = pd.Index(list(model.subjects)).get_indexer(pd.Index(rows["subject"]))
        positions = np.flatnonzero(mine)
        unplaced = len(set(table["subject"][cells.isin(model.cells)]) - set(model.subjects))
        which = {} if found == [model] else {"condition": " + ".join(model.conditions)}
        for key, at in Measure(rows, measure.value, measure.cells).grouped(others):
            wide = np.full((len(model.subjects), len(model.within.combinations)), np.nan)
            values, remark = measure.values_for(positions[at])
            wide[person[at], cell[at]] = np.where(np.isfinite(values), values, np.nan)
            place = {"table": measure.source, "measure": measure.value}
            place["channel"] = key.pop("channel", "")
            eyes = {STATUS: " and ".join(design.eyes)} if design.eyes else {}
            place["within"] = written(which | key | eyes)
            yield Sample(model, wide, place, unplaced, remark, design.covariates, design.eyes)


def partial_eta2(
    f: float, df1: float, df2: float, odds: float | None = None
) -> tuple[float, float, float]:
    """Return partial η², and its 95% interval from the noncentral F distribution.

    `odds` is the effect's sum of squares over the error's, if F is not their plain ratio. The size
    then stays the share of variance that it always is, and is as uncertain as F's noncentrality.
    """
    scale = odds / (f * df1) if odds and f else 1 / df2

    def share(noncentrality: float) -> float:
        return noncentrality * scale / (noncentrality * scale + 1)

    size = share(f * df1)
    low, high = (share(_noncentrality(f, df1, df2, q)) for q in (1 - ALPHA / 2, ALPHA / 2))
    return size, min(low, size), max(high, size)


def _noncentrality(f: float, df1: float, df2: float, below: float) -> float:
    """Return the noncentrality with which this share of ratios fall below `f`; at least 0."""
    if special.fdtr(df1, df2, f) <= below:
        return 0.0
    limit = f * df1 * special.chdtri(df2, below) / df2  # where only the denominator varies
    if limit > 1e5:
        return float(limit)

    def excess(noncentrality: float) -> float:
        # Far in its lower tail, the distribution gives NaN for 0.
        return max(0.0, special.ncfdtr(df1, df2, noncentrality, f)) - below

    return float(brentq(excess, 0.0, 2 * limit + 50, xtol=1e-10))
