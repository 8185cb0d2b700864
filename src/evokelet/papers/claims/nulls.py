"""The tables that a study would have had with no response, as far as the claims read them."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from evokelet.core.parts import Part, read_rows
from evokelet.core.tables import Table
from evokelet.papers.nulls import PREFIX
from evokelet.pipeline.listed import ANALYSES
from evokelet.stats.design import Design

if TYPE_CHECKING:
    from evokelet.report.frames import Frames

STEPS = tuple(step for analysis in ANALYSES for step in analysis.steps if step.has_nulls)


def read_nulls(parts: Iterable[Part], tables: Mapping[str, Table]) -> "Frames":
    """Return the null tables that have rows, with the same tests made on them as on the real."""
    import pandas as pd

    def frame(name: str, rows: list[dict[str, object]]) -> pd.DataFrame:
        columns = tables[name].columns
        numbers = {key: float for key, column in columns.items() if column.type == "number"}
        return pd.DataFrame(rows, columns=list(columns)).astype(numbers)

    paths = list(parts)
    names = {"tests", "peaks", *(table.name for step in STEPS for table in step.tables)}
    found = {name: rows for name in names if (rows := read_rows(paths, PREFIX + name))}
    tests = found.pop("tests", [])
    frames = {name: frame(name, rows) for name, rows in found.items()}
    for analysis in (analysis for analysis in ANALYSES if analysis.retested in frames):
        if made := analysis.statistics(frames, Design({}, [])):
            tests += made.tests
    return frames | ({"tests": frame("tests", tests)} if tests else {})
