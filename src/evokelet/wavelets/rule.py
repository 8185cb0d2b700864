"""The settings of the linking rule, apart from the compiled code that applies it."""

from dataclasses import dataclass
from typing import Literal

from evokelet.fields import Count, NonNegative, Section


@dataclass(frozen=True, kw_only=True)
class Linking(Section):
    """How extrema are joined into chains, and how chains are typed."""

    u: NonNegative = 3.0
    v: NonNegative = 0.05
    priority: Literal["time", "scale"] = "time"
    window: Literal["rectangle", "parabola"] = "rectangle"
    min_points: Count = 1
    tolerance: NonNegative = 0.01
