"""The two parts that many jobs read: a subject's pooled recordings, and their averages."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evokelet.arrays import Floats, Ints, Row
from evokelet.evoked.flashes import Train, find_trains
from evokelet.evoked.settings import Condition
from evokelet.fourier import band_limited
from evokelet.parts import read_array, read_rows


@dataclass(frozen=True)
class PooledRun:
    """One file's place among a subject's pooled samples."""

    file: str
    conditions: list[str]
    origin: int
    segments: list[tuple[int, int]]
    markers: dict[str, Floats]


class Pooled:
    """A subject's runs, end to end, as ingest wrote them."""

    def __init__(self, path: str) -> None:
        self.path = path
        head = read_rows([path], "head")[0]
        self.sfreq_hz: float = head["sfreq_hz"]
        self.channels: list[str] = head["channels"]
        self.runs = [
            PooledRun(
                row["file"],
                row["conditions"],
                row["origin"],
                [(start, stop) for start, stop in row["segments"]],
                {label: np.array(at) for label, at in row["markers"].items()},
            )
            for row in read_rows([path], "runs")
        ]
        self.segments = [segment for run in self.runs for segment in run.segments]

    @cached_property
    def data_uv(self) -> Floats:
        """Channels × samples."""
        return np.asarray(read_array(self.path, "data"))

    def serving(self, name: str, conditions: Mapping[str, Condition]) -> list[PooledRun]:
        """Return the runs that may hold a condition. With no marker, the sheet must say."""
        is_findable = bool(conditions[name].marker) or len(conditions) == 1
        return [r for r in self.runs if name in r.conditions or (is_findable and not r.conditions)]

    def trains(self, run: PooledRun, name: str, conditions: Mapping[str, Condition]) -> list[Train]:
        """Return a condition's trains in one run."""
        wanted = conditions[name]
        rivals = [c.rate_hz for c in conditions.values() if c.rate_hz and c.marker == wanted.marker]
        return find_trains(run.markers, run.segments, self.sfreq_hz, wanted, rivals, run.origin)

    def all_trains(self, name: str, conditions: Mapping[str, Condition]) -> list[Train]:
        """Return a condition's trains in all runs."""
        runs = self.serving(name, conditions)
        return [train for run in runs for train in self.trains(run, name, conditions)]


class Averages:
    """A subject's averages, as the average step wrote them."""

    def __init__(self, path: str) -> None:
        self.path = path
        head = read_rows([path], "head")[0]
        self.subject: str = head["subject"]
        self.sfreq_hz: float = head["sfreq_hz"]
        self.channels: list[str] = head["channels"]
        self.lengths_s: dict[str, float] = head["lengths_s"]

    def mean(self, condition: str) -> Floats:
        """Return channels × samples in µV, unfiltered."""
        return np.asarray(read_array(self.path, f"mean/{condition}"))

    def starts(self, condition: str) -> Ints:
        """Return the first sample of each epoch that was used; none for a deconvolved response."""
        return np.asarray(read_array(self.path, f"starts/{condition}"))

    def halves(self, condition: str) -> Floats | None:
        """Return 2 × channels × samples: the means of two independent halves, if there are two."""
        halves: Floats | None = read_array(self.path, f"halves/{condition}")
        return halves

    def limited(self, condition: str, band_hz: tuple[float, float], new_hz: float) -> Floats:
        """Return the average in a band and at a rate."""
        seconds = self.lengths_s[condition]
        return band_limited(self.mean(condition), self.sfreq_hz, band_hz, new_hz, seconds)

    def places(self, condition: str) -> Iterator[tuple[int, Row]]:
        """Yield each channel's position, and the columns that start its rows."""
        for k, channel in enumerate(self.channels):
            yield k, {"subject": self.subject, "channel": channel, "condition": condition}
