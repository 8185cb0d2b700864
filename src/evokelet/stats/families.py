"""What an analysis hands to the statistics. Holm's correction applies within each named family."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd
from statsmodels.stats.multitest import multipletests

from evokelet.arrays import Row
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design


@dataclass(frozen=True)
class Statistics:
    """The measures to summarise over subjects, and the rows of the tests."""

    measures: Iterable[Measure]
    tests: Iterable[Row]


def with_holm(rows: list[Row]) -> list[Row]:
    """Add `p_adjusted`, and put each family's rows together."""
    families: dict[str, list[Row]] = {}
    for row in rows:
        families.setdefault(row["family"], []).append(row)
    for family in families.values():
        if tested := [row for row in family if pd.notna(row.get("p"))]:
            adjusted = multipletests([row["p"] for row in tested], method="holm")[1]
            for row, p in zip(tested, adjusted, strict=True):
                row["p_adjusted"] = p
    return [row for family in families.values() for row in family]


def everyday(values: Measure, name: str, design: Design) -> Iterator[Row]:
    """Test a measure between conditions, left against right, and between groups."""
    yield from values.paired(f"{name}: between conditions", "condition")
    yield from values.paired(f"{name}: left against right", "channel", design.mirror_pairs)
    yield from values.between(f"{name}: between groups", "group", design.groups)
