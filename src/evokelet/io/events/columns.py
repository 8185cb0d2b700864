"""What a file says of its events beside their labels and times, such as a response time."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from numbers import Real

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.events.markers import meaning
from evokelet.io.source import EventRow
from evokelet.io.text import decimal_mark, number

_CODE = re.compile(r"[-+]?0\d")
_IN_THOUSANDS = re.compile(r"-?[1-9]\d?( \d{3})+([.,]\d+)?")


def from_text(
    cells: Sequence[str], missing: Collection[str], decimal: str = ""
) -> list[float | str | None]:
    """Return a column as numbers if all of it is, and else as text. `007` is no number."""
    present = [cell for cell in dict.fromkeys(cells) if cell.casefold() not in missing]
    mark = decimal or decimal_mark(present) or "."
    values: dict[str, float | str] = {}
    for cell in present:
        is_list = " " in cell and not _IN_THOUSANDS.fullmatch(cell)
        if _CODE.match(cell) or is_list or (value := number(cell, mark)) is None:
            values = {cell: cell for cell in present}
            break
        values[cell] = int(cell) if re.fullmatch(r"-?\d{1,18}", cell) else value
    return [values.get(cell) for cell in cells]


def plain(value: object) -> object:
    """Return a table's cell as a number, a truth value, text, or None if it is missing."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Real):
        return value if math.isfinite(value) else None
    return None if value is None else str(value)


def of_markers(
    markers: Mapping[str, Floats], rows: Sequence[EventRow], sfreq_hz: float
) -> list[Row]:
    """Return the columns of each marker, label by label. Where they are in doubt, it has none."""
    at_sample: dict[float, list[EventRow]] = {}
    samples = np.round(np.array([row.time_s for row in rows]) * sfreq_hz, 4)  # as `by_label` does
    for sample, row in zip(samples.tolist(), rows, strict=True):
        at_sample.setdefault(sample, []).append(row)
    return [
        _own(label, at_sample.get(sample, []))
        for label, at in markers.items()
        for sample in at.tolist()
    ]


def _own(label: str, rows: Sequence[EventRow]) -> Row:
    if len(rows) > 1:
        rows = [row for row in rows if label in row.labels] or [
            row for row in rows if meaning(label) in map(meaning, row.labels)
        ]
    return rows[0].columns if rows else {}
