"""Settings of the VEP-to-SSVEP regression."""

from dataclasses import dataclass
from typing import Literal

from evokelet.core.fields import Section, Seed, Text

Weights = Literal["equal", "fitted"]
Fill = Literal["zero", "cyclic"]
Timing = Literal["exact", "truncated"]


@dataclass(frozen=True, kw_only=True)
class Model(Section):
    """One variant of the regression."""

    weights: Weights = "fitted"
    fill: Fill = "cyclic"
    timing: Timing = "exact"


@dataclass(frozen=True, kw_only=True)
class Synthesis(Section):
    """Which condition is the single-flash response, and which model builds `constructed`."""

    template: Text | None = None
    model: Model = Model()
    seed: Seed = 0
