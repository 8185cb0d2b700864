"""Write one of a study's tables from the parts that hold its rows."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.parts import Part, read_rows
from evokelet.report.versions.tsv import write_tsv


@dataclass(frozen=True)
class WriteTable(Step):
    """`levels` has, by column: its factor, the column that gives the level, and each level."""

    name = "tables"
    scope = "item"

    table: str
    columns: tuple[str, ...]
    levels: dict[str, tuple[str, str, dict[str, str]]]
    parts: tuple[Part, ...]
    path: str

    @classmethod
    def of(cls, at: Place) -> Self:
        table = at.tables[at.item]
        givers = (step for step in at.steps if table in step.tables)
        known = {factor: ("condition", levels) for factor, levels in at.plan.within.items()}
        known |= {factor: ("subject", levels) for factor, levels in at.plan.between.items()}
        levels = {name: (f, *known[f]) for f, name in table.factor_columns(at.study).items()}
        columns = tuple(table.in_study(at.study).columns)
        return cls(table.name, columns, levels, at.parts(*givers), str(at.table(table.name)))

    def run(self) -> None:
        """Write the rows in the order of the parts, which is that of the subjects.

        A row may give levels itself, as a dict under `by_level`.
        """
        rows = read_rows(self.parts, self.table)
        for column, (factor, by, levels) in self.levels.items():
            for row in rows:
                own = row.get("by_level") or {}
                row[column] = own.get(factor) or levels.get(row.get(by) or "")
        write_tsv(Path(self.path), self.columns, rows)
