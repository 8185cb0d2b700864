"""A subject's recordings end to end, free of drift, with their events."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints, Segment, Span
from evokelet.core.conditions import Condition
from evokelet.core.events.clock import Timing
from evokelet.core.filters import Filters

if TYPE_CHECKING:
    import pandas as pd

Form = Literal["continuous", "epochs", "averages"]


@dataclass(frozen=True, eq=False)
class RunSpan:
    """One file's place among the samples. With no `conditions`, it serves any that it holds.

    `trials` has the number of trials in each of its ready-made averages, by marker.
    """

    file: str
    segments: list[Segment]
    conditions: list[str] = field(default_factory=list)
    timing: Timing = field(default_factory=Timing)
    form: Form = "continuous"
    trials: dict[str, int] = field(default_factory=dict)
    visit: Sequence[str] = ()
    levels: dict[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The file's name without its folders, as the tables give it."""
        return Path(self.file).name

    def fits(self, condition: Condition) -> bool:
        """Tell whether it is of a cell's visit and task."""
        return condition.fits(tuple(self.visit), self.levels.get("task"))

    def holds(self, position: float) -> bool:
        """Tell whether a sample is this file's."""
        return bool(self.segments) and self.timing.origin - 0.5 <= position < self.segments[-1][1]


@dataclass(frozen=True, eq=False)
class Signal:
    """Channels × samples in µV, the runs that they come from, and their `events`.

    `events` is as `events.table` describes it. `derived` names the derived channels, and says
    whether all their members are among `channels`. `rejected` are the spans, in order, that the
    cleaning could not repair.
    """

    data_uv: Floats
    sfreq_hz: float
    channels: list[str]
    runs: list[RunSpan]
    events: "pd.DataFrame"
    filters: Filters = field(default_factory=Filters)
    positions_m: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    reference: str = ""
    derived: dict[str, bool] = field(default_factory=dict)
    is_cleaned: bool = False
    rejected: Sequence[Span] = ()
    subject: str = ""

    @property
    def segments(self) -> list[Segment]:
        """The gapless segments of all runs."""
        return [segment for run in self.runs for segment in run.segments]

    def run_at(self, position: float) -> RunSpan:
        """Return the run that holds a sample."""
        return next(run for run in self.runs if run.holds(position))

    def true_hz(self, position: float) -> float:
        """Return the sampling rate at a sample, by the time stamps."""
        return self.sfreq_hz * self.run_at(position).timing.speed

    def markers(self, run: RunSpan) -> dict[str, Floats]:
        """Return the ascending samples of each of a run's markers."""
        return self._markers[self.runs.index(run)]

    @cached_property
    def _markers(self) -> list[dict[str, Floats]]:
        found: list[dict[str, list[float]]] = [{} for _ in self.runs]
        columns = (self.events[name].tolist() for name in ("run", "marker", "sample"))
        for run, label, sample in zip(*columns, strict=True):
            found[run].setdefault(label, []).append(sample)
        return [{label: np.array(at) for label, at in own.items()} for own in found]

    def trials_in(self, starts: Ints) -> Floats:
        """Return how many trials each epoch stands for: 1, unless it is a ready-made average."""
        counts = np.ones(starts.size)
        for run in self.runs:
            for label, count in run.trials.items():
                at = ties.nearest(self.markers(run).get(label, np.empty(0)))
                counts[np.isin(starts, at)] = count
        return counts
