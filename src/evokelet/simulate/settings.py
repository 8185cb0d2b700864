"""Settings of a simulated cohort. The default ranges are Krashenyi and Popov's Tables 1 and 2."""

import math
from dataclasses import dataclass, field
from itertools import combinations
from typing import Annotated

from annotated_types import MinLen

from evokelet.core.conditions import Condition
from evokelet.core.fields import (
    LONGEST_LIST,
    Band,
    Count,
    Frequency,
    NonNegative,
    Number,
    Positive,
    Range,
    Section,
    Seed,
    Share,
    StimulusRate,
    Text,
    Within,
)

Error = Annotated[float, Within(-0.02, 0.02)]
"""How much faster than it says a clock runs, as a share."""


@dataclass(frozen=True, kw_only=True)
class Latencies(Section):
    """The range of each knot's latency, in ms."""

    onset: Range = (43.0, 50.0)
    P50: Range = (40.0, 87.0)
    N75: Range = (65.0, 115.0)
    P100: Range = (98.0, 145.0)
    N145: Range = (140.0, 210.0)
    P200: Range = (180.0, 220.0)


@dataclass(frozen=True, kw_only=True)
class Amplitudes(Section):
    """The range of each wave's size, in µV. N waves are made negative."""

    P50: Range = (1.0, 3.0)
    N75: Range = (7.0, 12.0)
    P100: Range = (3.1, 21.1)
    N145: Range = (5.0, 21.0)
    P200: Range = (3.8, 11.2)


@dataclass(frozen=True, kw_only=True)
class Template(Section):
    """The response to one flash."""

    latency_ms: Latencies = Latencies()
    amplitude_uv: Amplitudes = Amplitudes()
    spacing_ms: Positive = 10.0
    tail_ms: Positive = 60.0


@dataclass(frozen=True, kw_only=True)
class Rhythm(Section):
    """One background rhythm: its band, and the range of its peak-to-peak size."""

    band_hz: Band
    size_uv: Range


RHYTHMS = {
    "delta": Rhythm(band_hz=(1.5, 4.0), size_uv=(20.0, 30.0)),
    "theta": Rhythm(band_hz=(4.0, 8.0), size_uv=(100.0, 150.0)),
    "alpha": Rhythm(band_hz=(8.0, 13.0), size_uv=(30.0, 70.0)),
    "beta": Rhythm(band_hz=(14.0, 40.0), size_uv=(5.0, 30.0)),
}


@dataclass(frozen=True, kw_only=True)
class Group(Section):
    """A planted group, and how it differs."""

    shift_ms: NonNegative = 0.0
    gain: NonNegative = 1.0
    own_uv: NonNegative = 0.0


@dataclass(frozen=True, kw_only=True)
class Burst(Section):
    """A burst of one rhythm after each transient stimulus, at a random phase."""

    start_ms: NonNegative = 300.0
    duration_ms: Positive = 500.0
    frequency_hz: Frequency = 7.0
    peak_uv: Positive = 40.0


@dataclass(frozen=True, kw_only=True)
class Task(Section):
    """A response to each single stimulus, at a log-normal time, marked `correct` or `error`."""

    rt_ms: Annotated[float, Within(100, 2000)] = 400.0
    rt_spread: Share = 0.2
    errors: Share = 0.1
    misses: Share = 0.0
    latency_slope: Share = 0.0


@dataclass(frozen=True, kw_only=True)
class Tag(Section):
    """Cosines at the multiples of one frequency, which stand in for the template in a train."""

    hz: StimulusRate
    amplitudes_uv: Annotated[tuple[NonNegative, ...], MinLen(1), LONGEST_LIST]
    latency_ms: NonNegative = 100.0
    conditions: tuple[Text, ...] = ()

    def is_in(self, name: str, condition: Condition) -> bool:
        """Tell whether a condition has it: by name, or as a tag or two tags' sum or difference."""
        if self.conditions:
            return name in self.conditions and bool(condition.all_tags_hz)
        tags_hz = condition.all_tags_hz
        mixed = (a + sign * b for a, b in combinations(tags_hz, 2) for sign in (1, -1))
        return any(math.isclose(hz, self.hz) for hz in (*tags_hz, *mixed))


@dataclass(frozen=True, kw_only=True)
class Simulate(Section):
    """A cohort. With the defaults it plants none of the papers' conclusions."""

    subjects: Annotated[int, Within(1, 10_000)]
    seed: Seed = 1
    sfreq_hz: Annotated[int, Within(100, 100_000)] = 5000
    flashes: Count | None = None
    trains: Count | None = None
    template: Template = Template()
    tags: tuple[Tag, ...] = ()
    response: NonNegative = 1.0
    channel_gain: Range = (0.6, 1.0)
    steady_gain: Range = (0.5, 1.5)
    delay_sd_ms: NonNegative = 40.0
    background: NonNegative = 0.5
    shared: Share = 0.5
    rhythms: dict[Text, Rhythm] = field(default_factory=RHYTHMS.copy)
    own_uv: NonNegative = 0.0
    groups: dict[Text, Group] = field(default_factory=dict)
    burst: Burst | None = None
    task: Task | None = None
    jitter_ms: NonNegative = 0.0
    blinks_per_min: Annotated[float, Within(0, 1000)] = 0.0
    mains_uv: NonNegative = 0.0
    mains_hz: Frequency = 50.0
    pink_uv: NonNegative = 0.0
    alpha_uv: NonNegative = 0.0
    offset_uv: Number = 0.0
    drift_uv_per_s: Number = 0.0
    settling_uv: Number = 0.0
    clock_error: Error = 0.0
    monitor_error: Error = 0.0

    def roster(self) -> dict[str, str]:
        """Return each subject's name and group. Subjects take the groups in turn."""
        groups = list(self.groups) or [""]
        return {f"S{k + 1:02d}": groups[k % len(groups)] for k in range(self.subjects)}
