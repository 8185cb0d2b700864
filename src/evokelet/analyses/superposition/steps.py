"""The step that tests one subject's SSVEPs."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.analyses.superposition.tables import SUPERPOSITION_TEST
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.parts import Contents, Part
from evokelet.papers.synthesis.settings import Synthesis
from evokelet.papers.synthesis.steps import templates_of
from evokelet.study.settings import Study


@dataclass(frozen=True)
class CompareWithSum(Step):
    """`templates` has the VEP of each steady-state cell."""

    name = "superposition"
    tables = (SUPERPOSITION_TEST,)

    conditions: dict[str, Condition]
    templates: dict[str, str]
    averaging: Averaging
    signal: Part
    averages: Part

    @classmethod
    def is_wanted(cls, study: Study) -> bool:
        return study.has(Synthesis) is not None

    @classmethod
    def of(cls, at: Place) -> Self:
        cells = at.subject.conditions
        return cls(cells, templates_of(at.study, cells), at.study.averaging, at.signal, at.averages)

    def run(self) -> Contents:
        from evokelet.analyses.superposition.subject import compare_all

        return compare_all(self)
