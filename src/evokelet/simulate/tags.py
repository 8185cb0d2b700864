"""What a simulated train holds beyond its stimuli: other tags' stimuli, and planted cosines."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.conditions import Condition
from evokelet.simulate.settings import Tag


@dataclass(frozen=True)
class Stimulation:
    """A condition's stimuli and markers, on a monitor `speed` times as fast as it says."""

    condition: Condition
    stimuli_s: Floats
    markers_s: Floats
    speed: float

    def trains_s(self) -> Iterator[tuple[float, float]]:
        """Yield each train's start, at which every tag starts too, and its end."""
        condition = self.condition
        if condition.train_s and condition.start_s is None:
            yield from ((at, at + condition.train_s / self.speed) for at in self.markers_s)
        elif condition.rate_hz:
            yield self.markers_s[0], self.stimuli_s[-1] + 1 / (condition.rate_hz * self.speed)

    def of_other_tags(self) -> Floats:
        """Return the times of the stimuli of each tag but `rate_hz`."""
        others_hz = (hz for hz in self.condition.all_tags_hz if hz != self.condition.rate_hz)
        times = (
            np.arange(start, end - 1e-6, 1 / (hz * self.speed))
            for hz in others_hz
            for start, end in self.trains_s()
        )
        return np.concatenate([np.empty(0), *times])

    def cosines(
        self, tags: Sequence[Tag], delay_ms: float, sfreq_hz: float, samples: int
    ) -> Floats:
        """Return the planted responses, each following the trains by its latency."""
        total, times_s = np.zeros(samples), np.arange(samples) / sfreq_hz
        for tag in tags:
            late_s = (tag.latency_ms + delay_ms) / 1000
            lead = self.condition.lead * (tag.hz == self.condition.rate_hz)
            for start, end in self.trains_s():
                during = slice(*np.searchsorted(times_s, [start + late_s, end + late_s]))
                cycles = tag.hz * self.speed * (times_s[during] - start - late_s) - lead
                for order, amplitude_uv in enumerate(tag.amplitudes_uv, 1):
                    if order * tag.hz * self.speed < sfreq_hz / 2:
                        total[during] += amplitude_uv * np.cos(math.tau * order * cycles)
        return total
