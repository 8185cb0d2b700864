"""The table of a subject's trials: a row for each stimulus of each condition.

| Columns | Hold |
|---|---|
| `condition`, `file`, `onset_s`, `sample` | When it came, in its file and in the signal |
| `event`, `marker`, and the event's own | Its event; if it `is_inferred`, the last before |
| `train`, and the rest of `OF_TRAINS` | Its train, as `Train` describes one |
| `rejected_by` | Why its epoch is not in the average: `settle_s`, `boundary`, `cleaning`, \
`reject_uv`, `epochs`, or `left out` with its condition; empty if it is |
| `block` | The same for a condition's averaged epochs that overlap, and so share their noise |
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from evokelet.core import epochs, ties
from evokelet.core.arrays import Bools, Floats, Ints
from evokelet.core.conditions import Averaging, Condition, Conditions
from evokelet.core.events.markers import fitting
from evokelet.core.events.table import OF_TRAINS
from evokelet.core.events.trains import Train
from evokelet.core.evoked import Evoked
from evokelet.core.rejection import are_clean
from evokelet.core.signal import Signal
from evokelet.core.windows import settling


def trial_table(
    signal: Signal,
    conditions: Conditions,
    averaging: Averaging,
    trains: Mapping[str, Sequence[Train]],
    evokeds: Mapping[str, Evoked],
) -> pd.DataFrame:
    """Return the table."""
    every = [(name, train) for name, own in trains.items() for train in own]
    which = np.repeat(np.arange(len(every)), [train.stimuli.size for _, train in every])
    samples = np.concatenate([np.empty(0), *(train.stimuli for _, train in every)])
    names = np.array([name for name, _ in every], object)[which]
    origins = np.array([run.timing.origin for run in signal.runs])
    runs = np.searchsorted(origins - 0.5, samples, "right") - 1
    facts = (
        (k, t.period, t.onset, t.end, t.marked_cycles, t.every) for k, (_, t) in enumerate(every)
    )
    of_trains = pd.DataFrame(facts, columns=list(OF_TRAINS)).iloc[which].reset_index(drop=True)

    rows, blocks = np.full(samples.size, -1), np.full(samples.size, None)
    reasons = np.full(samples.size, "left out", object)
    for name, own in trains.items():
        is_own = names == name
        rows[is_own] = _events(signal, conditions[name], samples[is_own], runs[is_own])
        if name in evokeds:
            since = samples[is_own] - of_trains["train_onset"].to_numpy()[is_own]
            settle = settling(signal, own, averaging) if conditions[name].is_steady else -np.inf
            starts = ties.nearest(samples[is_own])
            reasons[is_own] = _reasons(signal, evokeds[name], starts, since < settle - 1e-6)
            blocks[is_own] = _blocks(evokeds[name], starts)
    events = signal.events.astype({"event": "Int64"}).reindex(rows).reset_index(drop=True)
    table = {
        "condition": names,
        "file": np.array([run.name for run in signal.runs], object)[runs],
        "onset_s": (samples - origins[runs]) / signal.sfreq_hz,
        "sample": samples,
        "is_inferred": ~(np.abs(events["sample"].to_numpy(float) - samples) < 1e-6),
        "rejected_by": reasons,
        "block": pd.array(blocks, "Int64"),
    }
    return pd.concat(
        [pd.DataFrame(table), of_trains, events.drop(columns=["run", "sample"])], axis=1
    )


def _events(signal: Signal, condition: Condition, samples: Floats, runs: Ints) -> Ints:
    """Return the row among the events of each stimulus's marker, or of the last before; or −1."""
    events, rows = signal.events, np.full(samples.size, -1)
    for k in np.unique(runs):
        held = signal.markers(signal.runs[k])
        if condition.start_s is None:
            labels = [label for name in condition.marker for label in fitting(held, name)]
        else:  # it starts at a time, whatever the markers; but an average's are its time 0
            labels = [*held] * (signal.runs[k].form == "averages")
        own = np.flatnonzero((events["run"] == k) & events["marker"].isin(labels))
        before = np.searchsorted(events["sample"].to_numpy()[own], samples[runs == k] + 1e-6)
        rows[runs == k] = np.r_[-1, own][before]
    return rows


def _reasons(signal: Signal, evoked: Evoked, starts: Ints, is_settling: Bools) -> Any:
    found, length = evoked.found, evoked.before + evoked.length
    is_repaired = are_clean(signal, found - evoked.before, length, None)
    used = evoked.used if evoked.blocks_uv is None else found[evoked.is_clean]
    reasons = {
        "": np.isin(starts, used),
        "epochs": np.isin(starts, found[evoked.is_clean]),
        "reject_uv": np.isin(starts, found[is_repaired]),
        "cleaning": np.isin(starts, found),
        "settle_s": is_settling,
    }
    return np.select(list(reasons.values()), list(reasons), "boundary")


def _blocks(evoked: Evoked, starts: Ints) -> list[int | None]:
    blocks = epochs.independent_blocks(evoked.used, evoked.length, 1) if evoked.used.size else []
    numbers = {start: k for k, block in enumerate(blocks) for start in block.tolist()}
    return [numbers.get(start) for start in starts.tolist()]
