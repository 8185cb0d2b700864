"""Settings of the tests on whole waveforms."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Gt, Le

from evokelet.fields import Positive, Section, Seed, Text

NEIGHBOURS = 6
REACH_M = 0.08
"""A channel's neighbours are its nearest few within this reach: one step of the 10–20 system."""


@dataclass(frozen=True, kw_only=True)
class Waveforms(Section):
    """Cluster permutation tests over time and neighbouring channels."""

    channels: tuple[Text, ...] = ()
    conditions: tuple[Text, ...] = ()
    window_ms: tuple[float, float] | None = None
    lowpass_hz: Positive | None = 40.0
    baseline: bool = True
    threshold_p: Annotated[float, Gt(0), Le(0.2)] = 0.05
    permutations: Annotated[int, Ge(100)] = 1000
    seed: Seed = 0
