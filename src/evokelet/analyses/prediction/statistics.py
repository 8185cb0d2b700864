"""The tests between subjects, and the measures that are summarised."""

from evokelet.analyses.prediction.settings import MODELS
from evokelet.analyses.prediction.tables import PREDICTION
from evokelet.core.arrays import Frames
from evokelet.stats.contrasts import measure, measures
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics


def summarize(tables: Frames, design: Design) -> Statistics:
    """Summarise the fits, and hold each model against the next simpler one."""
    if PREDICTION.name not in tables:
        return Statistics([], [])
    r2, steps = measure(tables, PREDICTION, "r2"), list(zip(MODELS[1:], MODELS, strict=False))
    tests = [
        *r2.paired("predicted r²: between models", "model", steps),
        *r2.only(model=MODELS[-1]).between("predicted r²: between groups", "group", design.groups),
    ]
    return Statistics(measures(tables, {PREDICTION: ("r2", "ceiling", "share")}), tests)
