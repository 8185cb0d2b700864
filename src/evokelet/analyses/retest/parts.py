"""A subject's trials in independent parts: two halves, or the replicates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from evokelet.analyses.retest.settings import HALVES
from evokelet.core import epochs, ties
from evokelet.core.arrays import Ints
from evokelet.core.trials import Trials


def parts_of(trials: Trials, over: str) -> Iterator[Trials]:
    """Yield the first part of every condition that has two or more, then the second, and so on."""
    table, split = trials.table, _halves if over == HALVES else _replicates
    numbers = np.full(len(table), -1)
    for name in trials.evokeds.by_condition:
        at = np.flatnonzero(table["condition"] == name)
        if at.size and (own := split(trials, name, table.iloc[at])).max() > 0:
            numbers[at] = own
    most = (trials.averaging.epochs or 0) // 2 if over == HALVES else 0
    whole = replace(trials, averaging=replace(trials.averaging, epochs=most or None))
    for k in range(numbers.max(initial=-1) + 1):
        if (part := whole.select(numbers == k)).evokeds.by_condition:
            yield part


def _halves(trials: Trials, name: str, rows: pd.DataFrame) -> Ints:
    """Take every other trial. In a steady state take every other train, and cut an odd one."""
    evoked, numbers = trials.evokeds[name], np.full(len(rows), -1)
    if trials.conditions[name].is_transient and evoked.used.size:
        starts = ties.nearest(rows["sample"].to_numpy(float))
        for k, half in enumerate(epochs.halves(evoked.used, evoked.length) or ()):
            numbers[np.isin(starts, half)] = k
        return numbers
    which = pd.factorize(rows["train"])[0]
    trains = [np.flatnonzero(which == k) for k in range(which.max() + 1)]
    if len(trains) % 2:
        trains += np.array_split(trains.pop(int(np.argmax(np.bincount(which)))), 2)
    for k, train in enumerate(trains):
        numbers[train] = k % 2
    return numbers


def _replicates(trials: Trials, name: str, rows: pd.DataFrame) -> Ints:
    """Take each ready-made average, or else each file."""
    signal, samples = trials.signal, rows["sample"].to_numpy(float)
    if all(run.form == "averages" for run in trials.runs(name)):
        firsts = np.array([first for first, _ in signal.segments]) - 0.5
        return np.asarray(pd.factorize(np.searchsorted(firsts, samples, "right"))[0])
    origins = np.array([run.timing.origin for run in signal.runs]) - 0.5
    return np.asarray(pd.factorize(np.searchsorted(origins, samples, "right"))[0])
