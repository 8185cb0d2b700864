"""The count of each subject's chains, and the tally of the sweep's tests."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Row
from evokelet.core.parts import Contents, Part
from evokelet.core.stored import Limits
from evokelet.core.ties import exceeds
from evokelet.papers import nulls
from evokelet.papers.chains.settings import ChainSettings
from evokelet.papers.chains.tables import CHAIN_COUNTS, CHAIN_SWEEP, SWEEP_CONCLUSIONS
from evokelet.papers.synthesis.steps import Regress
from evokelet.stats.settings import ALPHA
from evokelet.study.settings import Study


@dataclass(frozen=True)
class CountChains(Step):
    """The `claimed` conditions also get a null, at the channels that the claims name."""

    name = "chains"
    has_nulls = True
    tables = (CHAIN_COUNTS, CHAIN_SWEEP)
    is_tested = True

    settings: ChainSettings
    steady: tuple[str, ...]
    limits: Limits
    is_example: bool
    averages: Part
    fits: Part | None
    claimed: tuple[str, ...]
    signal: Part

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(
            at.study.uses(ChainSettings),
            tuple(at.subject.rates_hz),
            Limits(at.study.band_hz, at.study.resample_hz),
            at.is_first,
            at.averages,
            at.part(Regress) if Regress in at.steps else None,
            nulls.formation_cells(at.study),
            at.signal,
        )

    def run(self) -> Contents:
        from evokelet.papers.chains.subject import count_chains

        return count_chains(self)


@dataclass(frozen=True)
class Sweep(Step):
    name = "sweep"
    scope = "study"
    tables = (SWEEP_CONCLUSIONS,)

    tests: Part

    @classmethod
    def is_wanted(cls, study: Study) -> bool:
        return bool(study.uses(ChainSettings).sweep_channels)

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(at.tests)

    def run(self) -> Contents:
        return Contents({"sweep_conclusions": _sweep(self.tests.rows("tests"))})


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
        if exceeds(ALPHA, row["p_adjusted"]):
            tally["higher" if row["effect"] > 0 else "lower"] += 1
    return list(found.values())
