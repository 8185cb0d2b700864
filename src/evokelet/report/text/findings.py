"""What every study's report says of its quality, and phrases for the findings."""

from itertools import zip_longest
from typing import Any

import pandas as pd

from evokelet.core import ties
from evokelet.core.arrays import Frames
from evokelet.core.labels import same_channel, shown_channel
from evokelet.stats.select import only

_SHOWN = "is shown"


def warned(frames: Frames) -> pd.DataFrame:
    """Return the rows of `quality` that ask for something. The user's own exclusions do not."""
    rows = frames["quality"]
    is_own = rows["check"].eq("excluded") & rows["warning"].str.startswith("Excluded: ")
    return rows[rows["warning"].ne("") & ~is_own]


def warnings(frames: Frames) -> list[dict[str, str]]:
    """Return each distinct warning, with its check and the places where it arose.

    Every check's first comes before any's second, so that a short list misses no kind.
    """
    if "quality" not in frames:
        return []
    rows, checks = warned(frames), dict[str, dict[str, list[str]]]()
    columns = ["check", "warning", "subject", "file", "condition", "channel"]
    for check, text, subject, *rest in rows[columns].to_numpy():
        place = ", ".join(filter(None, [f"subject {subject}" if subject else "", *rest]))
        checks.setdefault(check, {}).setdefault(text, []).append(place)
    found = (
        [{"check": check, "text": text, "where": _first_few(where)} for text, where in own.items()]
        for check, own in checks.items()
    )
    return [warning for turn in zip_longest(*found) for warning in turn if warning]


def _first_few(places: list[str], most: int = 4) -> str:
    more = f"; and {len(places) - most} more" if len(places) > most else ""
    return "; ".join(places[:most]) + more


def showing(frames: Frames, channel: str) -> Frames:
    """Mark a channel as the one that `at_one_channel` returns."""

    def marked(rows: pd.DataFrame) -> pd.DataFrame:
        own = [name for name in rows["channel"].unique() if same_channel(name, channel)]
        return rows.assign(**{_SHOWN: rows["channel"].isin(own)})

    return {name: marked(rows) if "channel" in rows else rows for name, rows in frames.items()}


def at_one_channel(rows: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Return the primary outcome's channel, or Oz, or else the first; and its rows."""
    wanted = rows[rows[_SHOWN]] if is_planned(rows) else rows
    channel = shown_channel(wanted["channel"].unique())
    return channel, only(rows, channel=channel)


def is_planned(rows: pd.DataFrame) -> bool:
    """Tell whether the primary outcome names one of these rows' channels."""
    return bool(_SHOWN in rows and rows[_SHOWN].any())


def typical(values: "pd.Series[Any]", style: str) -> str:
    """Write the mean, and the SD of two or more."""
    spread = f" ± {values.std():{style}}" if values.count() > 1 else ""
    return f"{values.mean():z{style}}{spread}".replace("-", "−")


def highest(rows: pd.DataFrame, column: str) -> tuple[str, float]:
    """Return the channel with the highest median of a column, and that median."""
    medians = rows.groupby("channel", sort=False)[column].median()
    k = int(ties.argmax(medians))
    return str(medians.index[k]), float(medians.iloc[k])
