"""Settings of the peaks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from evokelet.core.fields import (
    Band,
    Bootstrap,
    Number,
    Range,
    Section,
    Seed,
    Text,
)

PRESETS: dict[str, dict[str, Range]] = {
    "pattern": {"N75": (55.0, 95.0), "P100": (80.0, 145.0), "N145": (115.0, 210.0)},
    "flash": {"N2": (60.0, 120.0), "P2": (90.0, 170.0)},
    "onset": {"C1": (55.0, 95.0), "C2": (90.0, 135.0), "C3": (125.0, 220.0)},
    "perg": {"N35": (15.0, 50.0), "P50": (35.0, 80.0), "N95": (70.0, 140.0)},
}
SIGNS = {"C1": True, "C2": False, "C3": True}
"""Whether the components of pattern onset are positive."""

CORNEA = "cornea"
"""What a new study calls the channel of a pattern ERG."""

LATE_MS = 45.0
"""How far past its window a preset's main component is sought. Any later, P200 would be met."""

RISE_MS = 25.0
"""Over this time past its window, a wave needs an ever larger lead on those inside."""

NEAR_MS, FAR_MS = 30.0, 80.0
"""A larger wave this near a window is reported; one this far, if it is twice as large."""

BAND_HZ = (1.0, 100.0)
BASELINE_MS = (-50.0, 0.0)
Auto = Literal["auto"]


class Component(NamedTuple):
    """A wave to be measured. It may come up to `late_ms` after its window.

    One that `is_broad` may not end within the trace, so it is judged by its first flank alone.
    """

    name: str
    window_ms: tuple[float, float]
    is_positive: bool
    late_ms: float = 0.0
    is_broad: bool = False

    @property
    def sign(self) -> int:
        """1 for a crest and −1 for a trough."""
        return 1 if self.is_positive else -1


def main_of(components: Sequence[Component]) -> int:
    """Return the place of the component that the others are placed by: P100, or the middle one."""
    names = [component.name.upper() for component in components]
    return names.index("P100") if "P100" in names else len(names) // 2


@dataclass(frozen=True, kw_only=True)
class PeakSettings(Section):
    """Peaks of transient responses."""

    preset: Literal["pattern", "flash", "onset", "perg"] = "pattern"
    windows_ms: dict[Text, Range] = field(default_factory=dict)
    signs: dict[Text, Literal["positive", "negative"]] = field(default_factory=dict)
    corrections: Text | None = None
    trials: bool = False
    band_hz: Band | Auto | None = "auto"
    baseline_ms: tuple[Number, Number] | Auto | None = "auto"
    bootstrap: Bootstrap = 200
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
        """The components to measure, in order of latency. Only a VEP's preset may move."""
        found = [Component(k, ms, bool(self.is_positive(k))) for k, ms in self.windows.items()]
        if self.preset == "perg":
            return [one._replace(is_broad=one.name == "N95") for one in found]
        if not self.windows_ms:
            main = main_of(found)
            found[main] = found[main]._replace(late_ms=LATE_MS)
        return found

    def problems(self) -> Iterator[tuple[str, str]]:
        """Yield the path of each setting that does not fit the others, and a sentence on it."""
        for name in (name for name in self.windows_ms if self.is_positive(name) is None):
            yield (
                f"windows_ms.{name}",
                "must start with P or N, for its sign, or have one in `signs`.",
            )
        for name in (name for name in self.signs if name not in self.windows):
            yield f"signs.{name}", "is not one of the windows. Remove it."

    def band_for(self, is_ready_made: bool) -> tuple[float, float] | None:
        """Return the band. A ready-made average is too short to filter again, unless asked."""
        if isinstance(self.band_hz, str):
            return None if is_ready_made else BAND_HZ
        return self.band_hz

    def baseline_for(self, is_ready_made: bool) -> tuple[float, float] | None:
        """Return the baseline. A ready-made average's is all its time before the stimulus."""
        if isinstance(self.baseline_ms, str):
            return (-math.inf, 0.0) if is_ready_made else BASELINE_MS
        return self.baseline_ms
