"""The analysis's declaration."""

from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.core.arrays import Frames
from evokelet.papers.model.settings import ModelChecks
from evokelet.papers.model.tables import CONVERGENCE, RECOVERY, TEMPLATES
from evokelet.study.settings import Study


class ModelAnalysis(Analysis[ModelChecks]):
    name = "model"
    gives = "The model paper's checks; needs `simulate`, and has no settings"
    settings = ModelChecks
    steps = (Step("model", (CONVERGENCE, RECOVERY, TEMPLATES), has_nulls=True),)

    def problems(self, settings: ModelChecks, study: Study) -> Iterator[Problem]:
        if not (study.simulate and study.transient):
            yield "analyses.model", "compares with planted truth: it needs `simulate` and a VEP."

    def methods(self, settings: ModelChecks, study: Study, frames: Frames) -> Iterator[str]:
        yield "The first channel's average was compared with its template as epochs accumulated."


ANALYSIS = ModelAnalysis()
