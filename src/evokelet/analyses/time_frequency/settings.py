"""Settings of the time–frequency analysis, and the wavelets and times that follow from them."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from evokelet.core.arrays import Bools, Floats
from evokelet.core.fields import MILLION, Section, Seed, Text, Within

Hertz = Annotated[float, Within(0.5, 2000)]
Cycles = Annotated[float, Within(2, 50)]
Milliseconds = Annotated[float, Within(-20_000, 20_000)]

BAND_HZ = (4.0, 30.0)
BANDS_HZ = {"theta": (4.0, 7.0), "alpha": (8.0, 13.0), "beta": (14.0, 30.0)}
WINDOW_MS = (100.0, 400.0)
BASELINE_MS = 200.0
STEP_MS = 20.0
"""A map's times are at most this far apart."""

FEWEST_TRIALS = 5
NOT_MEASURED = "time–frequency"
"""The quality check that says why a cell has no map."""


@dataclass(frozen=True, kw_only=True)
class Window(Section):
    """A range of frequencies and of times, over which the maps are averaged."""

    hz: tuple[Hertz, Hertz]
    ms: tuple[Milliseconds, Milliseconds]


@dataclass(frozen=True, kw_only=True)
class TimeFrequency(Section):
    """Total and induced power, and phase consistency, by Morlet wavelets."""

    windows: dict[Text, Window] = field(default_factory=dict)
    channels: tuple[Text, ...] = ()
    conditions: tuple[Text, ...] = ()
    band_hz: tuple[Hertz, Hertz] | None = None
    step_hz: Annotated[float, Within(0.01, 100)] = 1.0
    cycles: tuple[Cycles, Cycles] = (3.0, 7.0)
    baseline_ms: tuple[Milliseconds, Milliseconds] | None = None
    threshold_p: Annotated[float, Within(0, 0.2, is_above=True)] = 0.05
    permutations: Annotated[int, Within(100, MILLION)] | None = 1000
    seed: Seed = 0

    @property
    def frequencies_hz(self) -> Floats:
        """The wavelets' frequencies. The default band is widened to hold the windows."""
        ends = self.band_hz or [*BAND_HZ, *(hz for w in self.windows.values() for hz in w.hz)]
        return np.round(np.arange(min(ends), max(ends) + 1e-6, self.step_hz, dtype=float), 6)

    @property
    def all_cycles(self) -> Floats:
        """Each wavelet's cycles."""
        return np.linspace(self.cycles[0], self.cycles[1], self.frequencies_hz.size)

    @property
    def half_ms(self) -> float:
        """Half the longest wavelet: π SDs of its envelope, which has there fallen to 0.7%."""
        return float(np.max(500 * self.all_cycles / self.frequencies_hz))

    @property
    def baseline(self) -> tuple[float, float]:
        """The baseline in ms."""
        return self.baseline_ms or (-self.half_ms - BASELINE_MS, -self.half_ms)

    @property
    def measured(self) -> dict[str, Window]:
        """The windows; by default the usual bands, as far as the wavelets cover them."""
        if self.windows:
            return self.windows
        own = {
            k: self.frequencies_hz[inside(self.frequencies_hz, hz)] for k, hz in BANDS_HZ.items()
        }
        own = {k: hz for k, hz in own.items() if hz.size} or {"all": self.frequencies_hz}
        return {k: Window(hz=(float(hz[0]), float(hz[-1])), ms=WINDOW_MS) for k, hz in own.items()}


def inside(values: Floats, ends: tuple[float, float]) -> Bools:
    """Mark the values in a range, with its ends."""
    return (values >= ends[0] - 1e-6) & (values <= ends[1] + 1e-6)
