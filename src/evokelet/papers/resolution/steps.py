"""The step that tries every pair."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.parts import Contents
from evokelet.papers.resolution.settings import Resolution
from evokelet.papers.resolution.tables import (
    RESOLUTION_MAP,
    RESOLUTION_PAIRS,
    RESOLUTION_SUMMARY,
    RESOLUTION_TREES,
)


@dataclass(frozen=True)
class TryPairs(Step):
    name = "resolution"
    has_nulls = True
    scope = "study"
    tables = (RESOLUTION_SUMMARY, RESOLUTION_MAP, RESOLUTION_PAIRS, RESOLUTION_TREES)

    settings: Resolution

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(at.study.uses(Resolution))

    def run(self) -> Contents:
        from evokelet.papers.resolution.group import try_pairs

        return try_pairs(self.settings)
