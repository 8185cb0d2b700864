"""One test's result as a paper would say it: means, difference, unit, interval and n."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Row
from evokelet.core.levels import eye_factor
from evokelet.core.people import STATUSES
from evokelet.core.wording import listed
from evokelet.report.text.effects import p_text
from evokelet.report.text.measure_words import Tables, place_text, unit_of
from evokelet.stats.design import Design
from evokelet.stats.estimates import (
    Comparison,
    Estimate,
    adjusted,
    independent,
    paired,
    simple_effects,
)
from evokelet.stats.settings import STATUS
from evokelet.stats.study_wide import Outcome

MOST_LISTED = 4
RANK_TESTS = {
    "wilcoxon": "Wilcoxon test",
    "mann-whitney": "Mann–Whitney and Welch tests",
    "friedman": "Friedman test",
}
_ABSENCES = re.compile(r"\bno [^;]+ in \d+ of \d+[^;]*")


@dataclass(frozen=True)
class _Scale:
    """How a measure's numbers are written. `sign` is −1 where all its means are negative µV."""

    unit: str
    digits: int
    sign: int = 1
    is_moment: bool = False

    @classmethod
    def of(cls, row: Row, found: Sequence[Comparison]) -> "_Scale":
        if row["measure"] == "present":
            return cls("%", 0)
        means = [mean for one in found for mean in one.means.values()]
        sizes = [e.high - e.value for one in found if (e := one.difference)]
        sizes = sorted(size for size in sizes if size > 0)
        sizes = [*sizes, *(e.high - e.value for e in means), *(abs(e.value) / 10 for e in means)]
        size, unit = next((size for size in sizes if size > 0), 1.0), unit_of(row)
        digits = int(np.clip(1 - math.floor(math.log10(size)), 0, 1 if unit == "ms" else 4))
        sign = -1 if unit == "µV" and all(e.value < 0 for e in means) else 1
        # A lab's own time may be a duration, which is not "later".
        is_moment = not row.get("table", "").startswith("custom_") or "latency" in row["measure"]
        return cls(unit, digits, sign, is_moment and unit in ("ms", "s"))

    def number(self, value: float) -> str:
        return f"{value * (100 if self.unit == '%' else 1):z.{self.digits}f}".replace("-", "−")

    def amount(self, value: float, is_difference: bool = False) -> str:
        if self.unit == "%":
            return self.number(value) + (" percentage points" if is_difference else "%")
        return f"{self.number(value)} {self.unit}".strip()

    def interval(self, e: Estimate, is_difference: bool = True) -> str:
        low, high = e.low, e.high
        if self.unit == "%":
            low, high = np.clip([low, high], -1 if is_difference else 0, 1)
        return "" if np.isnan(low) else f"95% CI {self.number(low)} to {self.number(high)}"

    def direction(self, difference: float) -> str:
        words = ("later", "earlier") if self.is_moment else ("higher", "lower")
        if self.sign < 0:
            words = ("less negative", "more negative")
        return words[bool(difference < 0)]


def what(outcome: Outcome, tables: Tables, has_eyes: bool = True) -> str:
    """Write the measure and where it was taken, such as `P100 latency at Oz`."""
    row = outcome.row
    cell = row.get("condition", "")
    stem, _, status = cell.rpartition("/")
    if outcome.is_association and status in STATUSES:
        cell = f"{status} eyes ({stem})"
    return place_text(row, tables, has_eyes) + f" in {cell}" * bool(cell)


def capital(text: str) -> str:
    """Start a sentence, and leave the rest as it is. A column's name keeps its case."""
    return text if "_" in text.partition(" ")[0] else text[:1].upper() + text[1:]


def result(outcome: Outcome, design: Design, tables: Tables, verdict: str) -> str:
    """Write an outcome's estimates, its statistic with the `verdict` on it, and its note."""
    if outcome.is_association:
        return _association(outcome, tables, verdict)
    row, found = outcome.row, [one for one in _comparisons(outcome) if _is_known(one)]
    subject = what(outcome, tables, has_eyes=not found)
    test = ", ".join(filter(None, [_statistic(outcome), verdict]))
    pooled = _pooled(outcome, design)
    if not found:
        sides = f" between {row['first']} and {row['second']}" if row.get("first") else ""
        text = f"{subject}{pooled}, compared{sides or ' by ' + listed(outcome.factors)}"
        text += f" (n = {row['n']}): {test}."
    elif len(outcome.factors) == 1:
        scale = _Scale.of(row, found)
        text = f"{subject}{pooled}{',' * bool(pooled)} {_clauses(found, scale, design)[0]}; {test}."
    else:
        scale, factor = _Scale.of(row, found), found[0].factor
        clauses = "; ".join(_clauses(found, scale, design))
        text = f"{subject}{pooled}: {clauses}. Whether the effect of {factor} depends on "
        text += f"{listed(found[0].at)}: {_interaction(row, found, scale)}{test}."
    note = row.get("note", "").replace(row.get("small_family", ""), "")
    if names := row.get("adjusted_for"):
        note = note.replace(f"adjusted for {names}", "")
    note = note.replace("; ; ", "; ").strip("; ")
    text += " Nobody lacked this peak." * (_is_latency(row) and not absences(row))
    return capital(text) + f" Note: {note.rstrip('.')}." * bool(note)


def _association(outcome: Outcome, tables: Tables, verdict: str) -> str:
    row, scale = outcome.row, _Scale("", 2)
    held = f", adjusted for {row['adjusted_for']}" * bool(row["adjusted_for"])
    interval = scale.interval(Estimate(row["r"], row.get("low", np.nan), row.get("high", np.nan)))
    facts = "; ".join(filter(None, [interval, f"n = {row['n']}"]))
    text = (
        f"{what(outcome, tables)} against {row['score']}{held}: Spearman's ρ = "
        f"{scale.number(row['r'])} ({facts}), {verdict}."
    )
    return capital(text) + f" Note: {row['note']}." * bool(row["note"])


def _is_latency(row: Row) -> bool:
    return row.get("table") == "peaks" and unit_of(row) == "ms"


def absences(row: Row) -> str:
    """Return what a latency's note says of those who lack the peak, if any do."""
    found = _is_latency(row) and _ABSENCES.search(row.get("note", ""))
    return found.group() if found else ""


def _is_known(comparison: Comparison) -> bool:
    return all(np.isfinite(mean.value) for mean in comparison.means.values())


def _comparisons(outcome: Outcome) -> list[Comparison]:
    row, sample = outcome.row, outcome.sample
    if sample is None:
        compare = independent if outcome.factors == ("group",) else paired
        sides = {str(level): [values] for level, values in row.get("sides", {}).items()}
        return [compare(outcome.factors[0], sides)] if sides else []
    effect = next(effect for effect in sample.model.effects if effect.name == row["effect"])
    found = list(simple_effects(sample.model, sample.values, effect))
    if "adjusted_for" in row and sample.adjusted and (means := sample.adjusted.fit.means):
        own_effects = simple_effects(sample.model, sample.adjusted.values, effect)
        found = [adjusted(sample.model, means, one) for one in own_effects]
    if len(found) == 1 and "difference_low" in row and found[0].difference:
        # The model's own estimate also draws on the subjects who lack a cell.
        own = Estimate(row["difference"], row["difference_low"], row["difference_high"])
        return [replace(found[0], difference=own)]
    return found


def _pooled(outcome: Outcome, design: Design) -> str:
    within = outcome.sample.model.within.factors if outcome.sample else ()
    between = tuple(design.all_between)
    if outcome.sample and outcome.eyes:
        between = outcome.sample.model.between.factors
    elif outcome.sample and design.affected and not eye_factor(within):
        within = (*within, "the two eyes")
    factors = [f for f in (*within, *between) if f not in outcome.factors]
    held = outcome.row.get("adjusted_for")
    pooled = f", pooled over {listed(factors)}" if factors else ""
    return pooled + f", adjusted for {held}" * bool(held)


def _statistic(outcome: Outcome) -> str:
    row = outcome.row
    if not (outcome.is_tested and "statistic" in row):
        return ""
    if row.get("test") == "friedman" and row.get("sides"):
        return f"{RANK_TESTS['friedman']}, χ²({len(row['sides']) - 1}) = {row['statistic']:.1f}"
    if row.get("test") in RANK_TESTS:
        return RANK_TESTS[row["test"]]
    ratio = f"F({row['df1']:.3g}, {row['df2']:.3g}) = {row['statistic']:.1f}"
    return f"{row['test']}, {ratio}" if "test" in row else ratio


def corrected(p: float, over: int, noun: str) -> str:
    """Write a corrected p-value, and what it was corrected over."""
    return p_text(p) + f" corrected over {over:,} {noun}s" * (over > 1)


def _where(factor: str, level: str, design: Design) -> str:
    """Write `in the patient group`, `for OS` or `for visit 2`."""
    is_word = level[:2].isalpha() and len(level) > 1
    if factor.casefold() == "group":
        return f"in the {level} group" if is_word and len(level) > 2 else f"in group {level}"
    if factor == STATUS and level in STATUSES:
        return f"in {level} eyes"
    if factor in design.between:
        return f"for {factor} {level}"
    return f"for {level}" if is_word or factor == "condition" else f"for {factor} {level}"


def _clauses(found: Sequence[Comparison], scale: _Scale, design: Design) -> list[str]:
    """Say each comparison, the largest first, and all in its direction."""
    sizes = np.array([np.ptp([mean.value for mean in one.means.values()]) for one in found])
    ordered = [found[k] for k in np.argsort(ties.ranks(-sizes, 1e-9), kind="stable")]
    lead = ordered[0].difference
    is_turned = lead is not None and scale.sign * lead.value < 0
    clauses = []
    for one in ordered[:MOST_LISTED]:
        at = " ".join(_where(f, level, design) for f, level in reversed(one.at.items()))
        said = _two(one, scale, design, is_turned) if one.difference else _many(one, scale, design)
        clauses.append(f"{at} it {said}" if at else said)
    return clauses + [f"and {len(found) - MOST_LISTED} more"] * (len(found) > MOST_LISTED)


def _two(one: Comparison, scale: _Scale, design: Design, is_turned: bool) -> str:
    step, e = -1 if is_turned else 1, one.difference or Estimate(np.nan)
    (first, a), (second, b) = list(one.means.items())[::step]
    size = _positive(e)
    facts = [
        scale.interval(size),
        f"{scale.amount(a.value)} against {scale.amount(b.value)}",
        f"n = {listed(one.counts[::step])}",
    ]
    return (
        f"was {scale.amount(size.value, True)} {scale.direction(step * e.value)} "
        f"{_where(one.factor, first, design)} than {_where(one.factor, second, design)} "
        f"({'; '.join(filter(None, facts))})"
    )


def _positive(e: Estimate) -> Estimate:
    return e if e.value >= 0 else Estimate(-e.value, -e.high, -e.low)


def _many(one: Comparison, scale: _Scale, design: Design) -> str:
    def mean(level: str) -> str:
        e, where = one.means[level], _where(one.factor, level, design)
        interval = f" ({scale.interval(e, is_difference=False)})" * bool(e.low < e.high)
        return f"{scale.amount(e.value)} {where}{interval}"

    levels, n = list(one.means), f"n = {listed(one.counts)}"
    if len(levels) <= MOST_LISTED:
        return f"was {listed(map(mean, levels))}, with {n}"
    values = np.array([e.value for e in one.means.values()])
    lowest, highest = (levels[int(ties.argmax(sign * values))] for sign in (-1, 1))
    over = f"{len(levels)} {'conditions' if one.factor == 'condition' else 'levels'}"
    return f"ranged over the {over} from {mean(lowest)} to {mean(highest)}, with {n}"


def _interaction(row: Row, found: Sequence[Comparison], scale: _Scale) -> str:
    if len(found) != 2 or "difference_low" not in row:
        return ""
    size = _positive(Estimate(row["difference"], row["difference_low"], row["difference_high"]))
    ends = f"95% CI {scale.number(size.low)} to {scale.number(size.high)}"  # may pass 100 points
    return f"the two differences are {scale.amount(size.value, True)} apart ({ends}); "
