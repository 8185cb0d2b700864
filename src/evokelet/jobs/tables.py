"""Write one of a study's tables from the parts that hold its rows."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from evokelet.parts import Part, read_rows
from evokelet.publish.tsv import write_tsv
from evokelet.steps import Place, Step


@dataclass(frozen=True)
class WriteTable(Step):
    name = "tables"
    scope = "table"

    table: str
    columns: tuple[str, ...]
    parts: tuple[Part, ...]
    path: str

    @classmethod
    def of(cls, at: Place) -> Self:
        table = at.tables[at.item]
        givers = (step for step in at.steps if table in step.tables)
        return cls(table.name, tuple(table.columns), at.parts(*givers), str(at.table(table.name)))

    def run(self) -> None:
        """Write the rows in the order of the parts, which is that of the subjects."""
        write_tsv(Path(self.path), self.columns, read_rows(self.parts, self.table))
