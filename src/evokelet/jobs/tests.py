"""Run a study's tests, and summarise its measures over subjects."""

import gc
from typing import Any

from evokelet.arrays import Row
from evokelet.parts import read_tables, write_part
from evokelet.recordings.labels import mirror_pairs
from evokelet.stats.families import Design, all_tests, summaries
from evokelet.stats.select import significant


def main(inputs: Any, outputs: Any, groups: dict[str, str], channels: tuple[str, ...]) -> None:
    """Write the tests, the summaries, and which conclusions survive the sweep."""
    tables = read_tables(inputs)
    gc.freeze()  # statsmodels collects garbage for each family, which would take most of the job
    rows = all_tests(tables, Design(groups, mirror_pairs(channels)))
    write_part(
        outputs.part,
        {"tests": rows, "summary": summaries(tables), "sweep_conclusions": _sweep(rows)},
    )


def _sweep(tests: list[Row]) -> list[Row]:
    """Count, for each linking rule and contrast, the cells that differ in each direction."""
    found: dict[tuple[str, str], Row] = {}
    for row in (row for row in tests if row["family"].startswith("sweep ") and "p" in row):
        linking, contrast = row["family"].removeprefix("sweep ").split(": ")
        if contrast == "between rates":
            contrast = f"{row['first']} against {row['second']}"
        elif contrast.startswith("type"):
            contrast += f" in {row['condition']}"
        tally = found.setdefault(
            (linking, contrast),
            {"linking": linking, "contrast": contrast, "cells": 0, "higher": 0, "lower": 0},
        )
        tally["cells"] += 1
        if significant(row["p_adjusted"]):
            tally["higher" if row["effect"] > 0 else "lower"] += 1
    return list(found.values())
