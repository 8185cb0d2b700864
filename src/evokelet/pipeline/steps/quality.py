"""Gather a study's quality checks, and look for one recording under two subjects or visits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from evokelet.core.arrays import Row
from evokelet.core.errors import first_few
from evokelet.core.result import Result, rows_of
from evokelet.core.wording import spread
from evokelet.io.channels.units import NO_UNIT
from evokelet.pipeline.remedies import of_warning
from evokelet.study.plan import Unreadable
from evokelet.study.settings import Exclusion

OUTSIDE, MANY_SUBJECTS = "wave outside ", 5
OF_SIGNAL = ("amplitude", "flat", "clipped", "mains")


def _unit_once(checks: list[Row]) -> list[Row]:
    """Warn once of all files that state no unit, since one setting answers for them."""
    own = {(row["subject"], row["file"]): None for row in checks if row["warning"] == NO_UNIT}
    files = [file for _, file in own]
    if len(files) < 2:
        return checks
    text = (
        f"{len(files)} files state no unit ({first_few(files, 2)}), and µV is assumed. Confirm it "
        "with `reading: {unit: uV}`, or give the right one."
    )
    others = [row for row in checks if row["warning"] != NO_UNIT]
    return [{"check": "reading", "warning": text}, *others]


def run(
    results: Sequence[Result],
    warnings: Sequence[str],
    exclusions: Sequence[Exclusion],
    unreadable: Sequence[Unreadable],
) -> Result:
    """Return the quality table, and the inputs' hashes for the data package."""
    rows = [{"check": "settings", "warning": text} for text in warnings]
    for one in unreadable:
        name = Path(one.file).name
        text = f"{name} was left out: {one.why}"
        rows.append({"subject": one.subject, "file": name, "check": "left out", "warning": text})
    rows += [
        asdict(exclusion) | {"check": "excluded", "warning": f"Excluded: {exclusion.reason}"}
        for exclusion in exclusions
    ]
    # What was wrong with a channel no longer matters once it is interpolated.
    replaced = {_place(row) for row in rows_of(results, "replaced")}
    rows += [
        row | {"warning": ""} if row["check"] in OF_SIGNAL and _place(row) in replaced else row
        for row in once_for_many(_unit_once([*map(_worded, rows_of(results, "checks"))]))
    ]
    owners: dict[str, Row] = {}
    for run in rows_of(results, "fingerprints"):
        first = owners.setdefault(run["fingerprint"], run)
        if (first["subject"], first["visit"]) != (run["subject"], run["visit"]):
            theirs = Path(first["file"]).name
            text = f"The same recording as subject {first['subject']}'s {theirs}."
            where = {"subject": run["subject"], "file": Path(run["file"]).name}
            rows.append(where | {"check": "duplicate", "warning": f"{text} Correct the sheet."})
    return Result({"quality": rows, "inputs": rows_of(results, "inputs")})


def _place(row: Row) -> tuple[str | None, ...]:
    return tuple(row.get(key) for key in ("subject", "file", "channel"))


def _worded(row: Row) -> Row:
    return row | {"check": row["code"], "warning": of_warning(row["warning"], row["remedies"])}


def once_for_many(checks: list[Row]) -> list[Row]:
    """Warn once for the study where a window misses a wave in many subjects.

    One setting answers for them all. Their rows stay, with the wave's latency and no warning.
    """
    alike, gathered = defaultdict[tuple[str, str], list[Row]](list), dict[tuple[str, str], Row]()
    for row in checks:
        if row["check"].startswith(OUTSIDE):
            alike[row["check"], row["warning"]].append(row)
    for (check, text), rows in alike.items():
        if (count := len({row["subject"] for row in rows})) >= MANY_SUBJECTS:
            ms = spread((row["value"] for row in rows), ".0f")
            where = f"That is so in {count} subjects, at {ms} ms; `quality` lists them."
            gathered[check, text] = {
                "check": check,
                "warning": text.replace(". ", f". {where} ", 1),
            }
    rest = (r | {"warning": ""} if (r["check"], r["warning"]) in gathered else r for r in checks)
    return [*gathered.values(), *rest]
