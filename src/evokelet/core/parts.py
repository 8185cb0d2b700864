"""A job's result as one file: a zip of tables (JSON rows) and arrays (.npy).

Parts are working files. They are rebuilt whenever the source changes, and are no stored format.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from zipfile import ZipFile, ZipInfo

import numpy as np


class Needed(str):
    """The path of a file that a step reads, and that the workflow therefore makes first."""


class Part(Needed):
    """The path of a step's working file."""

    def rows(self, table: str) -> list[dict[str, Any]]:
        """Return one of its tables, or no rows."""
        return read_rows([self], table)

    def array(self, name: str) -> Any:
        """Return one of its arrays, or None."""
        return read_array(self, name)


@dataclass
class Contents:
    """What goes into a part."""

    tables: dict[str, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    arrays: dict[str, Any] = field(default_factory=dict)


def write_part(path: str, contents: Contents) -> None:
    """Write a part. Its bytes depend on its content alone."""
    with ZipFile(path, "w") as part:
        for name, rows in contents.tables.items():
            plain = [{key: _plain(value) for key, value in row.items()} for row in rows]
            part.writestr(ZipInfo(f"{name}.json"), json.dumps(plain))
        for name, array in contents.arrays.items():
            with part.open(ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def read_rows(paths: Iterable[str], table: str) -> list[dict[str, Any]]:
    """Return one table's rows from all the parts that have it."""
    rows = []
    for path in paths:
        with ZipFile(path) as part:
            if f"{table}.json" in part.NameToInfo:
                rows += json.loads(part.read(f"{table}.json"))
    return rows


def read_tables(paths: Iterable[str]) -> dict[str, Any]:
    """Return every table that has rows in these parts, as data frames."""
    import pandas as pd

    pieces: dict[str, list[pd.DataFrame]] = {}
    for path in paths:
        with ZipFile(path) as part:
            for name in (name for name in part.namelist() if name.endswith(".json")):
                if rows := json.loads(part.read(name)):
                    pieces.setdefault(name.removesuffix(".json"), []).append(pd.DataFrame(rows))
    return {
        name: pd.concat(some, ignore_index=True).infer_objects() for name, some in pieces.items()
    }


def read_array(path: str, name: str) -> Any:
    """Return one array of a part, or None if it has none of that name."""
    with ZipFile(path) as part:
        if f"{name}.npy" not in part.NameToInfo:
            return None
        with part.open(f"{name}.npy") as member:
            return np.lib.format.read_array(member, allow_pickle=False)
