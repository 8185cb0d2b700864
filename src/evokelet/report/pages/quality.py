"""What needs a look: a report's warnings by check, and its grid of subjects against checks."""

from collections.abc import Sequence

import pandas as pd

from evokelet.core.arrays import Frames, Row
from evokelet.core.evoked import Evokeds
from evokelet.core.wording import counted, listed, spread
from evokelet.report.text import findings
from evokelet.stats.select import only


def by_check(frames: Frames, warnings: Sequence[Row]) -> list[Row]:
    """Gather the warnings under their checks: the study's own first, then the most widespread."""
    found = []
    for check in dict.fromkeys(warning["check"] for warning in warnings):
        rows = only(findings.warned(frames), check=check)
        # A warning of the whole study comes first, and is not about the few with one of their own.
        who = [] if rows["subject"].eq("").any() else list(rows["subject"].unique())
        if len(who) > 5:
            words = counted(len(who), "subject")
        else:
            words = f"subject{'s' * (len(who) > 1)} {listed(who)}" if who else ""
        own = [warning for warning in warnings if warning["check"] == check]
        one = {"check": check, "subjects": len(who), "who": words, "warnings": own}
        found.append(one | {"values": _values(rows)})
    return sorted(found, key=lambda one: (one["subjects"] > 0, -one["subjects"]))


def _values(rows: pd.DataFrame) -> str:
    """Give the range, since the warning that is quoted may be the mildest."""
    values = rows["value"].dropna()
    if values.nunique() < 2 or rows["unit"].nunique() > 1:
        return ""
    ends = [float(f"{end:.3g}") for end in (values.min(), values.max())]
    return f"{spread(ends, 'g')} {rows['unit'].iloc[0]}".strip()


def is_uncounted(subject: Evokeds) -> bool:
    """Tell whether their files are averages that do not say how many epochs they hold."""
    averages = (evoked for evoked in subject.by_condition.values() if not evoked.terms)
    return subject.is_ready_made and all(e.trials == e.used.size for e in averages)


def grid(frames: Frames, everyone: Sequence[Evokeds]) -> Row | None:
    """Return the checks, those that warn first, and a row for each subject, excluded or not."""
    if "quality" not in frames:
        return None
    rows = frames["quality"]
    # What is warned of once for the study would show as passed in each subject.
    is_said = rows["check"].isin(only(rows, subject="")["check"]) & rows["warning"].eq("")
    rows = rows[rows["subject"].ne("") & ~is_said]
    warned, keys = rows[rows["warning"] != ""], ["subject", "check"]
    measured = rows.groupby(keys, sort=False).agg(
        low=("value", "min"), high=("value", "max"), unit=("unit", "first")
    )
    cells: dict[object, Row] = {
        key: {"warnings": 0, "title": "" if pd.isna(low) else f"{spread([low, high])} {unit}"}
        for key, low, high, unit in measured.itertuples()
    }
    texts = warned.groupby(keys, sort=False)["warning"].agg(["size", "first"])
    cells |= {key: {"warnings": size, "title": text} for key, size, text in texts.itertuples()}
    checks = list(dict.fromkeys([*warned["check"], *rows["check"].unique()]))
    used = {}
    if "epochs" in frames:
        used = {who: spread(n, "d") for who, n in frames["epochs"].groupby("subject")["used"]}
    used |= {s.subject: "?" for s in everyone if s.subject in used and is_uncounted(s)}
    return {
        "checks": checks,
        "has_unmade": any(not cell["title"] for cell in cells.values()),
        "has_counts": any(count != "?" for count in used.values()),
        "rows": [
            {
                "subject": name,
                "epochs": used.get(name, ""),
                "cells": [cells.get((name, check)) for check in checks],
            }
            for name in dict.fromkeys([*(s.subject for s in everyone), *rows["subject"].unique()])
        ],
    }
