"""Settings of the stimulus conditions, the averaging and the standard measures."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from annotated_types import Ge

from evokelet.fields import Band, Count, NonNegative, Positive, Range, Section, Seed, Text

STEADY_ABOVE_HZ = 4.0

PRESETS: dict[str, dict[str, Range]] = {
    "pattern": {"N75": (55.0, 95.0), "P100": (80.0, 145.0), "N145": (115.0, 210.0)},
    "flash": {"N2": (60.0, 120.0), "P2": (90.0, 170.0)},
}


@dataclass(frozen=True, kw_only=True)
class Condition(Section):
    """One kind of stimulation, and how to find its flashes."""

    marker: tuple[Text, ...] = ()
    rate_hz: Positive | None = None
    train_s: Positive | None = None
    start_s: NonNegative | None = None
    epoch_s: Positive | None = None
    deconvolve: bool = False

    @property
    def is_rest(self) -> bool:
        """Whether it has no stimuli, and stands for a whole recording."""
        return not self.marker and self.rate_hz is None

    @property
    def is_steady(self) -> bool:
        """Whether its average is a steady-state response."""
        return (self.rate_hz or 0) > STEADY_ABOVE_HZ and not self.deconvolve

    @property
    def is_transient(self) -> bool:
        """Whether its average is the response to one stimulus."""
        return not self.is_rest and not self.is_steady

    @property
    def length_s(self) -> float:
        """The epoch's length."""
        if self.epoch_s or self.is_steady:
            return self.epoch_s or 2.0
        return (
            1 / self.rate_hz if (self.rate_hz and self.rate_hz > 1 and not self.deconvolve) else 1.0
        )


@dataclass(frozen=True, kw_only=True)
class Averaging(Section):
    """Which epochs go into an average."""

    epochs: Count | None = None
    reject_uv: Positive | None = 200.0
    settle_s: NonNegative = 0.5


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
