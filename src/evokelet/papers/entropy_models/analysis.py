"""The analysis's declaration."""

from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Step
from evokelet.core.arrays import Frames
from evokelet.papers.entropy_models.settings import EntropyModels
from evokelet.papers.entropy_models.tables import ENTROPY_MODELS
from evokelet.study.settings import Study


class EntropyModelAnalysis(Analysis[EntropyModels]):
    name = "entropy_models"
    gives = "The entropy paper's two model experiments"
    settings = EntropyModels
    steps = (Step("entropy_models", (ENTROPY_MODELS,), "study", has_nulls=True),)
    needs_subjects = False

    def methods(self, settings: EntropyModels, study: Study, frames: Frames) -> Iterator[str]:
        yield f"The autoregressive model experiment was repeated {settings.repeats} times."


ANALYSIS = EntropyModelAnalysis()
