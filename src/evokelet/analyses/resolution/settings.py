"""Settings of the experiment on pairs of sinusoids."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Ge, Le, MinLen

from evokelet.fields import Positive, Section


@dataclass(frozen=True, kw_only=True)
class Resolution(Section):
    """Which pairs of sinusoids to try. With no frequencies, the paper's twenty."""

    sfreq_hz: Positive = 1000.0
    frequencies_hz: tuple[Positive, ...] = ()
    amplitudes: Annotated[tuple[Positive, ...], MinLen(1)] = tuple(map(float, range(1, 11)))
    omega0: Annotated[float, Ge(4), Le(50)] = 6.0
    scalogram: Literal["envelope", "sum"] = "envelope"
