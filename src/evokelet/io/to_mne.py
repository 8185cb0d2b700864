"""A subject's trials as `mne.Epochs`."""

from collections.abc import Sequence

import mne
import numpy as np
import pandas as pd

from evokelet.core import ties
from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError, did_you_mean
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.io.saving import info_of


def as_epochs(
    trials: Trials, names: str | Sequence[str], window_s: tuple[float, float] | None = None
) -> mne.EpochsArray:
    """Return the trials of some conditions' averages, in volts, with `events` as their metadata.

    The window is the one that all their averages have, unless `window_s` gives its first and last
    time. A wider one holds the same trials: it is not searched for artefacts, and where it passes
    a gap or a file's end, the signal is mirrored. Of a steady-state condition's epochs, those are
    taken that do not overlap.
    """
    names, signal = [names] if isinstance(names, str) else list(names), trials.signal
    for name in names:
        _check(trials, name)
    if window_s is None:
        first = -min(trials.evokeds[name].before for name in names)
        stop = min(trials.evokeds[name].length for name in names)
    else:
        first, stop = round(window_s[0] * signal.sfreq_hz), round(window_s[1] * signal.sfreq_hz) + 1
    rows = pd.concat([trials.single(name) for name in names]).sort_values("sample", kind="stable")
    zeros = ties.nearest(rows["sample"].to_numpy(float))
    data = np.empty((zeros.size, len(signal.channels), stop - first))
    for k, zero in enumerate(zeros.tolist()):
        data[k] = _cut(signal, zero, first, stop)
    data *= 1e-6
    codes = {name: k for k, name in enumerate(names, 1)}
    # MNE allows no two events at one sample, and conditions may share a stimulus.
    at = zeros if np.unique(zeros).size == zeros.size else np.arange(zeros.size)
    info = info_of(
        signal.sfreq_hz,
        signal.channels,
        signal.positions_m,
        signal.filters.highpass_hz,
        signal.reference,
    )
    return mne.EpochsArray(
        data,
        info,
        np.column_stack([at, 0 * at, rows["condition"].map(codes).to_numpy(int)]),
        first / signal.sfreq_hz,
        codes,
        metadata=trials.events.loc[rows.index].reset_index(drop=True),
        verbose="error",
    )


def _check(trials: Trials, name: str) -> None:
    if name not in (known := trials.evokeds.by_condition):
        raise InputError(
            f"there is no condition {name!r} with trials.{did_you_mean(str(name), known)} Choose "
            f"among {', '.join(known)}."
        )
    if terms := known[name].terms:
        raise InputError(f"'{name}' is a difference. Take the trials of {' and '.join(terms)}.")
    if not trials.has_single(name):
        raise InputError(f"'{name}' was read as ready-made averages, which have no single trials.")


def _cut(signal: Signal, zero: int, first: int, stop: int) -> Floats:
    start, end = next(segment for segment in signal.segments if segment[0] <= zero < segment[1])
    low, high = max(start, zero + min(first, 0)), min(end, zero + max(stop, 1))
    lacking = low - zero - min(first, 0), zero + max(stop, 1) - high
    held = signal.data_uv[:, low:high]
    whole = np.pad(held, ((0, 0), lacking), "reflect") if any(lacking) else held
    return whole[:, max(first, 0) :][:, : stop - first]
