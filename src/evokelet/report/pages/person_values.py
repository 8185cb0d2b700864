"""The table of a person's page: their values at each visit, the lab's limits, and the change."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from evokelet.core.arrays import Frames, Row
from evokelet.stats.design import Design
from evokelet.stats.values import INTEROCULAR, PLACE, in_series, visit_factors

SIGNS = {"above": "▲", "below": "▼"}
WITHIN_A_VISIT = {"replicate": "single replicates", "halves": "halves of the trials"}


def joined(values: pd.DataFrame, frames: Frames, design: Design) -> pd.DataFrame:
    """Add each value's `visit`, its `series` of visits, its limits and its smallest change."""
    factors = visit_factors(design)
    rows = in_series(values, design, factors)
    visits = {c: visit_of(c, design) for c in rows["cell"].unique()}
    rows = rows.assign(visit=rows["cell"].map(visits))
    wanted = ["lower", "upper", "position", "outside", "note", "over", "smallest_change"]
    if "against_norms" in frames:
        limits = frames["against_norms"][["subject", *PLACE, *wanted[:5]]]
        rows = rows.merge(limits, how="left", on=["subject", *PLACE])
    if "retest" in frames:
        retest = frames["retest"][[*PLACE, *wanted[5:]]].rename(columns={"condition": "series"})
        retest = retest[retest["over"].isin([*factors, *WITHIN_A_VISIT])]
        rows = rows.merge(retest, how="left", on=[c for c in retest if c not in wanted])
    rows = rows.reindex(columns=list(dict.fromkeys([*rows, *wanted])))
    return rows.assign(**{c: rows[c].fillna("") for c in ("position", "note", "over")})


def visit_of(cell: str, design: Design) -> str:
    """Name a cell's visit; a bare number gets its factor's name."""
    levels = ((f, design.within[f].get(cell, "")) for f in visit_factors(design))
    return ", ".join(f"{f} {level}" if level.isdecimal() else level for f, level in levels if level)


def table(rows: Sequence[Row]) -> Row:
    """Return one person's table. Each row has a `label`, and its `rank` within its series."""
    visits = list(dict.fromkeys(row["visit"] for row in rows))
    series: dict[str, dict[str, list[Row]]] = {}
    for row in sorted(rows, key=lambda row: row["rank"]):
        is_both = row["measure"].startswith(INTEROCULAR)
        name = row["series"] + ": difference between the eyes" * is_both
        series.setdefault(name, {}).setdefault(row["label"], []).append(row)
    sections = {
        name: [_line(label, own, visits) for label, own in lines.items()]
        for name, lines in series.items()
    }
    lines = [line for own in sections.values() for line in own]
    has_change = len(visits) > 1
    return {
        "visits": visits,
        "sections": sections,
        "has_limits": any(line["limits"] for line in lines),
        "has_change": has_change,
        "has_smallest": has_change and any(line["smallest"] for line in lines),
        "notes": list(_notes(rows, has_change)),
    }


def _line(label: str, rows: Sequence[Row], visits: Sequence[str]) -> Row:
    by_visit, last = {row["visit"]: _value(row) for row in rows}, rows[-1]
    lower, upper, smallest = (last[key] for key in ("lower", "upper", "smallest_change"))
    limits = f"{_number(lower)} to {_number(upper)}"
    if math.isnan(lower) or math.isnan(upper):
        limits = "".join(
            f"{sign} {_number(end)}" for sign, end in (("≥", lower), ("≤", upper)) if end == end
        )
    change = last["value"] - rows[-2]["value"] if len(rows) > 1 else math.nan
    return {
        "label": label,
        "cells": [by_visit.get(visit) for visit in visits],
        "limits": limits,
        "change": _number(change, "+"),
        "smallest": _number(smallest),
        "is_real": abs(change) > smallest,
    }


def _value(row: Row) -> Row:
    text = _number(row["value"])
    if row["absent"]:
        text = f"({text})" if text else "no peak"
    is_outside = row["outside"] == 1  # it may be unknown
    return {"text": text or "–", "sign": SIGNS.get(row["position"], "○") * is_outside}


def _number(value: float, sign: str = "") -> str:
    return "" if math.isnan(value) else f"{value:{sign}z.1f}".replace("-", "−")


def _notes(rows: Sequence[Row], has_change: bool) -> Iterator[str]:
    if any(row["measure"].endswith("_percent") for row in rows):
        yield "The eyes' difference in amplitude is a share of the larger one."
    if any(_value(row)["sign"] == "○" for row in rows):
        yield "○ Outside, with no peak: 95% of the reference have one, or it is past a limit."
    if any(row["absent"] for row in rows):
        yield "Where no peak stands out from the noise, its amplitude is in brackets."
    for over in dict.fromkeys(row["over"] for row in rows if has_change):
        if over in WITHIN_A_VISIT:
            yield (
                f"The smallest real change is that of {WITHIN_A_VISIT[over]} within one visit, so "
                "it leaves out the variation between days."
            )
    labels: dict[str, dict[str, None]] = {}
    for row in (row for row in rows if row["note"] and not row["absent"]):
        labels.setdefault(row["note"], {})[row["label"].rpartition(" (")[0]] = None
    for note, own in labels.items():
        which = ", ".join(own) if len(own) < 4 else f"{len(own)} measures"
        yield f"Limits of {which}: {note.rstrip('.')}."
