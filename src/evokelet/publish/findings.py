"""What every study's report says of its quality and its tests, and pieces for the findings."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from evokelet.publish.frames import Frames
from evokelet.stats.select import only, significant
from evokelet.stored import shown_channel


def warnings(frames: Frames) -> list[dict[str, str]]:
    """Return each distinct warning, with the places where it arose."""
    if "quality" not in frames:
        return []
    found = []
    rows = frames["quality"]
    for text, some in rows[rows["warning"] != ""].groupby("warning", sort=False):
        places = [
            ", ".join(filter(None, [f"subject {subject}" if subject else "", *rest]))
            for subject, *rest in some[["subject", "file", "condition", "channel"]].to_numpy()
        ]
        more = f"; and {len(places) - 6} more" if len(places) > 6 else ""
        found.append({"text": str(text), "where": "; ".join(places[:6]) + more})
    return found


def at_one_channel(rows: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Return Oz, or else the first channel, and its rows."""
    channel = shown_channel(rows["channel"].unique())
    return channel, only(rows, channel=channel)


def typical(values: "pd.Series[Any]", style: str) -> str:
    """Write the mean, and the SD of two or more."""
    spread = f" ± {values.std():{style}}" if values.count() > 1 else ""
    return f"{values.mean():{style}}{spread}".replace("-", "−")


def of_tests(frames: Frames) -> Iterator[str]:
    """Say what the group tests show."""
    if (tests := frames.get("tests")) is None:
        return
    if lacking := int(tests["note"].str.startswith("too few").sum()):
        yield f"{lacking} of the {len(tests)} group tests have too few subjects, and say so."
    groups = tests[tests["family"].str.endswith("between groups")].dropna(subset="p_adjusted")
    if len(groups):
        count = significant(groups["p_adjusted"]).sum()
        yield f"The groups differ in {count} of {len(groups)} tests."
