"""How many stimuli are left after each step, from the markers to the averages."""

from collections.abc import Sequence

from evokelet.core.arrays import Frames, Row
from evokelet.core.evoked import Evokeds
from evokelet.core.wording import spread
from evokelet.study.settings import Study

HEADINGS = {
    "design": "with a level",
    "where": "selected by `where`",
    "left out": "not left out",
    "settle_s": "past `settle_s`",
    "boundary": "clear of gaps and ends",
    "cleaning": "kept by `cleaning`",
    "reject_uv": "within `reject_uv`",
    "epochs": "among the first `epochs`",
}


def counts(study: Study, frames: Frames, everyone: Sequence[Evokeds]) -> Row | None:
    """Return the steps that lose any, and what each leaves of a condition and of a subject."""
    if "events" not in frames:
        return None
    events = frames["events"]
    events = events[events["subject"].isin([s.subject for s in everyone if not s.is_ready_made])]
    if events.empty:
        return None
    steps = [step for step in HEADINGS if events["rejected_by"].eq(step).any()]
    rows, order = [], {name: k for k, name in enumerate(study.conditions)}
    by_condition = {str(name): own for name, own in events.groupby("condition", sort=False)}
    for name in sorted(by_condition, key=lambda name: order.get(name, len(order))):
        own, cells = by_condition[name], []
        for k in (*range(len(steps) + 1), len(steps)):
            left = (~own["rejected_by"].isin(steps[:k])).groupby(own["subject"]).sum()
            cells.append((f"{left.sum():,}", spread(left.tolist(), "d") * (len(left) > 1)))
        is_steady = name in order and study.conditions[name].is_steady
        note = "trains" if is_steady else "no level" * (name not in order)
        rows.append({"condition": name, "note": note, "cells": cells})
    headings = ["stimuli", *(HEADINGS[step] for step in steps), "averaged"]
    return {"headings": headings, "rows": rows, "is_group": events["subject"].nunique() > 1}
