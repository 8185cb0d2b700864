"""The pulses of a photic line or a photodiode, and the bursts that pulsed displays make of them."""

import math
from collections.abc import Sequence

import numpy as np

from evokelet.core.arrays import Floats, Ints

SLOWEST_FRAME_S = 0.022
LONGEST_BURST_S = 2.5
AT_REST, FAINTEST = 0.05, 0.07
"""Shares of the tallest pulses' height."""

Edges = tuple[Ints, Ints]


def pulse_edges(
    x: Floats, insist: bool = False, gap: float = 0, notes: list[str] | None = None
) -> Edges | None:
    """Return where pulses of either sign start and end, by half their height.

    A pulse that starts under `gap` samples after the last one's start prolongs it. None if the
    channel holds no clear pulses, unless the user has named it (`insist`). `notes` follow its name.
    """
    if np.ptp(x) == 0:
        return np.empty(0, int), np.empty(0, int)
    height, size, upward = _scaled(x)
    if not insist and not _is_clear(height):
        return None
    tall, notes = _edges(height, upward, gap), [] if notes is None else notes
    rest = _between_pulses(height)
    if rest.size < x.size / 4 or np.ptp(x[rest]) < FAINTEST * size:
        return tall
    height, lesser, is_rising = _scaled(x[rest])
    if lesser < FAINTEST * size or not _is_clear(height):
        return tall
    starts, ends = (rest[at] for at in _edges(height, is_rising, gap))
    if starts.size >= 10 and tall[0].size <= min(3, starts.size / 10):
        notes.append(
            f"has a span or a few pulses over {size / lesser:.2g} times as far from rest as its "
            f"{starts.size} pulses. They were taken for artefacts, and are no markers."
        )
        return starts, ends
    if starts.size >= 3 and is_rising == upward:  # an AC input swings back as each pulse ends
        notes.append(
            f"has {starts.size} pulses that are no markers, being under half as tall as the "
            f"other {tall[0].size}. If they are stimuli, or heights are "
            "codes, give the markers in a file of `events`."
        )
    return tall


def _scaled(x: Floats) -> tuple[Floats, float, bool]:
    """Return a channel as 0 at rest and 1 in a pulse, the pulses' size, and whether they rise."""
    counts, edges = np.histogram(x, 50)
    fullest = int(counts.argmax())
    away = x - np.median(x[(x >= edges[fullest]) & (x <= edges[fullest + 1])])
    upward = bool(away.max() >= -0.9 * away.min())
    away = away if upward else -away
    size = float(np.quantile(away[away > 0.2 * away.max()], 0.9))
    return away / size, size, upward


def _is_clear(height: Floats) -> bool:
    return bool(np.mean((np.abs(height) > 0.15) & (height < 0.5)) <= 0.15)


def _between_pulses(height: Floats) -> Ints:
    """Return the samples that are no part of a pulse, nor of its tail or its ringing."""
    from scipy.ndimage import label, maximum_filter1d

    stirs = label(maximum_filter1d(np.abs(height) > AT_REST, 7))[0]
    is_pulse = np.zeros(stirs.max() + 1, bool)
    is_pulse[stirs[height > 0.5]] = True
    return np.flatnonzero(~is_pulse[stirs])


def _edges(height: Floats, upward: bool, gap: float) -> Edges:
    decided = np.flatnonzero((height > 0.5) | (height < 0.25))
    active = height[decided] > 0.5
    changes = np.flatnonzero(np.diff(active)) + 1
    turns, rises = decided[changes], active[changes]
    repeats = np.flatnonzero(rises)[1:][np.diff(turns[rises]) < gap]
    spare = np.r_[repeats - 1, repeats]
    turns, rises = np.delete(turns, spare), np.delete(rises, spare)
    stays, states = np.diff(turns, prepend=0, append=height.size), np.r_[active[0], rises]
    if turns.size > 1 and stays[states].sum() > 0.3 * height.size:
        # Light and dark are about equally common, so rest is the state with the longest stay.
        ratio = stays[states].max() / stays[~states].max()
        if ratio > 1.5 or (ratio > 1 / 1.5 and not upward):
            rises = ~rises
    return turns[rises], turns[~rises]


def may_toggle(starts: Ints, ends: Ints) -> bool:
    """Tell whether pulses last about as long as the rests between them."""
    stays = np.diff(np.sort(np.r_[starts, ends]))
    return stays.size > 3 and 0.5 < np.median(stays[::2]) / np.median(stays[1::2]) < 2


def burst_gap_ms(times_s: Floats, joins_s: Sequence[float] = ()) -> tuple[int, int] | None:
    """If ascending markers come in bursts, return how many, and a gap that parts them.

    The time across one of the ascending `joins_s` is unknown.
    """
    is_across = np.diff(np.searchsorted(joins_s, times_s + 1e-6)) > 0
    intervals = np.diff(times_s)
    within = (intervals < SLOWEST_FRAME_S) & ~is_across
    bursts = int((within & ~np.r_[False, within][:-1]).sum())
    apart = intervals[~within & ~is_across]
    if bursts < 3 or intervals[within].sum() / bursts > LONGEST_BURST_S:
        return None
    count, longest = int((~within).sum()) + 1, intervals[within].max()
    nearest, between = np.quantile(apart, [0.1, 0.5]) if apart.size else (np.inf, np.inf)
    if between < 1.4 * longest:  # one rate, near the limit
        return None
    if bursts < 0.8 * count and nearest < 4 * longest:  # the close pairs of an irregular train
        return None
    return count, math.ceil(1000 * min(2 * longest, (longest + between) / 2))
