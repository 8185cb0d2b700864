"""The step that tries every pair."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.resolution.settings import Resolution
from evokelet.analyses.resolution.tables import (
    RESOLUTION_MAP,
    RESOLUTION_PAIRS,
    RESOLUTION_SUMMARY,
    RESOLUTION_TREES,
)
from evokelet.parts import Contents
from evokelet.steps import Place, Step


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
        from evokelet.analyses.resolution.group import try_pairs

        return try_pairs(self.settings)
