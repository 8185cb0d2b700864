"""The step that predicts one subject's responses to irregular sequences."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.prediction.settings import Prediction
from evokelet.analyses.prediction.tables import PREDICTION
from evokelet.analyses.steps import Place, Step
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.parts import Contents, Part


@dataclass(frozen=True)
class Predict(Step):
    name = "prediction"
    tables = (PREDICTION,)
    is_tested = True

    settings: Prediction
    conditions: dict[str, Condition]
    averaging: Averaging
    band_hz: tuple[float, float]
    signal: Part
    averages: Part

    @classmethod
    def of(cls, at: Place) -> Self:
        study, cells = at.study, at.subject.conditions
        return cls(
            study.uses(Prediction), cells, study.averaging, study.band_hz, at.signal, at.averages
        )

    def run(self) -> Contents:
        from evokelet.analyses.prediction.subject import predict_all

        return predict_all(self)
