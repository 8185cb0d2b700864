"""What an analysis hands to the statistics. Holm's correction applies within each named family."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evokelet.core.arrays import Row
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.select import holm

ACROSS = "across conditions"
"""How the family of the conditions' overall tests ends."""


@dataclass(frozen=True)
class Statistics:
    """The measures to summarise over subjects, and the rows of the tests."""

    measures: Iterable[Measure]
    tests: Iterable[Row]


def with_holm(rows: list[Row], by: Sequence[str] = ("family",)) -> list[Row]:
    """Add `p_adjusted`, and put each family's rows together. `by` names a row's family."""
    families: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        families.setdefault(tuple(row[key] for key in by), []).append(row)
    for family in families.values():
        if tested := [row for row in family if pd.notna(row.get("p"))]:
            adjusted = holm(np.array([row["p"] for row in tested], float))
            for row, p in zip(tested, adjusted, strict=True):
                row["p_adjusted"] = p
    return [row for family in families.values() for row in family]


def everyday(values: Measure, name: str, design: Design) -> Iterator[Row]:
    """Test a measure between conditions, left against right, and between groups."""
    yield from between_conditions(values, name, design)
    yield from values.paired(f"{name}: left against right", "channel", design.mirror_pairs)
    yield from between_subjects(values, name, design)


def between_conditions(values: Measure, name: str, design: Design) -> Iterator[Row]:
    """Make one overall test of three or more conditions that no effect compares, and test pairs."""
    covered = set()
    for cells in design.unmodelled(values.table["condition"].unique()):
        for row in values.overall(f"{name}: {ACROSS}", "condition", cells):
            covered |= {(row["channel"], row["within"], cell) for cell in cells if "p" in row}
            yield row
    for row in values.paired(f"{name}: between conditions", "condition", design.pairs):
        yield row | {"has_overall": (row["channel"], row["within"], row["first"]) in covered}


def between_subjects(values: Measure, name: str, design: Design) -> Iterator[Row]:
    """Test a measure between groups, and between the levels of each other such factor."""
    for family, (factor, members) in subject_families(name, design).items():
        yield from values.between(family, factor, members, any_spread=True)


def subject_families(name: str, design: Design) -> dict[str, tuple[str, dict[str, str]]]:
    """Return those tests' families, each with its factor and the subjects' levels."""
    found = {f"{name}: between groups": ("group", design.groups)}
    for factor, members in design.between.items():
        if factor.casefold() != "group":
            found[f"{name}: between levels of {factor}"] = factor, members
    return found
