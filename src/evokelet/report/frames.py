"""Result tables as data frames."""

import io
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.tables import Table


def read_frames(paths: Iterable[str | Path], tables: Mapping[str, Table]) -> Frames:
    """Return the tables that have rows, by name, with each column in its declared type."""
    frames = {path.stem: _read(path, tables[path.stem]) for path in map(Path, paths)}
    return {name: frame for name, frame in frames.items() if len(frame)}


def _read(path: Path, table: Table) -> pd.DataFrame:
    """Read what `tsv.read_tsv` does, several times faster. A factor's column is text."""
    data = path.read_bytes()
    numbers = [name for name, column in table.columns.items() if column.type != "string"]
    texts = [n for n in data[: data.index(b"\n")].decode().split("\t") if n not in numbers]
    frame = pd.read_csv(
        io.BytesIO(data),
        sep="\t",
        dtype=dict.fromkeys(texts, str),
        keep_default_na=False,
        na_values={name: [""] for name in numbers},
        low_memory=False,
    )
    for name in texts if b"'" in data else ():
        frame[name] = frame[name].str.removeprefix("'")
    return frame
