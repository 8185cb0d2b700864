"""Settings of the standard measures."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from annotated_types import Ge

from evokelet.fields import Band, Count, Positive, Range, Section, Seed, Text

PRESETS: dict[str, dict[str, Range]] = {
    "pattern": {"N75": (55.0, 95.0), "P100": (80.0, 145.0), "N145": (115.0, 210.0)},
    "flash": {"N2": (60.0, 120.0), "P2": (90.0, 170.0)},
}


@dataclass(frozen=True, kw_only=True)
class Measures(Section):
    """Peaks of transient responses, and harmonics of steady-state ones."""

    preset: Literal["pattern", "flash"] = "pattern"
    windows_ms: dict[Text, Range] = field(default_factory=dict)
    band_hz: Band = (1.0, 100.0)
    bootstrap: Annotated[int, Ge(20)] = 200
    harmonics: Count = 3
    segment_s: Positive = 2.0
    snr_window_s: Positive = 10.0
    neighbours: Count = 5
    seed: Seed = 0

    @property
    def windows(self) -> dict[str, Range]:
        """The custom windows, or else the preset's, in order of latency."""
        return dict(sorted((self.windows_ms or PRESETS[self.preset]).items(), key=lambda w: w[1]))
