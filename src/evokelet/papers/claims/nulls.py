"""The tables that a study would have had with no response, as far as the claims read them."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from evokelet.analyses.declaration import Analysis
from evokelet.core.arrays import Frames
from evokelet.core.result import Result, rows_of
from evokelet.core.tables import Table
from evokelet.papers.nulls import PREFIX
from evokelet.stats.design import Design


def read_nulls(
    results: Sequence[Result], analyses: Sequence[Analysis[Any]], tables: Mapping[str, Table]
) -> Frames:
    """Return the null tables that have rows, with the same tests made on them as on the real."""

    def frame(name: str, rows: list[dict[str, object]]) -> pd.DataFrame:
        columns = tables[name].columns
        numbers = {key: float for key, column in columns.items() if column.type == "number"}
        return pd.DataFrame(rows, columns=list(columns)).astype(numbers)

    steps = [step for analysis in analyses for step in analysis.steps if step.has_nulls]
    names = {"tests", "peaks", *(table.name for step in steps for table in step.tables)}
    found = {name: rows for name in names if (rows := rows_of(results, PREFIX + name))}
    tests = found.pop("tests", [])
    frames = {name: frame(name, rows) for name, rows in found.items()}
    for analysis in (analysis for analysis in analyses if analysis.retested in frames):
        if made := analysis.summarize(frames, Design({}, [])):
            tests += made.tests
    return frames | ({"tests": frame("tests", tests)} if tests else {})
