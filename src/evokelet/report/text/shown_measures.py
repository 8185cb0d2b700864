"""Which of all a study's measures a finding or a figure shows, and their names there."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from evokelet.report.text.findings import at_one_channel
from evokelet.report.text.measure_words import UNITS
from evokelet.stats.values import INTEROCULAR

OF_PEAKS = (
    "latency_ms",
    "peak_to_peak_uv",
    f"{INTEROCULAR}latency_ms",
    f"{INTEROCULAR}peak_to_peak_percent",
)
MOST_MEASURES, MOST_PLACES = 6, 12


def leading(rows: pd.DataFrame) -> list[pd.DataFrame]:
    """Return the rows at one channel of a clinic's measures of peaks, and of each table's first."""
    found = []
    for table, own in rows.groupby("table", sort=False):
        own = at_one_channel(own)[1]
        names = list(own["measure"].unique())
        wanted = [k if k in names else k.replace("peak_to_peak", "amplitude") for k in OF_PEAKS]
        shown = [name for name in wanted if name in names] if table == "peaks" else names[:1]
        own = own.sort_values(
            "condition", key=lambda c: pd.Series(pd.factorize(c)[0]), kind="stable"
        )
        found += [own[own["measure"] == name][:MOST_PLACES] for name in shown]
    return found[:MOST_MEASURES]


def unit(row: Mapping[Any, Any]) -> str:
    """Return a measure's unit, if its name has one."""
    return (UNITS | {"percent": "%"}).get(row["measure"].rpartition("_")[2], "")


def name(row: Mapping[Any, Any]) -> str:
    """Write `peak-to-peak amplitude`, or `interocular latency difference`."""
    column = row["measure"].rpartition("_")[0] if unit(row) else row["measure"]
    words = column.replace("peak_to_peak", "peak-to-peak amplitude").replace("_", " ")
    words += " difference" * column.startswith(INTEROCULAR)
    return str(words if row["table"] == "peaks" else f"{words} ({row['table'].replace('_', ' ')})")


def axis_label(row: Mapping[Any, Any], start: str = "") -> str:
    """Write the name with its unit."""
    text = f"{start} {name(row)}".strip()
    return text[0].upper() + text[1:] + f" ({unit(row)})" * bool(unit(row))


def where(row: Mapping[Any, Any]) -> str:
    """Write `P100, vep/OD`."""
    within = re.sub("^component=", "", row["within"]).replace("=", " ")
    return ", ".join(filter(None, [within, row["condition"]]))


def main_row(rows: pd.DataFrame) -> dict[Any, Any]:
    """Return the first row of P100, or of the middle component, or else the first of all."""
    kinds = [k for k in rows["within"].unique() if k.startswith("component=")]
    if kinds:
        main = "component=P100" if "component=P100" in kinds else kinds[(len(kinds) - 1) // 2]
        rows = rows[rows["within"] == main]
    return rows.to_dict("records")[0]


def amount(value: float, row: Mapping[Any, Any], with_unit: bool = True) -> str:
    """Write a value of a measure."""
    text = f"{value:z.1f}" if abs(value) >= 10 else f"{value:z.2f}"
    text = f"{value:z.2g}" if abs(value) < 0.1 else text
    own = unit(row) * with_unit
    return text.replace("-", "−") + (own if own in ("", "%") else f" {own}")


def across(rows: pd.DataFrame) -> int:
    """Return the panels to a row that put each component or the like in a column, if that fits."""
    count = rows["within"].nunique()
    return count if 1 < count <= 4 else 3
