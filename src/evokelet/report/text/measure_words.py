"""The measures that are tested over subjects, in a reader's words."""

import re
from collections.abc import Mapping
from typing import Any

from evokelet.core.tables import Table
from evokelet.stats.settings import STATUS

Tables = Mapping[str, Table]
UNITS = {"ms": "ms", "uv": "µV", "uv2": "µV²", "s": "s", "db": "dB", "hz": "Hz"}


def measure_name(row: Mapping[Any, Any], tables: Tables) -> str:
    """Write a row's `measure` of its `table`, such as `mean amplitude`."""
    if not row.get("table"):
        return str(row["measure"])
    return tables[row["table"]].words.get(row["measure"], f"{row['measure']} of {row['table']}")


def unit_of(row: Mapping[Any, Any]) -> str:
    """Return the unit that ends the measure's column name, if one does."""
    return UNITS.get(row["measure"].rpartition("_")[2], "")


def place_text(row: Mapping[Any, Any], tables: Tables, has_eyes: bool = True) -> str:
    """Write which measure a row is of, and where, such as `P100 latency at Oz`."""
    within = _within(row)
    eyes = within.pop(STATUS, "")
    words = [
        within.pop("component", ""),
        measure_name(row, tables),
        f"of harmonic {within.pop('harmonic')}" if "harmonic" in within else "",
        f"at {row['channel']}" if row["channel"] else "",
        f"in {within.pop('condition')}" if "condition" in within else "",
        f"in {eyes} eyes" if eyes and has_eyes else "",
        f"({', '.join(f'{key} {value}' for key, value in within.items())})" if within else "",
    ]
    return " ".join(filter(None, words))


def _within(row: Mapping[Any, Any]) -> dict[str, str]:
    cut = re.split(r"(?:^|, )(\w+)=", row["within"])[1:]
    return dict(zip(cut[::2], cut[1::2], strict=True))
