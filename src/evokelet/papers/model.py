"""Rules for the model paper's claims."""

import math

from evokelet.analyses.measures.reading import read_peaks
from evokelet.papers.published import published
from evokelet.papers.rules import Evidence, Outcome, Rule, between, share_of, within

HALF_THE_VARIANCE = math.sqrt(0.5)


def _r_at(e: Evidence, last: bool, low: float, high: float) -> Outcome:
    rows = e.rows("convergence")
    count = rows["epochs"].max() if last else 1
    outcome = within(
        rows.loc[rows["epochs"] == count, "r"].median(), low, high, "median r = {:.2f}"
    )
    return Outcome(outcome.holds, f"{outcome.observed} with {count} averaged")


def _normal_peaks(e: Evidence) -> Outcome:
    e.rows("convergence")
    peaks = read_peaks({"peaks": e.rows("peaks")}).merge(published("model_table1"), on="component")
    inside = between(peaks["latency_ms"], peaks["latency_low_ms"], peaks["latency_high_ms"])
    size = peaks["amplitude_uv"] * peaks["component"].str[0].map({"P": 1, "N": -1})
    inside &= between(size, peaks["amplitude_low_uv"], peaks["amplitude_high_uv"])
    outcome = share_of(inside, "measured peaks are in range")
    return outcome.saying(f"{peaks['absent'].sum()} absent") if peaks["absent"].any() else outcome


RULES: dict[str, Rule] = {
    "hidden": lambda e: _r_at(e, False, -1, HALF_THE_VARIANCE),
    "recovered": lambda e: _r_at(e, True, HALF_THE_VARIANCE, 1),
    "smooth": lambda e: within(
        e.rows("templates")["overshoot_uv"].max(), 0, 1e-6, "overshoot {:.1g} µV"
    ),
    "normal": _normal_peaks,
}
