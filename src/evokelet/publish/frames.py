"""Result tables as data frames."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd

from evokelet.publish.tables import Table
from evokelet.publish.tsv import read_tsv
from evokelet.stats.contrasts import Measure

Frames = dict[str, pd.DataFrame]


def read_frames(paths: Iterable[str | Path], tables: Mapping[str, Table]) -> Frames:
    """Return the tables that have rows, by name, with each column in its declared type."""
    frames = {}
    for path in map(Path, paths):
        if rows := read_tsv(path):
            frame = pd.DataFrame(rows)
            for name, column in tables[path.stem].columns.items():
                if column.type != "string":
                    frame[name] = pd.to_numeric(frame[name])
            frames[path.stem] = frame
    return frames


def measure(frames: Frames, table: Table, value: str) -> Measure:
    """Return one column of a table with a row for each subject and cell, ready for testing."""
    return Measure(frames[table.name], value, table.key_names[1:], table.name)


def measures(frames: Frames, wanted: Mapping[Table, Sequence[str]]) -> Iterator[Measure]:
    """Yield these columns of those tables that have rows."""
    for table, values in wanted.items():
        yield from (measure(frames, table, value) for value in values if table.name in frames)
