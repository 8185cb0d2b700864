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
    is_open: bool = False,
) -> None:
    """Write the rows in the order of the results, which is that of the subjects.

    `levels` has, by column: its factor, the columns that give the level, and each level.
    A row may give levels itself, as a dict under `by_level`. A table that `is_open` gains its
    rows' other columns, and one of those that is named as a factor keeps its own values.
    """
    rows = rows_of(results, table.stem)
    others = dict.fromkeys(name for row in rows for name in row) if is_open else {}
    for column, (factor, by, known) in levels.items():
        for row in () if column in others else rows:
            own = row.get("by_level") or {}
            key = "/".join(row.get(name) or "" for name in by.split("/"))
            row[column] = own.get(factor) or known.get(key)
    # Six digits would put an onset 5 ms off after 17 minutes.
    write_tsv(
        table, [*dict.fromkeys([*columns, *others])], rows, 13 if table.stem == "events" else 6
    )
