"""Markers carried by a channel: digital codes, or the pulses of a photic line or photodiode."""

import numpy as np

from evokelet.arrays import Floats, Ints


def digital_codes(x: Floats) -> tuple[Ints, Floats] | None:
    """Return where the channel changes to a non-zero value, and those values.

    None if the channel is analogue: it wavers, or passes through values on its way to others.
    """
    starts = np.flatnonzero(np.diff(x, prepend=np.nan) != 0)
    values, lengths = np.round(x[starts].astype(float), 6), np.diff(starts, append=x.size)
    if np.abs(values - np.round(values)).max() < 0.05 and np.ptp(values) > 0.9:
        values = np.round(values)
    if np.unique(values).size > 2:
        passing = (lengths < 3) & (values != 0) & (np.roll(values, -1) != 0)
        if values.min() < 0 or passing.mean() > 0.2 or (lengths < 3).mean() > 0.75:
            return None
    elif values.size > x.size / 2.2:  # the last bit of an idle input, flipping at random
        return None
    keep = values != 0
    # A value held from the first sample is a state, unless it is as brief as the other pulses.
    keep[0] &= keep[1:].any() and lengths[0] <= lengths[1:][keep[1:]].max()
    return starts[keep], values[keep]


def status_bits(x: Floats) -> Floats:
    """Return a BioSemi status channel's trigger inputs alone.

    Bits above the sixteenth are the amplifier's own, and unconnected inputs stay high throughout.
    """
    if (x != np.round(x)).any():
        return x
    bits = x.astype(np.int32) & 0xFFFF
    return np.asarray(bits & ~(np.bitwise_and.reduce(bits) & 0xFF00), np.float32)


def pulse_onsets(x: Floats, insist: bool = False) -> Ints | None:
    """Return where an analogue channel crosses half its pulses' height, in either direction.

    None if it holds no clear pulses, unless the user has named it (`insist`).
    """
    if np.ptp(x) == 0:
        return np.empty(0, int)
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
    turns = np.flatnonzero(np.diff(active)) + 1
    if turns.size > 1 and active.mean() > 0.3:
        # Light and dark are about equally common, so rest is the state with the longest stay.
        stays = np.diff(decided[turns], prepend=0, append=x.size)
        states = active[np.r_[0, turns]]
        ratio = stays[states].max() / stays[~states].max()
        if ratio > 1.5 or (ratio > 1 / 1.5 and not upward):
            active = ~active
    return np.asarray(decided[turns[active[turns]]])
