"""Write one of a study's tables from the results that hold its rows."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from evokelet.core.result import Result, rows_of
from evokelet.report.versions.tsv import write_tsv


def run(
    results: Sequence[Result],
    table: Path,
    columns: Sequence[str],
    levels: Mapping[str, tuple[str, str, Mapping[str, str]]],
) -> None:
    """Write the rows in the order of the results, which is that of the subjects.

    `levels` has, by column: its factor, the column that gives the level, and each level.
    A row may give levels itself, as a dict under `by_level`.
    """
    rows = rows_of(results, table.stem)
    for column, (factor, by, known) in levels.items():
        for row in rows:
            own = row.get("by_level") or {}
            row[column] = own.get(factor) or known.get(row.get(by) or "")
    write_tsv(table, columns, rows)
