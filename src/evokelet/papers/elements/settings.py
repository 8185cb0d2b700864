"""Settings of the elements."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from annotated_types import MinLen

from evokelet.core.fields import Band, Section, Seed, Text, Within
from evokelet.signal.wavelets.settings import Linking

RealWavelet = Literal["morlet", "wave"]


@dataclass(frozen=True, kw_only=True)
class Elements(Section):
    """Splitting averages into elements, and counting a steady-state response's maxima."""

    band_hz: Band = (2.0, 60.0)
    sfreq_hz: Annotated[float, Within(1, 100_000)] = 1000.0
    wavelets: Annotated[tuple[RealWavelet, ...], MinLen(1)] = ("morlet", "wave")
    split_channels: tuple[Text, ...] | None = None
    count_band_hz: Band = (8.0, 48.0)
    linking: Linking = field(default_factory=Linking)
    seed: Seed = 0
