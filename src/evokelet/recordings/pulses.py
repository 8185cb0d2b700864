"""The pulses of a photic line or a photodiode, and the bursts that pulsed displays make of them."""

import math

import numpy as np

from evokelet.arrays import Floats, Ints

SLOWEST_FRAME_S = 0.022
LONGEST_BURST_S = 2.5


def pulse_edges(x: Floats, insist: bool = False, gap: float = 0) -> tuple[Ints, Ints] | None:
    """Return where pulses of either sign start and end, by half their height.

    A pulse that starts under `gap` samples after the last one's start prolongs it. None if the
    channel holds no clear pulses, unless the user has named it (`insist`).
    """
    if np.ptp(x) == 0:
        return np.empty(0, int), np.empty(0, int)
    counts, edges = np.histogram(x, 50)
    fullest = int(counts.argmax())
    away = x - np.median(x[(x >= edges[fullest]) & (x <= edges[fullest + 1])])
    upward = away.max() >= -0.9 * away.min()
    away = away if upward else -away
    # The height is that of the pulses at large, which one artefact does not set.
    beyond = away[away > 0.2 * away.max()]
    height = away / np.quantile(beyond, 0.9)
    if not insist and np.mean((np.abs(height) > 0.15) & (height < 0.5)) > 0.15:
        return None
    decided = np.flatnonzero((height > 0.5) | (height < 0.25))
    active = height[decided] > 0.5
    changes = np.flatnonzero(np.diff(active)) + 1
    turns, rises = decided[changes], active[changes]
    repeats = np.flatnonzero(rises)[1:][np.diff(turns[rises]) < gap]
    turns, rises = (np.delete(each, np.r_[repeats - 1, repeats]) for each in (turns, rises))
    stays, states = np.diff(turns, prepend=0, append=x.size), np.r_[active[0], rises]
    if turns.size > 1 and stays[states].sum() > 0.3 * x.size:
        # Light and dark are about equally common, so rest is the state with the longest stay.
        ratio = stays[states].max() / stays[~states].max()
        if ratio > 1.5 or (ratio > 1 / 1.5 and not upward):
            rises = ~rises
    return turns[rises], turns[~rises]


def may_toggle(starts: Ints, ends: Ints) -> bool:
    """Tell whether pulses last about as long as the rests between them."""
    stays = np.diff(np.sort(np.r_[starts, ends]))
    return stays.size > 3 and 0.5 < np.median(stays[::2]) / np.median(stays[1::2]) < 2


def burst_gap_ms(times_s: Floats) -> tuple[int, int] | None:
    """If ascending markers come in bursts, return how many, and a gap that parts them."""
    intervals = np.diff(times_s)
    within = intervals < SLOWEST_FRAME_S
    bursts = int((within & ~np.r_[False, within][:-1]).sum())
    if bursts < 3 or intervals[within].sum() / bursts > LONGEST_BURST_S:
        return None
    longest, between = intervals[within].max(), np.median(intervals[~within])
    if between < 1.4 * longest:  # one rate, near the limit
        return None
    return int((~within).sum()) + 1, math.ceil(1000 * min(2 * longest, (longest + between) / 2))
