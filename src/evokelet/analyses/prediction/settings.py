"""Settings of the prediction of irregular sequences."""

from dataclasses import dataclass

from evokelet.core.fields import Positive, Section
from evokelet.study.settings import Study

MODELS = ("one response", "by marker", "by marker and interval")


@dataclass(frozen=True, kw_only=True)
class Prediction(Section):
    """`ridge` is the penalty on the responses' size, as a share of the design's mean power."""

    ridge: Positive = 0.01


def irregular(study: Study) -> list[str]:
    """Return the conditions whose flashes come in irregular sequences."""
    return [name for name, condition in study.conditions.items() if condition.deconvolve]
