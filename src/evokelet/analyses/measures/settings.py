"""Settings of the standard measures."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, Literal, NamedTuple

from annotated_types import Ge

from evokelet.fields import Band, Count, Positive, Range, Section, Seed, Text

PRESETS: dict[str, dict[str, Range]] = {
    "pattern": {"N75": (55.0, 95.0), "P100": (80.0, 145.0), "N145": (115.0, 210.0)},
    "flash": {"N2": (60.0, 120.0), "P2": (90.0, 170.0)},
    "onset": {"C1": (55.0, 95.0), "C2": (90.0, 135.0), "C3": (125.0, 220.0)},
}
SIGNS = {"C1": True, "C2": False, "C3": True}
"""Whether the components of pattern onset are positive."""


class Component(NamedTuple):
    """A wave to be measured."""

    name: str
    window_ms: tuple[float, float]
    is_positive: bool


@dataclass(frozen=True, kw_only=True)
class Measures(Section):
    """Peaks of transient responses, and harmonics of steady-state ones."""

    preset: Literal["pattern", "flash", "onset"] = "pattern"
    windows_ms: dict[Text, Range] = field(default_factory=dict)
    signs: dict[Text, Literal["positive", "negative"]] = field(default_factory=dict)
    corrections: Text | None = None
    trials: bool = False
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

    def is_positive(self, component: str) -> bool | None:
        """Tell whether a component is a crest: by `signs`, or else by its name; None if unknown."""
        if component in self.signs:
            return self.signs[component] == "positive"
        return SIGNS.get(component.upper(), {"P": True, "N": False}.get(component[0].upper()))

    @property
    def components(self) -> list[Component]:
        """The components to measure, in order of latency."""
        return [Component(k, ms, bool(self.is_positive(k))) for k, ms in self.windows.items()]


def eye_factor(factors: Iterable[str]) -> str | None:
    """Return the factor that says which eye saw the stimulus, if there is one."""
    return next((name for name in factors if name.casefold() in ("eye", "eyes")), None)
