"""A subject's recordings end to end, free of drift, with what is known of their time."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from evokelet.core import epochs, ties
from evokelet.core.arrays import Bools, Floats, Ints
from evokelet.core.conditions import Cell, Condition
from evokelet.core.events.trains import Segment, Timing, Train, find_trains
from evokelet.io.quality import QualityCheck
from evokelet.io.recording import Form
from evokelet.preprocess.filters import Filters

Conditions = Mapping[str, Condition]
MANY_CHANNELS = 8


@dataclass(frozen=True)
class RunSpan:
    """One file's place among the samples. With no `conditions`, it serves any that it holds."""

    file: str
    segments: list[Segment]
    markers: dict[str, Floats]
    conditions: list[str] = field(default_factory=list)
    timing: Timing = field(default_factory=Timing)
    form: Form = "continuous"
    trials: dict[str, int] = field(default_factory=dict)
    visit: Sequence[str] = ()
    levels: dict[str, str] = field(default_factory=dict)

    def fits(self, condition: Condition) -> bool:
        """Tell whether it is of a cell's visit and task."""
        return condition.fits(tuple(self.visit), self.levels.get("task"))

    def holds(self, position: float) -> bool:
        """Tell whether a sample is this file's."""
        return bool(self.segments) and self.timing.origin - 0.5 <= position < self.segments[-1][1]


@dataclass(frozen=True)
class Signal:
    """Channels × samples in µV, and the runs that they come from.

    `derived` names the derived channels, and says whether all their members are among `channels`.
    `rejected` are the stretches, in order, that the cleaning could not save.
    """

    data_uv: Floats
    sfreq_hz: float
    channels: list[str]
    runs: list[RunSpan]
    filters: Filters = field(default_factory=Filters)
    positions_m: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    reference: str = ""
    derived: dict[str, bool] = field(default_factory=dict)
    is_cleaned: bool = False
    rejected: Sequence[Segment] = ()

    def are_clean(self, starts: Ints, length: int, reject_uv: float | None) -> Bools:
        """Mark the epochs that pass rejection on every channel that has a say in it."""
        watched = zip(self.channels, self.data_uv, strict=True)
        rows = [x for name, x in watched if not self.derived.get(name)]
        clean = epochs.are_clean(rows, self.sfreq_hz, self.segments, starts, length, reject_uv)
        if self.rejected:
            # A shared first or last sample is only the rounding of a marker's time.
            firsts, stops = np.transpose(self.rejected)
            begun = np.searchsorted(firsts, starts + length - 1)
            clean &= begun <= np.searchsorted(stops, starts + 1, "right")
        return clean

    def blame(self, starts: Ints, length: int, reject_uv: float | None) -> str:
        """Return sentences, each after a space, on what rejects these epochs."""
        text, lost = "", Counter[str]()
        if count := np.count_nonzero(~self.are_clean(starts, length, None)):
            text = f" `cleaning.epochs` rejects {count} of them."
        for name, x in zip(self.channels, self.data_uv, strict=True):
            if len(self.channels) >= MANY_CHANNELS and not self.derived.get(name):
                own = epochs.are_clean([x], self.sfreq_hz, self.segments, starts, length, reject_uv)
                lost[name] = int(np.count_nonzero(~own))
        if worst := [f"{name} ({count})" for name, count in lost.most_common(4) if count]:
            text += f" The channels that reject the most are {', '.join(worst)}."
            text += " `cleaning` mends bad channels and blinks." * (not self.is_cleaned)
        return text

    @property
    def segments(self) -> list[Segment]:
        """The gapless segments of all runs."""
        return [segment for run in self.runs for segment in run.segments]

    def run_at(self, position: float) -> RunSpan:
        """Return the run that holds a sample."""
        return next(run for run in self.runs if run.holds(position))

    def true_hz(self, train: Train) -> float:
        """Return the sampling rate in a train, by the time stamps."""
        return self.sfreq_hz * self.run_at(train.stimuli[0]).timing.speed

    def serving(self, name: str, conditions: Conditions) -> list[RunSpan]:
        """Return the runs that may hold a condition. With no marker, the sheet must say."""
        is_findable = (
            bool(conditions[name].marker)
            or len({c.base if isinstance(c, Cell) else k for k, c in conditions.items()}) == 1
        )
        is_open = [is_findable and not r.conditions and r.fits(conditions[name]) for r in self.runs]
        return [
            r for r, fits in zip(self.runs, is_open, strict=True) if fits or name in r.conditions
        ]

    def sharing(self, run: RunSpan, name: str, conditions: Conditions) -> dict[str, Condition]:
        """Return the conditions that take their flashes from the same markers of a run."""
        marker = conditions[name].marker
        return {
            k: c
            for k, c in conditions.items()
            if c.marker == marker and not c.train_s and run.fits(c)
        }

    def trains(self, run: RunSpan, name: str, conditions: Conditions) -> list[Train]:
        """Return a condition's trains in one run."""
        wanted, rivals = conditions[name], self.sharing(run, name, conditions).values()
        markers = run.markers
        if run.form == "averages" and wanted.start_s is not None:
            wanted = replace(wanted, marker=tuple(markers), start_s=None)  # time 0 is the stimulus
        if run.form != "continuous" and not wanted.deconvolve and not wanted.train_s:
            single = find_trains(
                markers, run.segments, self.sfreq_hz, Condition(marker=wanted.marker)
            )
            if not wanted.is_steady and run.form == "averages":
                return single
            if wanted.is_steady and all(train.stimuli.size == 1 for train in single):
                wanted = replace(wanted, train_s=np.inf)  # each epoch is a train
        return find_trains(
            markers,
            run.segments,
            self.sfreq_hz,
            wanted,
            [c.rate_hz for c in rivals if c.rate_hz and not c.deconvolve],
            run.timing,
            [c.rate_hz or 0.0 for c in rivals if c.deconvolve],
        )

    def all_trains(self, name: str, conditions: Conditions) -> list[Train]:
        """Return a condition's trains in all runs.

        Where some are marked in full, slower markers in a file that the sheet does not give for
        this condition are taken for another stimulus, and not for every nth cycle of this one.
        """
        found = [
            (run, train)
            for run in self.serving(name, conditions)
            for train in self.trains(run, name, conditions)
        ]
        has_full = any(train.run and train.every == 1 for _, train in found)
        return [t for run, t in found if t.every == 1 or run.conditions or not has_full]

    def trials_in(self, starts: Ints) -> Floats:
        """Return how many trials each epoch stands for: 1, unless it is a ready-made average."""
        counts = np.ones(starts.size)
        for run in self.runs:
            for label, count in run.trials.items():
                counts[np.isin(starts, ties.nearest(run.markers.get(label, np.empty(0))))] = count
        return counts


def needs_trials(signal: Signal, what: str) -> QualityCheck | None:
    """Say that something is skipped, if the recordings are ready-made averages."""
    if not any(run.form == "averages" for run in signal.runs):
        return None
    text = f"`{what}` needs single trials, and was skipped. Give the epochs or the recording."
    return QualityCheck("skipped", None, "", text)
