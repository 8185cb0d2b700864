"""A subject's trials: their signal, a table of the stimuli, and the windows that are clean."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from evokelet.core import ties, windows
from evokelet.core.arrays import Bools, Floats, Ints
from evokelet.core.averaging import average, difference
from evokelet.core.conditions import Averaging, Conditions
from evokelet.core.errors import MissingDataError
from evokelet.core.events.table import OF_EVENTS, OF_TRAINS, OF_TRIALS
from evokelet.core.events.trains import Train
from evokelet.core.evoked import Evoked, Evokeds
from evokelet.core.rejection import are_clean
from evokelet.core.selection import UNSELECTED, WHERE, selected
from evokelet.core.signal import RunSpan, Signal
from evokelet.core.stimuli import serving

if TYPE_CHECKING:
    import pandas as pd

LISTED = ("subject", "file", "event", "onset_s", "marker", "condition", "used", "rejected_by")
"""The first columns of the table `events`."""

TILE_S = 1.0
"""The windows by which a train is searched for artefacts."""


@dataclass(frozen=True, eq=False)
class Trials:
    """A signal, a row of `table` for each stimulus of each condition, and their averages.

    `preprocess.epoching` makes them, and `trial_table` describes the table. No cut epochs are
    kept, since those of a steady-state train overlap. Analyses need different windows, and take
    them all from here: `judged` gains the starts, the length and the verdicts of each set.
    """

    signal: Signal
    table: "pd.DataFrame"
    conditions: Conditions
    averaging: Averaging
    evokeds: Evokeds
    judged: list[tuple[Ints, int, Bools]] = field(default_factory=list, repr=False)

    def trains(self, name: str) -> list[Train]:
        """Return a condition's selected stimuli, by train and gapless segment."""
        return selected(shown, self.conditions[name]) if (shown := self.shown(name)) else []

    def shown(self, name: str) -> list[Train]:
        """Return its trains with every stimulus, selected or not, since each evokes a response."""
        return self._trains.get(name, [])

    @cached_property
    def _trains(self) -> dict[str, list[Train]]:
        number, *facts = (self.table[column].to_numpy() for column in OF_TRAINS)
        samples, names = self.table["sample"].to_numpy(float), self.table["condition"].tolist()
        segments, found = self.signal.segments, dict[str, list[Train]]()
        edges = np.array([start for start, _ in segments]) - 0.5
        reasons = self.table["rejected_by"].where(self.table["rejected_by"].isin(UNSELECTED), "")
        unselected = reasons.to_numpy(object)
        firsts = np.flatnonzero(np.diff(number, prepend=-1)).tolist()
        for first, stimuli in zip(firsts, np.split(samples, firsts[1:]), strict=False):
            period, onset, end, cycles, every = (column[first].item() for column in facts)
            segment = segments[np.searchsorted(edges, stimuli[0], "right") - 1]
            why = unselected[first : first + stimuli.size]
            train = Train(stimuli, end, segment, period, onset, cycles, every, why)
            found.setdefault(names[first], []).append(train)
        return found

    @property
    def columns(self) -> list[str]:
        """The columns that came with the events."""
        return [k for k in self.table.columns if k not in (*OF_EVENTS, *OF_TRAINS, *OF_TRIALS)]

    @cached_property
    def events(self) -> "pd.DataFrame":
        """The table as a user sees it, with the same index."""
        table = self.table.assign(subject=self.signal.subject, used=self.table["rejected_by"] == "")
        return table[[*LISTED, *self.columns]]

    def has_single(self, name: str) -> bool:
        """Tell whether a condition has single trials, unlike a ready-made average."""
        forms = {self.signal.run_at(train.stimuli[0]).form for train in self.trains(name)}
        return bool(forms) and "averages" not in forms

    def single(self, name: str) -> "pd.DataFrame":
        """Return the rows of an average's trials; in a steady state, those that do not overlap."""
        rows = self.table[(self.table["condition"] == name) & (self.table["rejected_by"] == "")]
        rows = rows.sort_values("sample", kind="stable")
        if not self.conditions[name].is_steady:
            return rows
        kept, free, length = [], -np.inf, self.evokeds[name].length
        for k, sample in enumerate(rows["sample"].tolist()):
            if sample >= free:
                kept.append(k)
                free = sample + length - 1.5
        return rows.iloc[kept]

    def runs(self, name: str) -> list[RunSpan]:
        """Return the runs that may hold a condition."""
        return serving(self.signal, name, self.conditions)

    def average(self, name: str) -> Evoked:
        """Average a condition afresh."""
        return average(self.signal, self.shown(name), name, self.conditions[name], self.averaging)

    def select(self, is_wanted: Bools) -> "Trials":
        """Keep some rows of the table, and average again. A condition left empty has no average."""
        from evokelet.core.trial_table import trial_table

        reasons, known = self.table["rejected_by"], self.evokeds.by_condition
        reasons = reasons.where(is_wanted | reasons.isin(UNSELECTED), WHERE)
        some, evokeds = replace(self, table=self.table.assign(rejected_by=reasons)), {}
        for name, evoked in known.items():
            if some.trains(name):
                with suppress(MissingDataError):
                    evokeds[name] = some.average(name)
            elif evoked.terms and set(evoked.terms) <= set(evokeds):
                evokeds[name] = difference(evoked.terms, *(evokeds[k] for k in evoked.terms))
        new = trial_table(self.signal, self.conditions, self.averaging, some._trains, evokeds)
        table = self.table.assign(rejected_by=new["rejected_by"], block=new["block"])
        return replace(some, table=table, evokeds=Evokeds.of(self.signal, evokeds))

    def settling(self, trains: Sequence[Train]) -> float:
        """Return the samples to skip at the start of steady-state trains."""
        return windows.settling(self.signal, trains, self.averaging)

    def are_clean(self, starts: Ints, length: int) -> Bools:
        """Mark the windows that pass rejection."""
        is_clean = are_clean(self.signal, starts, length, self.averaging.reject_uv)
        self.judged.append((starts, length, is_clean))
        return is_clean

    def clean_stimuli(self, name: str, before: int, after: int) -> Floats:
        """Return a condition's stimuli that have so many clean samples round them, and no gap."""
        found = [np.empty(0)]
        for train in self.trains(name):
            at, (start, stop) = ties.nearest(train.stimuli), train.segment
            found.append(train.stimuli[(start <= at - before) & (at + after <= stop)])
        stimuli = np.concatenate(found)
        return stimuli[self.are_clean(ties.nearest(stimuli) - before, before + after)]

    def clean_cycles(self, trains: Sequence[Train], seconds: float) -> windows.Cycles | None:
        """Return the clean windows of whole cycles and about this length; None if there is none."""
        found = windows.whole_cycles(trains, seconds * self.signal.sfreq_hz, self.settling(trains))
        if found is None or not (clean := self.are_clean(found.starts, found.length)).any():
            return None
        each = ("starts", "periods", "anchors", "since")
        return replace(found, **{name: getattr(found, name)[clean] for name in each})

    def clean_spans(self, trains: Sequence[Train]) -> list[tuple[int, int, Train]]:
        """Return the start and stop of each span of a settled train that holds no artefact."""
        settle, spans = self.settling(trains), []
        for train in trains:
            start = round(max(train.onset + settle, train.stimuli[0]))
            spans.append((start, min(math.floor(train.end + 0.5), train.segment[1]), train))
        longest = max(stop - start for start, stop, _ in spans)
        tile = min(round(TILE_S * self.signal.sfreq_hz), longest)
        if not (spans := [span for span in spans if span[1] - span[0] >= tile > 1]):
            return []
        tiles = [np.r_[start : stop - tile : tile // 2, stop - tile] for start, stop, _ in spans]
        cuts, found = np.cumsum([some.size for some in tiles])[:-1], []
        marks = np.split(self.are_clean(np.concatenate(tiles), tile), cuts)
        for (start, stop, train), some, clean in zip(spans, tiles, marks, strict=True):
            for bad in [*some[~clean].tolist(), stop]:
                found += [(start, bad, train)] * (bad - start >= tile)
                start = bad + tile
        return found
