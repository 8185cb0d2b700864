"""Tables that keep every value exactly: each cell of the TSV is a value as JSON writes it.

So text is quoted, a missing value is `null`, and a cell that a row does not have is empty.
"""

import json
import math
from collections.abc import Iterable, Sequence
from json.encoder import encode_basestring
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evokelet.core.arrays import Row

if TYPE_CHECKING:
    import pandas as pd


def write_rows(path: Path, rows: Sequence[Row]) -> None:
    """Write rows, which need not all have the same keys."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    _write(path, names, ([_cell(row[k]) if k in row else "" for k in names] for row in rows))


def read_rows(path: Path) -> list[Row]:
    """Read what `write_rows` wrote."""
    names, lines = _read(path)
    rows = []
    for line in lines:
        cells = line.split("\t")
        had = names if all(cells) else [k for k, cell in zip(names, cells, strict=True) if cell]
        rows.append(dict(zip(had, json.loads(f"[{','.join(filter(None, cells))}]"), strict=True)))
    return rows


def write_frame(path: Path, frame: "pd.DataFrame") -> None:
    """Write a data frame, without its index."""
    columns = (column.astype(object).where(column.notna(), None) for _, column in frame.items())
    _write(path, list(frame.columns), zip(*(map(_cell, column) for column in columns), strict=True))


def read_frame(path: Path) -> "pd.DataFrame":
    """Read what `write_frame` wrote."""
    import pandas as pd

    names, lines = _read(path)
    body = ",".join(f"[{line}]" for line in lines).replace("\t", ",")
    return pd.DataFrame(json.loads(f"[{body}]"), columns=names)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return encode_basestring(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, float):
        return repr(value) if math.isfinite(value) else "null"
    return repr(value) if type(value) is int else json.dumps(value, ensure_ascii=False)


def _write(path: Path, names: Sequence[str], rows: Iterable[Iterable[str]]) -> None:
    text = "".join("\t".join(cells) + "\n" for cells in (map(_cell, names), *rows))
    path.write_bytes(text.encode("utf-8", "surrogatepass"))


def _read(path: Path) -> tuple[list[str], list[str]]:
    head, *lines = path.read_bytes().decode("utf-8", "surrogatepass").split("\n")[:-1]
    return [json.loads(name) for name in head.split("\t") if name], lines
