"""Spans with artefacts, by the thresholds of autoreject (Jas and colleagues, 2017).

Steady-state epochs overlap. Cross-validation on them would test each on its own copies, and a
sample would be repaired in one epoch and not in the next. So the recording is cut into windows that
share no sample, and is repaired itself.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import mne
import numpy as np
from autoreject import compute_thresholds
from scipy.ndimage import maximum_filter1d

from evokelet.core.arrays import Bools, Floats, Ints, Segment
from evokelet.preprocess.cleaning import limits

WINDOW_S, SHORTEST_S, FADE_S, LEVEL_S = 1.0, 0.25, 0.02, 3.0
MOST_FITTED = 400
USUAL_RANGES = 2.0
"""No threshold is below so many times a channel's median range in any condition. On clean data
autoreject's own can lie near that median."""

FADED, FLAT_UV = 0.25, 1.0


def cut(segments: Sequence[Segment], spans: Ints, sfreq_hz: float) -> Ints:
    """Return the windows' starts and stops. They fill the segments, and end where `spans` do."""
    shortest, wanted, windows = SHORTEST_S * sfreq_hz, np.unique(spans), []
    for start, stop in segments:
        edges = [start]
        for edge in wanted[(wanted > start) & (wanted < stop - shortest)].tolist():
            edges += [edge] * (edge - edges[-1] >= shortest)
        for first, last in pairwise([*edges, stop]):
            count = max(1, round((last - first) / (WINDOW_S * sfreq_hz)))
            windows += list(pairwise(first + (last - first) * np.arange(count + 1) // count))
    return np.array(windows, int).reshape(-1, 2)


def within(windows: Ints, spans: Ints) -> Bools:
    """Mark the windows whose middle lies in one of the spans."""
    middles, (starts, stops) = windows.mean(axis=1), np.sort(spans, axis=0).T
    return np.asarray(np.searchsorted(starts, middles) > np.searchsorted(stops, middles))


def over_threshold(
    x: Floats, windows: Ints, by_condition: Mapping[str, Bools], limit_uv: float | None, seed: int
) -> Bools:
    """Mark channels × windows of `x` whose range passes the channel's threshold.

    The thresholds are learnt on the windows that the conditions use. None is above `limit_uv`.
    """
    ranges = _ranges(x, windows)
    used = windows[np.any([np.zeros(len(windows), bool), *by_condition.values()], axis=0)]
    if len(used) < limits.WINDOWS:
        raise limits.Unfit(
            f"autoreject needs {limits.WINDOWS} epochs that do not overlap, and there are "
            f"{len(used)}. Leave them to `averaging.reject_uv`."
        )
    length = max(2, int(np.quantile(np.diff(used), 0.25)))
    starts = used[np.diff(used)[:, 0] >= length, 0]
    starts = starts[:: -(-starts.size // MOST_FITTED)]
    alive = np.flatnonzero(np.median(ranges, axis=1) > 1e-3)
    thresholds = np.full(len(x), np.inf)
    if alive.size:
        thresholds[alive] = _learnt(np.array([x[alive, at : at + length] for at in starts]), seed)
    usual = [np.median(ranges[:, own], axis=1) for own in by_condition.values() if own.any()]
    thresholds = np.maximum(thresholds, USUAL_RANGES * np.max(usual, axis=0))
    return np.asarray(ranges > np.minimum(thresholds, limit_uv or np.inf)[:, None])


def dropped_out(x: Floats, windows: Ints, cap: Sequence[int]) -> Bools:
    """Mark channels × windows of a recording in which a channel has lost its signal.

    Its range is then far below its usual one. It must also be flat or far below the cap's, since
    the end of alpha or of blinking can quieten a sound channel as much. A window on each side is
    marked too, for it holds the loss's start or end.
    """
    ranges = _ranges(x, windows)
    others = FADED * np.median(ranges[cap], axis=0) if cap else 0.0
    is_quiet = ranges < FADED * np.median(ranges, axis=1, keepdims=True)
    return np.asarray(maximum_filter1d(is_quiet & (ranges < np.maximum(others, FLAT_UV)), 3))


def _ranges(x: Floats, windows: Ints) -> Floats:
    return np.array([np.ptp(x[:, a : max(b, a + 1)], axis=1) for a, b in windows]).T


def _learnt(windows_uv: Floats, seed: int) -> Floats:
    epochs = mne.EpochsArray(1e-6 * windows_uv, mne.create_info(windows_uv.shape[1], 1.0, "eeg"))
    found = compute_thresholds(epochs, random_state=seed, augment=False, verbose=False)
    return np.array([1e6 * found[name] for name in epochs.ch_names])


def repair(
    x: Floats,
    sfreq_hz: float,
    window: Segment,
    bad: Sequence[int],
    good: Sequence[int],
    weights: Floats,
) -> None:
    """Replace some channels in a window of one gapless segment, and fade over just outside it.

    Each keeps the level that it has round the window: electrodes' offsets are their own.
    """
    fade, reach = round(FADE_S * sfreq_hz), round(LEVEL_S * sfreq_hz)
    around = x[:, max(0, window[0] - reach) : window[1] + reach : max(1, fade)]
    level = np.median(around[bad] - weights @ around[good], axis=1, keepdims=True)
    start, stop = max(0, window[0] - fade), min(x.shape[1], window[1] + fade)
    corners = [window[0] - fade - 1, window[0], window[1] - 1, window[1] + fade]
    share = np.interp(np.arange(start, stop), corners, [0, 1, 1, 0])
    x[bad, start:stop] += share * (weights @ x[good, start:stop] + level - x[bad, start:stop])
