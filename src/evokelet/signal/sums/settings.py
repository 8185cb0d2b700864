"""The variants of the regression of an SSVEP on copies of a VEP."""

from dataclasses import dataclass
from typing import Literal

from evokelet.core.fields import Section

Weights = Literal["equal", "fitted"]
Fill = Literal["zero", "cyclic"]
Timing = Literal["exact", "truncated"]


@dataclass(frozen=True, kw_only=True)
class SumModel(Section):
    """One variant of the regression."""

    weights: Weights = "fitted"
    fill: Fill = "cyclic"
    timing: Timing = "exact"
