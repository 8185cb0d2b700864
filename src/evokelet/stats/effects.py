"""A design's main effects and interactions in a measure, as rows with sizes and intervals."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special
from scipy.optimize import brentq

from evokelet.core.arrays import Floats, Ints, Row
from evokelet.core.ties import TOLERANCE, exceeds
from evokelet.stats.anova import Ratio, anova
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.factorial import Effect, Model, difference_models, model_of, models, written
from evokelet.stats.mixed import mixed
from evokelet.stats.notes import joined, too_few
from evokelet.stats.settings import ALPHA

SPARE = 2
"""A test needs this many subjects more than it has groups."""
FEWEST_FOR_SPREAD = 4
"""With fewer values than this, Welch's test itself rejects too often."""


@dataclass(frozen=True)
class Sample:
    """One measure at one channel and component or the like: a model's subjects × its cells.

    `place` has the columns that say which. `unplaced` counts the subjects who lack a level, and
    `remark` joins the note of each effect.
    """

    model: Model
    values: Floats
    place: Row
    unplaced: int = 0
    remark: str = ""

    @cached_property
    def counts(self) -> Ints:
        """The values in groups × cells."""
        members = np.eye(len(self.model.between.combinations), dtype=int)[self.model.groups]
        return np.asarray(members.T @ np.isfinite(self.values))

    def effects(self) -> Iterator[Row]:
        """Yield a row for each effect. One that cannot be tested says why."""
        model, has = self.model, np.isfinite(self.values)
        for factor, level in model.constant.items():
            yield self.place | {"effect": factor, "note": f"it has one level here: {level}"}
        if not model.effects:
            return
        if fault := model.fault(self.counts):
            ratios, shared = None, {"n": has.any(axis=1).sum(), "note": fault}
        else:
            ratios, shared = self._fitted()
        unplaced = f"subjects left out for want of a level: {self.unplaced}" * bool(self.unplaced)
        for effect in model.effects:
            row = self.place | {"effect": effect.name} | shared
            tested = self._tested(effect, ratios[effect]) if ratios else {}
            note = joined(tested.get("note"), row.get("note"), unplaced, self.remark)
            yield row | tested | {"note": note}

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

    def _fitted(self) -> tuple[dict[Effect, Ratio] | None, Row]:
        """Return the ratios, if there can be any, and the columns that all effects share."""
        model, has, groups = self.model, np.isfinite(self.values), self.model.groups
        some, whole, count = has.any(axis=1), has.all(axis=1), len(model.between.combinations)
        n, note = int(some.sum()), ""
        if n < count + SPARE:
            return None, too_few(n, count + SPARE)
        if np.ptp(known := self.values[has]) <= self._rounding:
            return None, {"n": n, "note": f"every value is {known[0]:g}: there is nothing to test"}
        if lacking := int(np.sum(~has[some])):
            note = f"missing values: {lacking} of {has[some].size}"
            if ratios := mixed(model, self.values[some], groups[some]):
                return ratios, {"n": n, "method": "mixed model", "note": note}
            if whole.sum() < count + SPARE or len(set(groups[whole])) < count:
                return None, {"n": n, "note": f"too few subjects with every cell; {note}"}
            note += "; the mixed model has no fit, so only subjects with every cell count"
        method = "ANOVA"
        if model.within.factors:
            method = "mixed ANOVA" if model.between.factors else "repeated-measures ANOVA"
        ratios = anova(model, self.values[whole], groups[whole])
        return ratios, {"n": int(whole.sum()), "method": method, "note": note}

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
            return row | {"p": p, "note": note}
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
            yield Sample(model, wide, place | {"within": written(which | key)}, unplaced, remark)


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
