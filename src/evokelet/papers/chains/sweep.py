"""The tally of the sweep's tests."""

from evokelet.core.arrays import Row
from evokelet.core.result import Result
from evokelet.core.ties import exceeds
from evokelet.stats.settings import ALPHA


def compute(tests: Result) -> Result:
    """Count, for each linking rule and contrast, the cells that differ in each direction."""
    found: dict[tuple[str, str], Row] = {}
    for row in (r for r in tests.rows("tests") if r["family"].startswith("sweep ") and "p" in r):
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
        if exceeds(ALPHA, row["p_adjusted"]):
            tally["higher" if row["effect"] > 0 else "lower"] += 1
    return Result({"sweep_conclusions": list(found.values())})
