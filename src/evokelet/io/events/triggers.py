"""The codes of a digital trigger word, whose bits settle unevenly and may be shared by buttons."""

from dataclasses import dataclass, field

import numpy as np

from evokelet.core.arrays import Floats, Ints

Steps = list[tuple[int, float]]
"""Samples, each with the code that starts there."""


@dataclass
class Codes:
    """A word's markers. `stored` are their values with its idle bits; `notes` follow its name."""

    steps: Steps = field(default_factory=list)
    stored: Steps = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Levels:
    """A channel as the values that it holds, and the sample at which each starts."""

    starts: Ints
    values: Floats
    samples: int

    @property
    def lengths(self) -> Ints:
        return np.diff(self.starts, append=self.samples)

    @property
    def bits(self) -> Ints:
        return self.values.astype(np.int64)

    @property
    def is_word(self) -> bool:
        return bool((self.values == np.round(self.values)).all() and self.values.min() >= 0)

    def holding(self, values: Floats | Ints) -> "_Levels":
        """Return the levels with other values, joining neighbours that become equal."""
        is_new = np.diff(values, prepend=np.nan) != 0
        return _Levels(self.starts[is_new], values[is_new].astype(float), self.samples)

    def steps(self) -> Steps:
        """Return each step to a value other than zero."""
        keep = self.values != 0
        keep[0] = False  # a value at the first sample began at an unknown time
        return list(zip(self.starts[keep].tolist(), self.values[keep].tolist(), strict=True))


def digital_codes(x: Floats, mask: int | None = None, settle: int = 1) -> Codes | None:
    """Return where a channel steps to each code, or None if it is analogue.

    Only the bits of `mask` count. A word's bits may take `settle` samples to follow each other.
    """
    starts = np.flatnonzero(np.diff(x, prepend=np.nan) != 0)
    values = np.round(x[starts].astype(float), 6)
    if np.abs(values - np.round(values)).max() < 0.05 and np.ptp(values) > 0.9:
        values = np.round(values)
    codes = Codes()
    if mask and (values == np.round(values)).all():
        whole, values = values, values.astype(np.int64) & mask
        if np.ptp(whole) and not np.ptp(values):
            codes.notes.append("changes only in bits that `reading.trigger_mask` leaves out.")
    raw = _Levels(starts, values, x.size).holding(values)
    levels = _settled(raw, settle) if raw.is_word else raw
    if _is_analogue(levels):
        return None
    if passing := raw.starts.size - levels.starts.size:
        codes.notes.append(
            f"passes briefly through {passing} values while its bits settle; they are no markers."
        )
    ports = [_at_rest(levels, codes)]
    if not mask and levels.is_word:
        if _has_two_ports(ports[0]):
            word = raw if ports[0] is levels else ports[0]
            ports = [_settled(word.holding(word.bits & bits), settle) for bits in (0xFF, ~0xFF)]
            codes.notes.append(
                "has bits above the eighth that come and go on their own, as buttons do, so its "
                "low byte is read apart. Set `reading.trigger_mask` to the stimuli's bits, such "
                "as 0xFF."
            )
        if count := _overlays(ports[0].bits):
            codes.notes.append(
                f"has one code laid over another {count} times, which hides or delays markers. If "
                "buttons share it, set `reading.trigger_mask` to the stimuli's bits, such as 0x0F."
            )
    codes.steps = sorted(step for port in ports for step in port.steps())
    if ports[0].values[0] and ports[0].values.size > 1:
        codes.notes.append(
            f"is already {ports[0].values[0]:g} at the first sample, which is no marker. For a "
            "stimulus that starts there, give the condition `start_s: 0`."
        )
    return codes


def status_bits(x: Floats) -> Floats:
    """Return a BioSemi status channel's trigger inputs alone.

    Bits above the sixteenth are the amplifier's own, and unconnected inputs stay high throughout.
    """
    if (x != np.round(x)).any():
        return x
    bits = x.astype(np.int64) & 0xFFFF
    return np.asarray(bits & ~(np.bitwise_and.reduce(bits) & 0xFF00), float)


def _settled(levels: _Levels, settle: int) -> _Levels:
    """Give a brief value to the next level, if it has only some of the bits that change."""
    bits, lengths = levels.bits, levels.lengths
    is_held = (lengths > settle) | (bits == 0)
    is_held[[0, -1]] = True
    order = np.arange(bits.size)
    last = np.maximum.accumulate(np.where(is_held, order, 0))
    following = np.minimum.accumulate(np.where(is_held, order, bits.size)[::-1])[::-1]
    old, new = bits[last], bits[following]
    is_between = ((bits ^ old) & ~(old ^ new)) == 0
    return levels.holding(np.where(is_between & (following - last <= 4), new, bits))


def _is_analogue(levels: _Levels) -> bool:
    """Tell whether a channel wavers, or slides through values on its way to others."""
    values, is_brief = levels.values, levels.lengths < 3
    if np.unique(values).size <= 2:  # the last bit of an idle input flips at random
        return bool(values.size > levels.samples / 2.2)
    if is_brief.mean() > 0.75:
        return True
    if values.min() < 0:  # a word that was stored with a sign is whole, and keeps coming to rest
        rests = np.unique(values, return_counts=True)[1].max()
        return bool((values != np.round(values)).any() or rests < 0.45 * values.size)
    passing = is_brief & (values != 0) & (np.roll(values, -1) != 0)
    if levels.is_word:  # bits that only join or only leave are a second source, and no slope
        bits, following = levels.bits, np.roll(levels.bits, -1)
        passing &= (bits & ~following > 0) & (following & ~bits > 0)
    if passing.mean() <= 0.2:
        return False
    # Short codes that lead straight to others are a few small numbers, and come singly.
    are_codes = levels.is_word and values[passing].max() < 256
    are_codes = are_codes and np.unique(values[passing]).size <= 16
    return not are_codes or bool((passing & np.roll(passing, 1)).mean() > 0.1)


def _at_rest(levels: _Levels, codes: Codes) -> _Levels:
    """Make zero of a level that is set from the start, and returns after each brief pulse."""
    values, lengths, rest = levels.values, levels.lengths, levels.values[0]
    resting = values == rest
    if not rest or resting.sum() < max(3, 0.4 * values.size):
        return levels
    if np.median(lengths[resting]) < 3 * np.median(lengths[~resting]):
        return levels
    if values.all():
        codes.stored = levels.steps()
    if levels.is_word and (levels.bits & int(rest) == rest).all():
        codes.notes.append(f"rests at {rest:g}, whose bits are left out of its codes.")
        return levels.holding(values - rest)
    codes.notes.append(f"rests at {rest:g}, so its markers are where it leaves that value.")
    return levels.holding(np.where(resting, 0, np.where(values == 0, rest, values)))


def _has_two_ports(levels: _Levels) -> bool:
    """Tell whether the low byte, or the rest, comes and goes while the other is held."""
    bits = levels.bits
    low, high = bits & 0xFF, bits & ~0xFF
    overlaps = any(
        ((np.diff(held) == 0) & (held[1:] > 0) & np.diff(other > 0)).any()
        for held, other in ((low, high), (high, low))
    )
    return overlaps and bool(np.mean(levels.holding(low).values == 0) > 0.25)


def _overlays(bits: Ints) -> int:
    """Count the codes that hold all the bits of the code before and of the code after."""
    before, both, after = bits[:-2], bits[1:-1], bits[2:]
    return int(((before > 0) & (after > 0) & ((before | after) & ~both == 0)).sum())
