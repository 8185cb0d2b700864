"""Settings of the prediction of irregular sequences."""

from dataclasses import dataclass

from evokelet.core.fields import Positive, Section

MODELS = ("one response", "by marker", "by marker and interval")


@dataclass(frozen=True, kw_only=True)
class Prediction(Section):
    """`ridge` is the penalty on the responses' size, as a share of the design's mean power."""

    ridge: Positive = 0.01
