"""Families of tests over a tidy table with a row for each subject and cell."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from evokelet.arrays import Bools, Floats, Ints, Row
from evokelet.stats import rank_tests
from evokelet.stats.factorial import written
from evokelet.stats.notes import joined
from evokelet.stats.select import only


@dataclass(frozen=True)
class Measure:
    """The column `value` of a table whose rows differ by subject and by the `cells` columns.

    `source` is the table's name. Tests use the column `compared`, if there is one, in place of
    `value`; summaries keep `value`, and every row names it. `remark` is given the table's rows that
    a test drew on, those with no value too, and what it returns joins that test's note.
    """

    table: pd.DataFrame
    value: str
    cells: tuple[str, ...]
    source: str = ""
    compared: str | None = None
    remark: Callable[[pd.DataFrame], str] | None = None

    @property
    def tested(self) -> str:
        """The column that tests use."""
        return self.compared or self.value

    def remarked(self, result: Row, rows: pd.DataFrame) -> Row:
        """Return a test's result, with the remark on the rows that it drew on in its note."""
        if self.remark is None or not (remark := self.remark(rows)):
            return result
        return result | {"note": joined(result.get("note"), remark)}

    def only(self, **fixed: Any) -> "Measure":
        """Keep the rows with these values."""
        return replace(self, table=only(self.table, **fixed))

    def paired(
        self, family: str, factor: str, pairs: Sequence[tuple[Any, Any]] | None = None
    ) -> Iterator[Row]:
        """Wilcoxon tests between levels of a factor, in each cell; by default, between all."""
        for cell, wide, at in self._spread(factor):
            for first, second in combinations(wide, 2) if pairs is None else pairs:
                if first in wide and second in wide:
                    result = rank_tests.wilcoxon(wide[first], wide[second])
                    result = self._noted(result, at[first], at[second])
                    yield self._row(family, cell, factor, first, second) | result

    def across(self, family: str, factor: str) -> Iterator[Row]:
        """Kruskal–Wallis and Friedman tests across all levels of a factor, in each cell."""
        for cell, wide, at in self._spread(factor):
            if len(wide) > 1:
                result = self._noted(rank_tests.kruskal(list(wide.values())), *at.values())
                yield self._row(f"{family} (Kruskal–Wallis)", cell, factor) | result
            if len(wide) > 2:
                result = rank_tests.friedman(np.column_stack(list(wide.values())))
                result = self._noted(result, *at.values())
                yield self._row(f"{family} (Friedman)", cell, factor) | result

    def correlated(self, family: str, factor: str) -> Iterator[Row]:
        """Spearman correlations between each two levels of a factor, in each cell."""
        for cell, wide, at in self._spread(factor):
            for first, second in combinations(wide, 2):
                result = rank_tests.spearman(wide[first], wide[second])
                result = self._noted(result, at[first], at[second])
                yield self._row(family, cell, factor, first, second) | result

    def between(self, family: str, factor: str, members: dict[str, Any]) -> Iterator[Row]:
        """Mann–Whitney tests between groups of subjects, in each cell."""
        levels = sorted(set(members.values()))
        level = self.table["subject"].map(members).to_numpy(object)
        values = _values(self.table[self.tested])
        for cell, at in self.grouped(self.cells) if len(levels) > 1 else ():
            for first, second in combinations(levels, 2):
                one, other = (at[level[at] == k] for k in (first, second))
                result = rank_tests.mann_whitney(values[one], values[other])
                result = self._noted(result, one, other)
                yield self._row(family, cell, factor, first, second) | result

    def combined(self, family: str) -> Iterator[Row]:
        """Fisher's combination of the subjects' p-values, in each cell."""
        values = _values(self.table[self.tested])
        for cell, at in self.grouped(self.cells):
            result = self._noted(rank_tests.fisher(values[at]), at)
            yield self._row(family, cell, "subject") | result

    def summary(self, between: Mapping[str, Mapping[str, str]] | None = None) -> Iterator[Row]:
        """Mean, SD, SEM and n over subjects, in each cell.

        `between` has factors' levels by subject. Each level then has rows too, and so has each
        combination of levels.
        """
        values, sets = _values(self.table[self.value]), list(self._sets(between or {}))
        has_absent = "absent" in self.table
        absent = self.table["absent"].to_numpy(bool) & np.isnan(values) if has_absent else None
        for cell, rows in self.grouped(self.cells):
            for levels, is_member in sets:
                if (at := rows[is_member[rows]]).size:
                    place = _place(cell)
                    place["within"] = ", ".join(filter(None, [place["within"], written(levels)]))
                    yield {
                        "table": self.source,
                        "measure": self.value,
                        **place,
                        **_moments(values[at]),
                        "absent": None if absent is None else absent[at].sum(),
                        **({"by_level": levels} if levels else {}),
                    }

    def grouped(self, columns: Sequence[str]) -> Iterator[tuple[Row, Ints]]:
        """Yield each combination of some columns' values, as met, and the positions of its rows."""
        found: dict[tuple[Any, ...], list[int]] = {}
        keys = self.table[list(columns)]
        whole = keys.notna().all(axis=1).to_numpy()
        for k, key in zip(
            np.flatnonzero(whole), keys[whole].to_numpy(object).tolist(), strict=True
        ):
            found.setdefault(tuple(key), []).append(int(k))
        for values, rows in found.items():
            yield dict(zip(columns, values, strict=True)), np.array(rows)

    def _sets(self, between: Mapping[str, Mapping[str, str]]) -> Iterator[tuple[Row, Bools]]:
        """Yield no levels, each level, and each combination, with the rows of their subjects."""
        own = {f: self.table["subject"].map(dict(k)).to_numpy(object) for f, k in between.items()}
        for factors in dict.fromkeys([(), *((factor,) for factor in between), tuple(between)]):
            for levels in product(*(dict.fromkeys(between[f].values()) for f in factors)):
                is_member = np.ones(len(self.table), bool)
                for factor, level in zip(factors, levels, strict=True):
                    is_member &= own[factor] == level
                yield dict(zip(factors, levels, strict=True)), is_member

    def _noted(self, result: Row, *positions: Ints) -> Row:
        if self.remark is None:
            return result
        return self.remarked(result, self.table.iloc[np.sort(np.concatenate(positions))])

    def _spread(self, factor: str) -> Iterator[tuple[Row, dict[Any, Floats], dict[Any, Ints]]]:
        """Yield each cell, and each level's values, in one order of subjects, and their rows."""
        others = [column for column in self.cells if column != factor]
        person, people = pd.factorize(self.table["subject"])
        levels, values = self.table[factor].to_numpy(), _values(self.table[self.tested])
        for cell, rows in self.grouped(others):
            wide, at = {}, {}
            for level in dict.fromkeys(levels[rows].tolist()):
                at[level] = mine = rows[levels[rows] == level]
                wide[level] = np.full(len(people), np.nan)
                wide[level][person[mine]] = values[mine]
            yield cell, wide, at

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
        "within": written(rest),
    }


def _moments(values: Floats) -> Row:
    known = values[~np.isnan(values)]
    mean = known.mean() if known.size else np.nan
    sd = known.std(ddof=1) if known.size > 1 else np.nan
    return {"mean": mean, "sd": sd, "sem": sd / np.sqrt(max(known.size, 1)), "n": known.size}


def _values(column: "pd.Series[Any]") -> Floats:
    return column.to_numpy(float)
