"""Set each measure's limits, and hold every person against them."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from evokelet.analyses.norms.reference import Group, Person, Reference
from evokelet.analyses.norms.settings import NO_RESPONSE, OUTSIDE, TO_VERIFY
from evokelet.analyses.norms.storing import FEWEST_TO_SAVE, as_entry, by_place, key_of
from evokelet.core.arrays import Row
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.ties import exceeds
from evokelet.stats.design import Design
from evokelet.stats.notes import joined
from evokelet.stats.values import (
    COLUMNS,
    INTEROCULAR,
    PLACE,
    SERIES,
    among,
    in_series,
    shared_levels,
    visit_factors,
)

NOT_SAVED = "the saved norms lack this measure"


def compute(
    measured: Result,
    design: Design,
    members: Mapping[str, Collection[str]],
    saved: list[Row] | None = None,
) -> Result:
    """Take the limits from the `members`, each at their first visit, or from `saved` entries.

    The result also has the `entries` to save, and the `points` and `curves` to draw.
    """
    visits, made = visit_factors(design), Result()
    table = in_series(pd.DataFrame(measured.rows("values"), columns=COLUMNS), design, visits)
    table = table.assign(is_member=among(table, design, members), row=table.index)
    stored, held = by_place(saved or []), dict[int, Row]()
    for key, own in table.groupby(SERIES, sort=False):
        place, rows = dict(zip(PLACE, map(str, key), strict=True)), own.to_dict("records")
        people = [_person(row, design) for row in rows]
        is_joint = place["measure"].startswith(INTEROCULAR)
        if saved is None:
            firsts: dict[str, Person] = {}
            for one in (one for one, row in zip(people, rows, strict=True) if row["is_member"]):
                firsts.setdefault(one.name, one)
            group = Group(list(firsts.values()), is_joint, _is_size(place))
            whole, references = group.whole, [group.without(one.name) for one in people]
            if entry := as_entry(whole):
                made.tables["entries"].append(place | entry)
        else:
            whole = stored.get(key_of(place)) or Reference.lacking(NOT_SAVED)
            references = [whole] * len(people)
        kept = shared_levels(design, rows[0]["cell"], place["measure"], visits)
        made.tables["norms"].append(place | _limits(whole) | {"by_level": kept})
        made.tables["curves"] += [place | point for point in _curve(whole)]
        along = next(iter(whole.covariates.varied), "")
        for row, one, reference in zip(rows, people, references, strict=True):
            found = against(one, reference)
            held[row["row"]] = {k: row[k] for k in ("subject", *PLACE)} | found
            point = {k: found.get(k) for k in ("value", "position", "outside")}
            point |= {"x": one.known.get(along), "is_member": row["is_member"] and saved is None}
            made.tables["points"].append(place | point)
    subjects = {name: k for k, name in enumerate(table.sort_index()["subject"].unique())}
    ordered = (held[row] for row in sorted(held))
    made.tables["against_norms"] = sorted(ordered, key=lambda row: subjects[row["subject"]])
    if text := _shortfall(made.rows("norms"), saved is not None):
        made.add_checks([warning("norms", text)])
    return made


def _is_size(place: Row) -> bool:
    """Tell whether a measure is an amplitude with no sign. That of one peak has a sign."""
    sizes = ("peak_to_peak_uv", *["amplitude_uv"] * (place["table"] != "peaks"))
    return place["measure"] in sizes


def _person(row: Mapping[Any, Any], design: Design) -> Person:
    name, value = row["subject"], row["value"]
    known = {k: variable.at(name, row["cell"]) for k, variable in design.covariates.items()}
    return Person(name, math.nan if value is None else value, row["absent"], known)


def _limits(reference: Reference) -> Row:
    row: Row = {"n": reference.n, "absent": reference.absent, "note": reference.note}
    if (norm := reference.norm) is None:
        return row
    covariates = reference.covariates
    means = [f"{k}={mean:.3g}" for k, mean in zip(covariates.varied, norm.centre, strict=False)]
    means += [f"{name} as mixed" for name, levels in covariates.levels.items() if len(levels) > 1]
    names = ("lower", "upper", "lower_low", "lower_high", "upper_low", "upper_high")
    ends = dict(zip(names, (*norm.limits(norm.centre), *norm.intervals()), strict=True))
    about = {"method": norm.method, "at": ", ".join(means), "expected": norm.expected(norm.centre)}
    return row | about | ends


def _curve(reference: Reference) -> Iterator[Row]:
    """Yield the limits along the first covariate that is a number, or else from 0 to 1."""
    if (norm := reference.norm) is None:
        return
    name = next(iter(reference.covariates.varied), "")
    low, high = reference.covariates.ranges.get(name, (0, 1))
    for x in np.linspace(low, high, 12):
        at = np.r_[x, norm.centre[1:]] if name else norm.centre
        ends = dict(zip(("lower", "upper"), norm.limits(at), strict=True))
        yield {"covariate": name, "x": x, "expected": norm.expected(at)} | ends


def against(person: Person, reference: Reference) -> Row:
    """Return a person's columns. No response is outside if healthy people nearly all have one."""
    norm, covariates, value = reference.norm, reference.covariates, person.value
    row: Row = {"value": value}
    if fault := covariates.fault(person.known) if norm else reference.note:
        row["note"] = fault
    elif norm:
        columns = covariates.columns(person.known)
        lower, upper = norm.limits(columns)
        row |= {"expected": norm.expected(columns), "lower": lower, "upper": upper}
        row["note"] = joined(*covariates.beyond(person.known))
        if not math.isnan(value):
            row["z"], row["p"] = norm.held(value, columns)
            position = "above" if exceeds(value, upper) else "within"
            row["position"] = "below" if exceeds(lower, value) else position
            row["outside"] = row["position"] != "within"
    if person.is_absent:
        row["position"] = NO_RESPONSE
        if norm and reference.absent <= OUTSIDE * reference.people:
            row["outside"] = True
        elif reference.absent:
            text = f"no response in {reference.absent} of the reference's {reference.people} too"
            row["note"] = joined(row.get("note"), text)
    return row


def _shortfall(norms: list[Row], is_saved: bool) -> str:
    if is_saved and all(row["note"] == NOT_SAVED for row in norms):
        return (
            "The saved norms have none of this study's measures, so nobody was held against them. "
            "Name the conditions, channels and factors as that file does. It leaves out a measure "
            f"of fewer than {FEWEST_TO_SAVE} people."
        )
    if (most := max((row["n"] for row in norms), default=0)) < TO_VERIFY:
        return (
            f"The reference is too small for clinical limits (n = {most}); ISCEV's guide asks for "
            f"{TO_VERIFY} people even to verify limits. "
            + ("Save them from a larger study." if is_saved else "Add people, or use saved norms.")
        )
    return ""
