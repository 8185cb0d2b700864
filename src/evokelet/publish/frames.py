"""Result tables and the papers' own numbers, as data frames."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from evokelet.publish.catalog import catalog
from evokelet.publish.papers import PUBLISHED
from evokelet.publish.tsv import read_tsv

Frames = dict[str, pd.DataFrame]


def read_frames(paths: Iterable[str | Path]) -> Frames:
    """Return the tables that have rows, by name, with each column in its declared type."""
    frames = {}
    for path in map(Path, paths):
        if rows := read_tsv(path):
            frame = pd.DataFrame(rows)
            for name, column in catalog()[path.stem].columns.items():
                if column.type != "string":
                    frame[name] = pd.to_numeric(frame[name])
            frames[path.stem] = frame
    return frames


def published(name: str) -> pd.DataFrame:
    """Return one of the tables in data/published."""
    return pd.read_csv(PUBLISHED / f"{name}.tsv", sep="\t")
