"""The analysis's declaration."""

from collections.abc import Iterable

from evokelet.analyses.declaration import Analysis, Step
from evokelet.analyses.steady_state.methods import steady_methods
from evokelet.analyses.steady_state.settings import SteadySettings
from evokelet.analyses.steady_state.tables import STEADY_STATE, SUPERPOSITION
from evokelet.core.arrays import Frames
from evokelet.study.settings import Study


class SteadyAnalysis(Analysis[SteadySettings]):
    name = "steady_state"
    key = "measures"
    gives = "Harmonics of SSVEPs"
    settings = SteadySettings
    steps = (
        Step(
            "steady_state", (STEADY_STATE, SUPERPOSITION), needs=STEADY_STATE.needs, is_tested=True
        ),
    )

    def methods(self, settings: SteadySettings, study: Study, frames: Frames) -> Iterable[str]:
        return steady_methods(settings, study, frames)


ANALYSIS = SteadyAnalysis()
