"""Settings of the experiment on pairs of sinusoids."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import MinLen

from evokelet.core.fields import LONGEST_LIST, Frequency, Positive, SamplingRate, Section, Within

MOST_POINTS = 30_000_000
"""Scales × pairs of sinusoids."""

FINE_SCALE = 12
"""The paper finds its trees error-free only where both peaks lie above this scale."""
COARSE = f"scales above {FINE_SCALE}"


@dataclass(frozen=True, kw_only=True)
class Resolution(Section):
    """Which pairs of sinusoids to try. With no frequencies, the paper's twenty."""

    sfreq_hz: SamplingRate = 1000.0
    frequencies_hz: Annotated[tuple[Frequency, ...], LONGEST_LIST] = ()
    amplitudes: Annotated[tuple[Positive, ...], MinLen(1), LONGEST_LIST] = tuple(
        map(float, range(1, 11))
    )
    omega0: Annotated[float, Within(4, 50)] = 6.0
    scalogram: Literal["envelope", "sum"] = "envelope"
