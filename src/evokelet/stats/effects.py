"""A design's main effects and interactions in a measure, as rows with sizes and intervals."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special
from scipy.optimize import brentq

from evokelet.arrays import Floats, Ints, Row
from evokelet.stats.anova import Ratio, anova
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.factorial import Effect, Model, difference_models, model_of, models, written
from evokelet.stats.mixed import mixed
from evokelet.stats.notes import joined, too_few
from evokelet.stats.select import significant
from evokelet.stats.settings import ALPHA
from evokelet.ties import exceeds

SPARE = 2
"""A test needs this many subjects more than it has groups."""


@dataclass(frozen=True)
class Sample:
    """One measure at one channel and component or the like: a model's subjects × its cells.

    `place` has the columns that say which. `unplaced` counts the subjects who lack a level.
    """

    model: Model
    values: Floats
    place: Row
    unplaced: int = 0

    @property
    def counts(self) -> Ints:
        """The values in groups × cells."""
        members = np.eye(len(self.model.between.places), dtype=int)[self.model.groups]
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
            tested = _tested(model, effect, ratios[effect]) if ratios else {}
            yield row | tested | {"note": joined(tested.get("note"), row.get("note"), unplaced)}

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
        }

    def _fitted(self) -> tuple[dict[Effect, Ratio] | None, Row]:
        """Return the ratios, if there can be any, and the columns that all effects share."""
        model, has, groups = self.model, np.isfinite(self.values), self.model.groups
        some, whole, places = has.any(axis=1), has.all(axis=1), len(model.between.places)
        n, note = int(some.sum()), ""
        if n < places + SPARE:
            return None, too_few(n, places + SPARE)
        if lacking := int(np.sum(~has[some])):
            note = f"missing values: {lacking} of {has[some].size}"
            if ratios := mixed(model, self.values[some], groups[some]):
                return ratios, {"n": n, "method": "mixed model", "note": note}
            if whole.sum() < places + SPARE or len(set(groups[whole])) < places:
                return None, {"n": n, "note": f"too few subjects with every cell; {note}"}
            note += "; the mixed model has no fit, so only subjects with every cell count"
        method = "ANOVA"
        if model.within.factors:
            method = "mixed ANOVA" if model.between.factors else "repeated-measures ANOVA"
        ratios = anova(model, self.values[whole], groups[whole])
        return ratios, {"n": int(whole.sum()), "method": method, "note": note}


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
        values = rows[measure.value].to_numpy(float)
        unplaced = len(set(table["subject"][cells.isin(model.cells)]) - set(model.subjects))
        which = {} if found == [model] else {"condition": " + ".join(model.conditions)}
        for key, at in Measure(rows, measure.value, measure.cells).grouped(others):
            wide = np.full((len(model.subjects), len(model.within.places)), np.nan)
            wide[person[at], cell[at]] = np.where(np.isfinite(values[at]), values[at], np.nan)
            place = {"table": measure.source, "measure": measure.value}
            place["channel"] = key.pop("channel", "")
            yield Sample(model, wide, place | {"within": written(which | key)}, unplaced)


def _tested(model: Model, effect: Effect, ratio: Ratio) -> Row:
    if np.isnan(ratio.f):
        return {"note": "the subjects do not differ in it, so there is no error to test against"}
    if exceeds(SPARE, ratio.df2):
        return {"note": "too few subjects with the cells that it compares"}
    f, df1, df2 = ratio.f, ratio.epsilon * ratio.df1, ratio.epsilon * ratio.df2
    size, low, high = partial_eta2(f, df1, df2)
    row: Row = {"statistic": f, "df1": df1, "df2": df2, "p": special.fdtrc(df1, df2, f)}
    row |= {"partial_eta2": size, "eta2_low": low, "eta2_high": high, "epsilon": ratio.epsilon}
    if model.between.factors:
        alone = special.fdtrc(df1, ratio.epsilon * ratio.unpooled_df2, ratio.unpooled_f)
        row["p_unpooled"] = alone
        if significant(row["p"]) and np.isfinite(alone) and not significant(alone):
            row["note"] = "p < 0.05 only if the groups vary alike"
    if contrast := model.contrast(effect):
        half = special.stdtrit(df2, 1 - ALPHA / 2) * ratio.difference_se
        row |= {"contrast": contrast, "difference": ratio.difference}
        row |= {
            "difference_low": ratio.difference - half,
            "difference_high": ratio.difference + half,
        }
    return row


def partial_eta2(f: float, df1: float, df2: float) -> tuple[float, float, float]:
    """Return partial η², and its 95% interval from the noncentral F distribution."""

    def share(noncentrality: float) -> float:
        return noncentrality / (noncentrality + df2)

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
