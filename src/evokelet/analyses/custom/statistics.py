"""Every numeric column is summarised and tested, for each combination of the labels."""

from collections.abc import Iterator

import pandas as pd
from pandas.api.types import is_numeric_dtype

from evokelet.analyses.custom.tables import PREFIX
from evokelet.core.arrays import Frames
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, everyday


def summarize(frames: Frames, design: Design) -> Statistics:
    """Compare the measures between conditions, sides and groups."""
    found = [m for k, rows in frames.items() if k.startswith(PREFIX) for m in measures_of(k, rows)]
    tests = [row for m in found for row in everyday(m, f"{m.value} of {m.source}", design)]
    return Statistics(found, tests)


def measures_of(name: str, rows: pd.DataFrame) -> Iterator[Measure]:
    """Yield the numeric columns of a function's rows."""
    rows = rows.dropna(axis=1, how="all")
    values = [column for column in rows if is_numeric_dtype(rows[column])]
    labels = [column for column in rows.columns if column not in (*values, "subject")]
    rows = rows.fillna(dict.fromkeys(labels, ""))
    return (Measure(rows, str(value), tuple(labels), name) for value in values)
