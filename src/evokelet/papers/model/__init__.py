"""The model paper's checks: a simulated average against the template planted in it."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from evokelet.analyses.declaration import Analysis, Problem
from evokelet.papers.model.settings import ModelChecks
from evokelet.papers.model.steps import Converge
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure


class ModelAnalysis(Analysis[ModelChecks]):
    name = "model"
    gives = "The model paper's checks; needs `simulate`, and has no settings"
    settings = ModelChecks
    steps = (Converge,)

    def problems(self, settings: ModelChecks, study: Study) -> Iterator[Problem]:
        if not (study.simulate and study.transient):
            yield "analyses.model", "compares with planted truth: it needs `simulate` and a VEP."

    def methods(self, settings: ModelChecks, study: Study) -> Iterator[str]:
        yield "The first channel's average was compared with its template as epochs accumulated."

    def figures(self, material: "FigureInputs") -> Iterable["ReportFigure"]:
        from evokelet.papers.model.figures import draw

        return draw(material)


ANALYSIS = ModelAnalysis()
