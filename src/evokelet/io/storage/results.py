"""A result's folder: a TSV for each table, `checks.tsv`, and `arrays.npz`."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, cast
from zipfile import ZipFile, ZipInfo

import numpy as np

from evokelet.core.result import Result
from evokelet.io.storage.tables import read_rows, write_rows

CHECKS, ARRAYS, ORDER = "checks", "arrays.npz", "contents.json"


class OnDemand(Mapping[str, Any]):
    """Reads a value each time that it is asked for, so that many subjects take little memory."""

    def __init__(self, keys: Iterable[str], read: Callable[[str], Any]) -> None:
        self._keys, self._read = dict.fromkeys(keys), read

    def __getitem__(self, key: str) -> Any:
        if key not in self._keys:
            raise KeyError(key)
        return self._read(key)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


def write_result(folder: Path, result: Result, subject: str = "") -> None:
    """Write a result, whose checks are of this subject. Its bytes depend on its content alone."""
    folder.mkdir(parents=True, exist_ok=True)
    checks = [{"subject": subject} | vars(check) for check in result.checks]
    tables = {name: rows for name, rows in (*result.tables.items(), (CHECKS, checks)) if rows}
    for name, rows in tables.items():
        write_rows(folder / f"{name}.tsv", rows)
    if result.arrays:
        with ZipFile(folder / ARRAYS, "w") as archive:  # `np.savez` would date its members
            for name, array in result.arrays.items():
                with archive.open(ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)
    write_json(folder / ORDER, {"tables": list(tables), "arrays": list(result.arrays)})


def read_result(folder: Path) -> Result:
    """Open a result. Its checks are among its tables."""
    contents = json.loads((folder / ORDER).read_bytes())
    tables = OnDemand(contents["tables"], lambda name: read_rows(folder / f"{name}.tsv"))
    arrays = OnDemand(contents["arrays"], partial(_read_array, folder))
    return Result(cast(dict[str, Any], tables), cast(dict[str, Any], arrays))


def read_arrays(folder: Path, names: Iterable[str]) -> list[Any]:
    """Return some of a result's arrays, with None for one that it lacks."""
    found = []
    with ZipFile(folder / ARRAYS) as archive:
        held = set(archive.namelist())
        for name in (ZipInfo(f"{name}.npy").filename for name in names):
            found.append(np.lib.format.read_array(archive.open(name)) if name in held else None)
    return found


def _read_array(folder: Path, name: str) -> Any:
    return read_arrays(folder, [name])[0]


def write_json(path: Path, value: Any) -> None:
    """Write plain values, and NumPy's."""
    path.write_text(json.dumps(value, indent=1, default=lambda x: x.tolist()), encoding="utf-8")
