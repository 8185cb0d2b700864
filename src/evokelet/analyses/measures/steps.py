"""The step that measures one subject's responses."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.measures.tables import (
    ASYMMETRY,
    PEAKS,
    RELIABILITY,
    STEADY_STATE,
    SUPERPOSITION,
)
from evokelet.analyses.synthesis.settings import Synthesis
from evokelet.evoked.settings import Averaging, Condition
from evokelet.parts import Contents, Part
from evokelet.steps import Place, Step


@dataclass(frozen=True)
class MeasureResponses(Step):
    """`template` is the VEP whose sums the harmonics are held against."""

    name = "measures"
    tables = (PEAKS, ASYMMETRY, RELIABILITY, STEADY_STATE, SUPERPOSITION)
    is_tested = True

    settings: Measures
    conditions: dict[str, Condition]
    averaging: Averaging
    template: str | None
    pooled: Part
    averages: Part

    @classmethod
    def of(cls, at: Place) -> Self:
        study, template = at.study, None
        if synthesis := study.has(Synthesis):
            template = synthesis.template
        elif len(study.transient) == 1:
            template = study.transient[0]
        conditions = at.subject.conditions
        return cls(
            study.uses(Measures), conditions, study.averaging, template, at.pooled, at.averages
        )

    def run(self) -> Contents:
        from evokelet.analyses.measures.subject import measure

        return measure(self)
