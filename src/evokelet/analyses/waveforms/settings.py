"""Settings of the tests on whole waveforms."""

from dataclasses import dataclass
from typing import Annotated

from evokelet.core.fields import MILLION, Number, Section, Seed, Text, Within


@dataclass(frozen=True, kw_only=True)
class Waveforms(Section):
    """Cluster permutation tests over time and neighbouring channels."""

    channels: tuple[Text, ...] = ()
    conditions: tuple[Text, ...] = ()
    window_ms: tuple[Number, Number] | None = None
    lowpass_hz: Annotated[float, Within(0.1, MILLION)] | None = 40.0
    baseline: bool = True
    threshold_p: Annotated[float, Within(0, 0.2, is_above=True)] = 0.05
    permutations: Annotated[int, Within(100, MILLION)] = 1000
    seed: Seed = 0
