"""Families of tests over a tidy table with a row for each subject and cell."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from evokelet.arrays import Floats, Row
from evokelet.stats import rank_tests
from evokelet.stats.select import only


@dataclass(frozen=True)
class Measure:
    """The column `value` of a table whose rows differ by subject and by the `cells` columns.

    `source` is the table's name.
    """

    table: pd.DataFrame
    value: str
    cells: tuple[str, ...]
    source: str = ""

    def only(self, **fixed: Any) -> "Measure":
        """Keep the rows with these values."""
        return replace(self, table=only(self.table, **fixed))

    def paired(
        self, family: str, factor: str, pairs: Sequence[tuple[Any, Any]] | None = None
    ) -> Iterator[Row]:
        """Wilcoxon tests between levels of a factor, in each cell; by default, between all."""
        for cell, wide in self._spread(factor):
            for first, second in combinations(wide, 2) if pairs is None else pairs:
                if first in wide and second in wide:
                    result = rank_tests.wilcoxon(wide[first], wide[second])
                    yield self._row(family, cell, factor, first, second) | result

    def across(self, family: str, factor: str) -> Iterator[Row]:
        """Kruskal–Wallis and Friedman tests across all levels of a factor, in each cell."""
        for cell, wide in self._spread(factor):
            if len(wide) > 1:
                result = rank_tests.kruskal(list(wide.values()))
                yield self._row(f"{family} (Kruskal–Wallis)", cell, factor) | result
            if len(wide) > 2:
                result = rank_tests.friedman(np.column_stack(list(wide.values())))
                yield self._row(f"{family} (Friedman)", cell, factor) | result

    def correlated(self, family: str, factor: str) -> Iterator[Row]:
        """Spearman correlations between each two levels of a factor, in each cell."""
        for cell, wide in self._spread(factor):
            for first, second in combinations(wide, 2):
                result = rank_tests.spearman(wide[first], wide[second])
                yield self._row(family, cell, factor, first, second) | result

    def between(self, family: str, factor: str, members: dict[str, Any]) -> Iterator[Row]:
        """Mann–Whitney tests between groups of subjects, in each cell."""
        levels = sorted(set(members.values()))
        for cell, rows in self._groups(self.cells) if len(levels) > 1 else ():
            level = rows["subject"].map(members)
            for first, second in combinations(levels, 2):
                samples = (_values(rows[self.value][level == k]) for k in (first, second))
                yield self._row(family, cell, factor, first, second) | rank_tests.mann_whitney(
                    *samples
                )

    def combined(self, family: str) -> Iterator[Row]:
        """Fisher's combination of the subjects' p-values, in each cell."""
        for cell, rows in self._groups(self.cells):
            result = rank_tests.fisher(_values(rows[self.value]))
            yield self._row(family, cell, "subject") | result

    def summary(self) -> Iterator[Row]:
        """Mean, SD, SEM and n over subjects, in each cell."""
        for cell, rows in self._groups(self.cells):
            values = rows[self.value].astype(float)
            moments = {"mean": values.mean(), "sd": values.std(), "sem": values.sem()}
            yield {
                "table": self.source,
                "measure": self.value,
                **_place(cell),
                **moments,
                "n": values.count(),
                "absent": (rows["absent"] & values.isna()).sum() if "absent" in rows else None,
            }

    def _groups(self, columns: Sequence[str]) -> Iterator[tuple[Row, pd.DataFrame]]:
        for key, rows in self.table.groupby(list(columns), sort=False):
            yield dict(zip(columns, key, strict=True)), rows

    def _spread(self, factor: str) -> Iterator[tuple[Row, dict[Any, Floats]]]:
        """Yield each cell, and for each level of the factor the subjects' values, in one order."""
        others = [column for column in self.cells if column != factor]
        person, people = pd.factorize(self.table["subject"])
        levels, values = self.table[factor].to_numpy(), _values(self.table[self.value])
        keys = self.table[others].to_numpy(object)
        cells = self.table.groupby(others, sort=False).indices.values()
        for rows in sorted(map(np.asarray, cells), key=lambda rows: rows[0]):
            wide = {}
            for level in dict.fromkeys(levels[rows].tolist()):
                mine = rows[levels[rows] == level]
                wide[level] = np.full(len(people), np.nan)
                wide[level][person[mine]] = values[mine]
            yield dict(zip(others, keys[rows[0]], strict=True)), wide

    def _row(self, family: str, cell: Row, factor: str, first: Any = "", second: Any = "") -> Row:
        place = _place(cell)
        contrast = f"{factor} {first} against {second}" if first != "" else f"across {factor}s"
        where = ", ".join(str(part) for part in place.values() if part)
        return {
            "family": family,
            "comparison": f"{self.value}: {contrast} ({where})",
            "measure": self.value,
            "first": str(first),
            "second": str(second),
            **place,
        }


def _place(cell: Row) -> Row:
    rest = {key: value for key, value in cell.items() if key not in ("channel", "condition")}
    return {
        "channel": cell.get("channel", ""),
        "condition": cell.get("condition", ""),
        "within": ", ".join(f"{key}={value}" for key, value in rest.items()),
    }


def _values(column: "pd.Series[Any]") -> Floats:
    return column.to_numpy(float)
