"""The headline results."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from evokelet.analyses.prediction.settings import MODELS
from evokelet.publish.findings import at_one_channel
from evokelet.publish.frames import Frames
from evokelet.stats.select import only


def findings(frames: Frames) -> Iterator[str]:
    """Say how much of the response to new sequences is predicted."""
    if "prediction" not in frames:
        return
    channel, rows = at_one_channel(frames["prediction"])
    for condition, some in rows.dropna(subset="r2").groupby("condition", sort=False):
        plain, marked, full = (only(some, model=model) for model in MODELS)
        column = "share" if full["share"].count() else "r2"
        what = "the repeatable response to" if column == "share" else "the variance, noise and all, of"
        count = full[column].count()
        who = f"{count} of {len(full)} subjects" if count < len(full) else f"{count} subject"
        text = (
            f"At {channel}, sums of single-flash responses predict {_range(full[column])} of {what} "
            f"sequences of {condition} that were left out of the fit "
            f"({who}{'s' * (1 < count == len(full))}), if a flash's response may depend on its "
            "marker and on the interval before it. A strict sum, in which it does not depend on "
            f"the interval, predicts {_range(marked[column])}"
        )
        if _range(plain[column]) != _range(marked[column]):
            text += f", and one response for all markers {_range(plain[column])}"
        yield f"{text}. With the sequences shuffled, r² is {_range(full['r2_shuffled'])}."
        if column == "r2" and full["ceiling"].count():
            yield f"At {channel}, no response to {condition} repeats by more than noise would."
    yield "This does not show that the response to periodic flicker is such a sum."


def _range(shares: "pd.Series[Any]") -> str:
    ends = dict.fromkeys(f"{end:z.0%}".replace("-", "−") for end in (shares.min(), shares.max()))
    return " to ".join(ends)
