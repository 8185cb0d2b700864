"""The table of a subject's trials: a row for each stimulus of each condition.

| Columns | Hold |
|---|---|
| `condition`, `file`, `onset_s`, `sample` | When it came, in its file and in the signal |
| `event`, `marker`, and the event's own | Its event; if it `is_inferred`, the last before |
| `train`, and the rest of `OF_TRAINS` | Its train, as `Train` describes one |
| `rejected_by` | Why its epoch is not in the average: one of `selection.UNSELECTED`, \
`settle_s`, `boundary`, `cleaning`, `reject_uv`, `epochs`, or `left out` with its condition; \
empty if it is |
| `block` | The same for a condition's averaged epochs that overlap, and so share their noise |
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from evokelet.core import epochs, ties
from evokelet.core.arrays import Bools, Ints
from evokelet.core.conditions import Averaging, Conditions
from evokelet.core.events.table import OF_TRAINS
from evokelet.core.events.trains import Train
from evokelet.core.evoked import Evoked
from evokelet.core.rejection import are_clean
from evokelet.core.selection import event_rows, selected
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
        rows[is_own] = event_rows(signal, conditions[name], samples[is_own])[1]
        if name in evokeds:
            chosen = selected(own, conditions[name])
            settle = settling(signal, own, averaging) if conditions[name].is_steady else -np.inf
            starts = ties.nearest(samples[is_own])
            early = [t.stimuli[t.stimuli - t.onset < settle - 1e-6] for t in chosen]
            is_settling = np.isin(samples[is_own], np.concatenate(early))
            reasons[is_own] = _reasons(signal, evokeds[name], starts, is_settling)
            blocks[is_own] = _blocks(evokeds[name], starts)
    for k, (_, train) in enumerate(every):
        if train.unselected is not None:
            own_rows = np.searchsorted(which, k) + np.flatnonzero(~train.is_selected)
            reasons[own_rows] = train.unselected[~train.is_selected]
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
