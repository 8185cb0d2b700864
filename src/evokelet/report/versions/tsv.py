"""Result tables on disk: UTF-8, tab-separated, six significant digits, empty where missing."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

# A spreadsheet would run text that starts like a formula, so such text gets a leading apostrophe.
# Text that starts with an apostrophe gets one too, which makes the rule reversible.
_NEEDS_GUARD = re.compile(r"\s*[=+\-@']")


def cell(value: Any, digits: int = 6) -> str:
    """Write one value."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"{value + 0.0:.{digits}g}"
    if isinstance(value, str):
        text = re.sub(r"[\t\r\n]", " ", value)
        return f"'{text}" if _NEEDS_GUARD.match(text) else text
    return str(value)


def write_tsv(
    path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]], digits: int = 6
) -> None:
    """Write these columns of the rows, with so many significant digits."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([cell(row.get(column), digits) for column in columns] for row in rows)


def read_tsv(path: Path) -> list[dict[str, str]]:
    """Read every cell as text, so that the subjects 007 and NA stay themselves."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return [{key: text.removeprefix("'") for key, text in row.items()} for row in rows]
