"""The rule for linking extrema, apart from the compiled code that it steers."""

from dataclasses import dataclass, fields
from typing import Literal

from evokelet.fields import Count, NonNegative, Section

MAX_PLANE = 250_000_000
"""The most scales × samples that a transform takes."""


@dataclass(frozen=True, kw_only=True)
class Linking(Section):
    """How extrema are joined into chains, and how chains are typed."""

    u: NonNegative = 3.0
    v: NonNegative = 0.05
    priority: Literal["time", "scale"] = "time"
    window: Literal["rectangle", "parabola"] = "rectangle"
    min_points: Count = 1
    tolerance: NonNegative = 0.01

    @property
    def label(self) -> str:
        """Name the rule by how it differs from the default one."""
        values = {
            field.name: (getattr(self, field.name), field.default) for field in fields(Linking)
        }
        changes = [f"{key}={value}" for key, (value, usual) in values.items() if value != usual]
        return " ".join(changes) or "default"
