"""The step that follows an average as it converges."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.model.tables import CONVERGENCE, TEMPLATES
from evokelet.parts import Contents, Part
from evokelet.steps import Place, Step


@dataclass(frozen=True)
class Converge(Step):
    name = "model"
    tables = (CONVERGENCE, TEMPLATES)

    condition: str
    pooled: Part
    averages: Part
    truth: Part

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(at.study.transient[0], at.pooled, at.averages, at.truth)

    def run(self) -> Contents:
        from evokelet.analyses.model.subject import converge

        return converge(self)
