"""Families of tests over a tidy table with a row for each subject and cell."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from evokelet.core.arrays import Bools, Floats, Frames, Ints, Row
from evokelet.core.tables import Table
from evokelet.stats import rank_tests
from evokelet.stats.estimates import welch
from evokelet.stats.factorial import written
from evokelet.stats.notes import joined
from evokelet.stats.select import only


@dataclass(frozen=True)
class Measure:
    """The column `value` of a table whose rows differ by subject and by the `cells` columns.

    `source` is the table's name. `compared` is given the index labels of the rows that one test
    draws on, those with no value too. It returns the values to test in their place, and a note
    for the test's row. Summaries keep `value`.

    A test that a finding may quote has `sides` in its row: the values compared, by level.
    """

    table: pd.DataFrame
    value: str
    cells: tuple[str, ...]
    source: str = ""
    compared: Callable[[Ints], tuple[Floats, str]] | None = None

    def values_for(self, positions: Ints) -> tuple[Floats, str]:
        """Return the values that one test compares, of the rows at these positions; and a note."""
        if self.compared is None:
            return self._values[positions], ""
        return self.compared(self.table.index.to_numpy()[positions])

    def only(self, **fixed: Any) -> "Measure":
        """Keep the rows with these values."""
        return replace(self, table=only(self.table, **fixed))

    def paired(
        self, family: str, factor: str, pairs: Sequence[tuple[Any, Any]] | None = None
    ) -> Iterator[Row]:
        """Wilcoxon tests between levels of a factor, in each cell; by default, between all."""
        for cell, at in self._by_level(factor):
            for first, second in combinations(at, 2) if pairs is None else pairs:
                if first in at and second in at:
                    wide, note = self._wide(at[first], at[second])
                    result = _noted(rank_tests.wilcoxon(*wide), note)
                    result["sides"] = {first: wide[0], second: wide[1]}
                    yield self._row(family, cell, factor, first, second) | result

    def overall(self, family: str, factor: str, levels: Sequence[str]) -> Iterator[Row]:
        """Friedman tests across some levels of a factor, in each cell that has three or more."""
        for cell, at in self._by_level(factor) if len(levels) > 2 else ():
            if len(own := [level for level in levels if level in at]) > 2:
                wide, note = self._wide(*(at[level] for level in own))
                result = _noted(rank_tests.friedman(np.column_stack(wide), is_deep=True), note)
                row = self._row(family, cell, factor)
                row["sides"] = dict(zip(own, wide, strict=True))
                row["comparison"] += f" of {own[0]} to {own[-1]}"
                yield row | result

    def across(self, family: str, factor: str) -> Iterator[Row]:
        """Kruskal–Wallis and Friedman tests across all levels of a factor, in each cell."""
        for cell, at in self._by_level(factor):
            wide, note = self._wide(*at.values())
            if len(wide) > 1:
                result = _noted(rank_tests.kruskal(wide), note)
                yield self._row(f"{family} (Kruskal–Wallis)", cell, factor) | result
            if len(wide) > 2:
                result = _noted(rank_tests.friedman(np.column_stack(wide)), note)
                yield self._row(f"{family} (Friedman)", cell, factor) | result

    def correlated(self, family: str, factor: str) -> Iterator[Row]:
        """Spearman correlations between each two levels of a factor, in each cell."""
        for cell, at in self._by_level(factor):
            for first, second in combinations(at, 2):
                wide, note = self._wide(at[first], at[second])
                result = _noted(rank_tests.spearman(*wide), note)
                yield self._row(family, cell, factor, first, second) | result

    def between(
        self, family: str, factor: str, members: dict[str, Any], any_spread: bool = False
    ) -> Iterator[Row]:
        """Mann–Whitney tests between groups of subjects, in each cell; by default, as published."""
        levels = sorted(set(members.values()))
        level = self.table["subject"].map(members).to_numpy(object)
        for cell, at in self.grouped(self.cells) if len(levels) > 1 else ():
            for first, second in combinations(levels, 2):
                sides, note = self._apart(*(at[level[at] == k] for k in (first, second)))
                result = _noted(rank_tests.mann_whitney(sides[0], sides[1], any_spread), note)
                result["sides"] = {first: sides[0], second: sides[1]}
                if "p" in result:
                    result["p_unpooled"] = welch(sides, [1, -1]).p
                yield self._row(family, cell, factor, first, second) | result

    def combined(self, family: str) -> Iterator[Row]:
        """Fisher's combination of the subjects' p-values, in each cell."""
        for cell, at in self.grouped(self.cells):
            values, note = self.values_for(at)
            yield self._row(family, cell, "subject") | _noted(rank_tests.fisher(values), note)

    def summary(self, between: Mapping[str, Mapping[str, str]] | None = None) -> Iterator[Row]:
        """Mean, SD, SEM and n over subjects, in each cell.

        `between` has factors' levels by subject. Each level then has rows too, and so has each
        combination of levels. `pooled_over` names the factors whose levels a row mixes.
        """
        varied = [f for f, own in (between or {}).items() if len(set(own.values())) > 1]
        values, sets = self._values, list(self._sets(between or {}))
        has_absent = "absent" in self.table
        absent = self.table["absent"].to_numpy(bool) & np.isnan(values) if has_absent else None
        for cell, rows in self.grouped(self.cells):
            for levels, is_member in sets:
                if (at := rows[is_member[rows]]).size:
                    place = place_of(cell)
                    place["within"] = ", ".join(filter(None, [place["within"], written(levels)]))
                    yield {
                        "table": self.source,
                        "measure": self.value,
                        **place,
                        **_moments(values[at]),
                        "absent": None if absent is None else absent[at].sum(),
                        "pooled_over": ", ".join(f for f in varied if f not in levels),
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

    @cached_property
    def _values(self) -> Floats:
        return self.table[self.value].to_numpy(float)

    @cached_property
    def _person(self) -> Ints:
        return np.asarray(pd.factorize(self.table["subject"])[0])

    def _by_level(self, factor: str) -> Iterator[tuple[Row, dict[Any, Ints]]]:
        """Yield each cell, and the positions of its rows at each level of the factor."""
        levels = self.table[factor].to_numpy()
        for cell, rows in self.grouped([column for column in self.cells if column != factor]):
            yield cell, {k: rows[levels[rows] == k] for k in dict.fromkeys(levels[rows].tolist())}

    def _apart(self, *sides: Ints) -> tuple[list[Floats], str]:
        """Return the values of each side of one test, and its note."""
        values, note = self.values_for(np.concatenate(sides))
        return np.split(values, np.cumsum([side.size for side in sides])[:-1]), note

    def _wide(self, *sides: Ints) -> tuple[list[Floats], str]:
        """Return them in one order of subjects, with NaN for those who have no row."""
        values, note = self._apart(*sides)
        wide = np.full((len(sides), self._person.max() + 1), np.nan)
        for row, side, own in zip(wide, sides, values, strict=True):
            row[self._person[side]] = own
        return list(wide), note

    def _row(self, family: str, cell: Row, factor: str, first: Any = "", second: Any = "") -> Row:
        place = place_of(cell)
        contrast = f"{factor} {first} against {second}" if first != "" else f"across {factor}s"
        where = ", ".join(str(part) for part in place.values() if part)
        return {
            "family": family,
            "table": self.source,
            "comparison": f"{self.value}: {contrast} ({where})",
            "measure": self.value,
            "first": str(first),
            "second": str(second),
            **place,
        }


def place_of(cell: Row) -> Row:
    """Return a cell as the columns `channel`, `condition` and `within`."""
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


def _noted(result: Row, note: str) -> Row:
    return result | {"note": joined(result.get("note"), note)} if note else result


def measure(frames: Frames, table: Table, value: str) -> Measure:
    """Return one column of a table with a row for each subject and cell, ready for testing."""
    return Measure(frames[table.name], value, table.key_names[1:], table.name)


def measures(frames: Frames, wanted: Mapping[Table, Sequence[str]]) -> Iterator[Measure]:
    """Yield these columns of those tables that have rows."""
    for table, values in wanted.items():
        yield from (measure(frames, table, value) for value in values if table.name in frames)
