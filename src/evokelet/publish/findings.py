"""What every study's report says of its quality and its tests, and pieces for the findings."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import pandas as pd

from evokelet.publish.effects import p_text
from evokelet.publish.frames import Frames
from evokelet.publish.measure_words import Tables, comparison_text
from evokelet.publish.wording import counted
from evokelet.stats.select import only, significant
from evokelet.stored import shown_channel


def warnings(frames: Frames) -> list[dict[str, str]]:
    """Return each distinct warning, with its check and the places where it arose.

    Every check's first comes before any's second, so that a short list misses no kind.
    """
    if "quality" not in frames:
        return []
    rows, checks = frames["quality"], dict[str, dict[str, list[str]]]()
    columns = ["check", "warning", "subject", "file", "condition", "channel"]
    for check, text, subject, *rest in rows.loc[rows["warning"] != "", columns].to_numpy():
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


def at_one_channel(rows: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Return Oz, or else the first channel, and its rows."""
    channel = shown_channel(rows["channel"].unique())
    return channel, only(rows, channel=channel)


def typical(values: "pd.Series[Any]", style: str) -> str:
    """Write the mean, and the SD of two or more."""
    spread = f" ± {values.std():{style}}" if values.count() > 1 else ""
    return f"{values.mean():{style}}{spread}".replace("-", "−")


def of_tests(frames: Frames, tables: Tables) -> Iterator[str]:
    """Say what the rank tests show, where no design's effects say it better.

    Tests with too few subjects to show anything are not counted.
    """
    if "tests" not in frames:
        return
    said = set(frames["effects"].dropna(subset="p")["effect"]) if "effects" in frames else set()
    tests = frames["tests"].dropna(subset="p_adjusted")
    tests = tests[significant(tests["least_p"].fillna(0))]
    for kind, is_said in (("groups", "group" in said), ("conditions", bool(said - {"group"}))):
        rows = tests[tests["family"].str.endswith(f"between {kind}")]
        if len(rows) and not is_said:
            yield f"The {kind} differ in {_share(rows, tables)}."


def _share(rows: pd.DataFrame, tables: Tables) -> str:
    """Count the significant tests, and name the first with the lowest p.

    Each family has its own chance of a false alarm, so a lone result among many gets a caution.
    """
    count, families = significant(rows["p_adjusted"]).sum(), rows["family"].nunique()
    text = f"{count or 'none'} of {counted(len(rows), 'test')} after Holm's correction"
    if not count:
        return text
    best = rows.iloc[int(rows["p_adjusted"].argmin())].to_dict()
    text += f" within each of {families} families" * (families > 1)
    text += f". The clearest is {comparison_text(best, tables)}"
    text += f", with adjusted {p_text(best['p_adjusted'])}"
    is_lone = not significant(families * rows["p_adjusted"]).any()
    return text + ". Among so many families, that may be chance" * is_lone
