"""The headline results."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from evokelet.analyses.prediction.settings import MODELS
from evokelet.core.arrays import Frames
from evokelet.report.groups import by_group, in_group
from evokelet.report.text.findings import at_one_channel
from evokelet.stats.select import only


def describe(frames: Frames) -> Iterator[str]:
    """Say how much of the response to new sequences is predicted."""
    if "prediction" not in frames:
        return
    channel, rows = at_one_channel(frames["prediction"])
    rows = rows.dropna(subset="r2")
    for condition, some in rows.groupby("condition", sort=False):
        for group, own in by_group(some):
            yield f"At {channel}{in_group(group)}, {_predicted(own, str(condition))}"
    if len(rows):
        yield (
            "These single-stimulus responses were fitted within fast irregular trains. They do not "
            "show that the response to periodic flicker is a sum, or that an isolated stimulus has "
            "the same response."
        )


def _predicted(rows: pd.DataFrame, condition: str) -> str:
    plain, marked, full = (only(rows, model=model) for model in MODELS)
    if marked["ceiling"].count() and not marked["share"].count():
        return f"no response to {condition} repeats by more than noise would."
    column = "share" if marked["share"].count() else "r2"
    what = "the repeatable response to" if column == "share" else "the variance, noise and all, in"
    count, people = int(marked[column].count()), len(marked)
    who = f"{count} of " * (count < people) + f"{people} subject{'s' * (people > 1)}"
    text = (
        f"summed single-stimulus responses predict {_range(marked[column])} of {what} sequences of "
        f"{condition} that were left out of the fit ({who}). If a "
        f"response may also depend on the interval before its stimulus, they predict "
        f"{_range(full[column])}"
    )
    if not plain["r2"].reset_index(drop=True).equals(marked["r2"].reset_index(drop=True)):
        text += f"; with one response for all markers, {_range(plain[column])}"
    return f"{text}. With the sequences shuffled, it is {_range(shuffled(marked, column))}."


def shuffled(rows: pd.DataFrame, column: str) -> "pd.Series[Any]":
    """Return the control on the scale of a column: `r2` or `share`."""
    divisor = rows["ceiling"].where(rows["share"].notna()) if column == "share" else 1.0
    return rows["r2_shuffled"] / divisor


def _range(shares: "pd.Series[Any]") -> str:
    ends = dict.fromkeys(f"{end:z.0%}".replace("-", "−") for end in (shares.min(), shares.max()))
    return " to ".join(ends)
