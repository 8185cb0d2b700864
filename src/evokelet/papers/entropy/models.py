"""The entropy paper's model experiments, which are switched on apart from the recordings'."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from evokelet.analyses.declaration import Analysis
from evokelet.papers.entropy.settings import EntropyModels
from evokelet.papers.entropy.steps import Experiment
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure


class EntropyModelAnalysis(Analysis[EntropyModels]):
    name = "entropy_models"
    gives = "The entropy paper's two model experiments"
    settings = EntropyModels
    steps = (Experiment,)
    needs_subjects = False

    def methods(self, settings: EntropyModels, study: Study) -> Iterator[str]:
        yield f"The autoregressive model experiment was repeated {settings.repeats} times."

    def figures(self, material: "FigureInputs") -> Iterable["ReportFigure"]:
        from evokelet.papers.entropy.experiment_figures import draw

        return draw(material)


ANALYSIS = EntropyModelAnalysis()
