"""The step that follows an average as it converges."""

from dataclasses import dataclass, replace
from typing import Self

from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.steps import Place, Step
from evokelet.core.parts import Contents, Part
from evokelet.papers.model.tables import CONVERGENCE, RECOVERY, TEMPLATES
from evokelet.simulate.settings import Simulate


@dataclass(frozen=True)
class Converge(Step):
    """The first subject's job gets the `cohort`, and draws the many people of `recovery`."""

    name = "model"
    has_nulls = True
    tables = (CONVERGENCE, RECOVERY, TEMPLATES)

    condition: str
    signal: Part
    averages: Part
    truth: Part
    cohort: Simulate | None
    measures: Measures | None

    @classmethod
    def of(cls, at: Place) -> Self:
        study = at.study
        cohort = replace(study.simulate, subjects=1) if study.simulate and at.is_first else None
        return cls(
            study.transient[0], at.signal, at.averages, at.truth, cohort, study.has(Measures)
        )

    def run(self) -> Contents:
        from evokelet.papers.model.subject import converge

        return converge(self)
