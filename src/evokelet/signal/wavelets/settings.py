"""The rule for linking extrema, apart from the compiled code that it steers."""

from dataclasses import dataclass, fields
from typing import Annotated, Literal

from evokelet.core.fields import MILLION, NonNegative, Section, Within, check_ranges

MAX_PLANE = 250_000_000
"""The most scales × samples that a transform takes."""

MAX_SPLIT_PLANE = 25_000_000
"""The same for a split into elements, which holds the whole plane."""


@dataclass(frozen=True, kw_only=True)
class Linking(Section):
    """How extrema are joined into chains, and how chains are typed."""

    u: NonNegative = 3.0
    v: NonNegative = 0.05
    priority: Literal["time", "scale"] = "time"
    window: Literal["rectangle", "parabola"] = "rectangle"
    min_points: Annotated[int, Within(0, MILLION)] = 1
    tolerance: NonNegative = 0.01

    def __post_init__(self) -> None:
        check_ranges(self)

    @property
    def label(self) -> str:
        """Name the rule by how it differs from the default one."""
        values = {
            field.name: (getattr(self, field.name), field.default) for field in fields(Linking)
        }
        changes = [f"{key}={value}" for key, (value, usual) in values.items() if value != usual]
        return " ".join(changes) or "default"
