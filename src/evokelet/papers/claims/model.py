"""Rules for the model paper's claims."""

from evokelet.analyses.peaks.reading import read_peaks
from evokelet.papers.claims.published import published
from evokelet.papers.claims.rules import (
    ClaimResult,
    Evidence,
    NoVerdict,
    Rule,
    between,
    share_of,
    within,
)
from evokelet.papers.model.settings import HALF_THE_VARIANCE


def _median_r(e: Evidence, counts: list[int], low: float, high: float) -> ClaimResult:
    rows = e.rows("recovery", epochs=counts)
    parts = (
        f"{row['median_r']:z.2f} for n = {row['epochs']} (over 0.71 in {row['share']:.0%})"
        for row in rows.to_dict("records")
    )
    observed = f"median r of {rows['people'].max()} people: {', '.join(parts)}"
    return ClaimResult(within(rows["median_r"], low, high).holds, observed)


def _smooth(e: Evidence) -> ClaimResult:
    e.rows("recovery")
    raise NoVerdict("true by construction")


def _normal_peaks(e: Evidence) -> ClaimResult:
    e.rows("recovery")
    peaks = read_peaks({"peaks": e.rows("peaks")}).merge(published("model_table1"), on="component")
    inside = between(peaks["latency_ms"], peaks["latency_low_ms"], peaks["latency_high_ms"])
    size = peaks["amplitude_uv"] * peaks["component"].str[0].map({"P": 1, "N": -1})
    inside &= between(size, peaks["amplitude_low_uv"], peaks["amplitude_high_uv"])
    outcome = share_of(inside, "measured peaks are in range")
    return outcome.saying(f"{peaks['absent'].sum()} absent") if peaks["absent"].any() else outcome


RULES: dict[str, Rule] = {
    "hidden": lambda e: _median_r(e, [1], -1, HALF_THE_VARIANCE),
    "recovered": lambda e: _median_r(e, [100, 150, 200], HALF_THE_VARIANCE, 1),
    "smooth": _smooth,
    "normal": _normal_peaks,
}
