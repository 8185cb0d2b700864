"""Which rows of a log a recording's stimuli can have, by their codes and the times between them.

Nothing is scored, and no best fit is chosen. Every stimulus is taken to have a row, in order,
while a row may lack its stimulus. A stimulus's row is known if all such alignments agree on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Bools, Floats, Ints

JITTER_S = 0.04
"""By how much a log's interval may differ from the markers': two frames, and a sample."""

CLOCK_ERROR = 0.002


@dataclass(frozen=True)
class Comparison:
    """`fits` has, for each stimulus, whether each row's code is its own.

    `intervals_s` run from each stimulus to the next, and are infinite where unknown. `times_s` are
    the rows', ascending. Without them, `intervals_s` only tell where no trigger can be lost.
    """

    fits: Sequence[Bools]
    intervals_s: Floats
    times_s: Floats | None = None

    def part(self, start: int, stop: int) -> "Comparison":
        """Return it for some of the stimuli."""
        return Comparison(self.fits[start:stop], self.intervals_s[start : stop - 1], self.times_s)

    def mirrored(self) -> "Comparison":
        """Return it with time running backwards."""
        times_s = None if self.times_s is None else -self.times_s[::-1]
        return Comparison([own[::-1] for own in self.fits[::-1]], self.intervals_s[::-1], times_s)

    def with_pauses(self) -> "Comparison":
        """Return it with its long intervals unknown, since either clock may have stopped there."""
        intervals_s = np.where(pauses(self.intervals_s), np.inf, self.intervals_s)
        return Comparison(self.fits, intervals_s, self.times_s)


def pauses(intervals_s: Floats) -> Bools:
    """Tell which intervals are too long for a lost trigger or two."""
    known = intervals_s[np.isfinite(intervals_s)]
    return np.asarray(intervals_s > 3.5 * (np.median(known) if known.size else 0))


def too_short_for_a_loss(intervals_s: Floats) -> Bools:
    """Tell which intervals are well under twice the shortest, if most of them are."""
    are_short = intervals_s < 1.7 * intervals_s.min(initial=np.inf)
    return np.asarray(are_short & (are_short.mean() > 0.7 if are_short.size else False))


def ascending(times_s: Floats) -> Floats:
    """Return a log's times with each restart of its clock moved far beyond what came before."""
    return times_s + 1e7 * np.cumsum(np.diff(times_s, prepend=-np.inf) < 0)


def reached(pair: Comparison) -> list[Ints]:
    """Return the rows that each stimulus can have, given those before it, until one has none."""
    count, times_s = pair.fits[0].size, pair.times_s
    are_next = too_short_for_a_loss(pair.intervals_s)
    found: list[Ints] = []
    for k, fits in enumerate(pair.fits):
        if not k:
            rows: Ints = np.arange(count)
        elif times_s is not None and np.isfinite(step_s := pair.intervals_s[k - 1]):
            slack_s = min(JITTER_S, step_s / 4) + CLOCK_ERROR * step_s
            due_s = times_s[found[-1]] + step_s
            low, high = (np.searchsorted(times_s, due_s + x) for x in (-slack_s, slack_s))
            near = low[:, None] + np.arange((high - low).max())
            rows = np.unique(near[near < high[:, None]])
        elif are_next[k - 1]:
            rows = found[-1][found[-1] < count - 1] + 1
        else:
            rows = np.arange(found[-1][0] + 1, count)
        if not (rows := rows[fits[rows]]).size:
            break
        found.append(rows)
    return found


def aligned(pair: Comparison) -> Ints | None:
    """Return each stimulus's row, or −1 where it could have several; None if nothing fits."""
    if len(forward := reached(pair)) < len(pair.fits):
        return None
    if len(backward := reached(pair.mirrored())) < len(pair.fits):
        return None
    last = pair.fits[0].size - 1
    both = (np.intersect1d(a, last - b) for a, b in zip(forward, backward[::-1], strict=True))
    return np.array([rows[0] if rows.size == 1 else -1 for rows in both])


def partly_aligned(pair: Comparison) -> list[Ints]:
    """Return the alignments of a log that starts after a pause, or ends before the stimuli do.

    The part has to fill most of the log and not repeat itself, and its middle alone must fit in one
    place only: else the log's end, and not the evidence, would decide where it lies.
    """
    count, rows = len(pair.fits), pair.fits[0].size
    loose, parts = pair.with_pauses(), []
    for own in (pair, loose):
        forward, first = reached(own), count - len(reached(own.mirrored()))
        if forward and forward[-1][-1] == rows - 1:
            parts.append((own, 0, len(forward)))
        starts = np.flatnonzero(pauses(pair.intervals_s)) + 1
        parts += [(own, int(start), count) for start in starts[starts >= first][:1]]
    found: dict[bool, Ints] = {}
    for own, start, stop in (part for part in parts if part[2] - part[1] >= max(12, rows / 2)):
        if _repeats(own.part(start, stop)):
            continue
        edge = (stop - start) // 4
        whole, middle = (aligned(own.part(start + k, stop - k)) for k in (0, edge))
        if whole is not None and middle is not None and (middle >= 0).all():
            result = np.r_[np.full(start, -1), whole, np.full(count - stop, -1)]
            found.setdefault(start == 0, result)
    return list(found.values())


def _repeats(pair: Comparison, share: float = 0.9) -> bool:
    """Tell whether some shift leaves this share of the trials with their code and interval.

    With no times the log's codes tell, since lost triggers would hide the repeat.
    """
    if pair.times_s is None:
        codes = np.argmax(pair.fits, axis=0)
        steps_s = np.zeros(codes.size)
    else:
        codes = np.argmax(pair.fits, axis=1)
        steps_s = np.r_[np.minimum(pair.intervals_s, 1e6), np.nan]
    changed = (
        (codes[lag:] != codes[:-lag]) | (np.abs(steps_s[lag:] - steps_s[:-lag]) > 2 * JITTER_S)
        for lag in range(1, min(codes.size, codes.size // 4 + 2))
    )
    return any((~own).mean() >= share for own in changed)


def rests_on_order(pair: Comparison, rows: Ints) -> bool:
    """Tell whether a marker with no row could hide in an alignment, beside a row with no marker.

    It could if the stimuli repeat themselves, so that only the log's ends hold them in place. With
    no times it also could if the rows passed over are not just where the markers have holes.
    """
    count, edge = rows.size, min(rows.size // 4, 10)
    if pair.times_s is not None:
        middle = aligned(pair.with_pauses().part(edge, count - edge))
        return middle is not None and bool((middle < 0).mean() > 0.5)
    if _repeats(pair):
        return True
    if not too_short_for_a_loss(pair.intervals_s).any():
        return pair.fits[0].size > count
    return bool(_unfilled(pair, rows).any())


def hides_a_marker(pair: Comparison, rows: Ints) -> bool:
    """Tell whether, with no times, even a row for each stimulus vouches for nothing.

    So it is if a shift changes no code, or if a trigger seems lost though no row is passed over:
    then some marker has no row. Only a steady pace tells such a hole from a slow trial.
    """
    if pair.times_s is not None or not pair.intervals_s.size:
        return False
    low_s, high_s = np.quantile(np.minimum(pair.intervals_s, 1e6), [0.1, 0.9])
    is_telling = high_s < 1.2 * low_s or _repeats(pair)
    return _repeats(pair, 1) or bool(is_telling and _unfilled(pair, rows).any())


def _unfilled(pair: Comparison, rows: Ints) -> Bools:
    """Mark the holes among regular markers that are too long for the rows passed over."""
    if not (are_next := too_short_for_a_loss(pair.intervals_s)).any():
        return are_next
    room_s = (np.diff(rows) + 0.2 * (np.diff(rows) > 1)) * pair.intervals_s[are_next].max()
    is_known = (rows[:-1] >= 0) & (rows[1:] >= 0)
    return np.asarray(is_known & (pair.intervals_s > room_s) & ~pauses(pair.intervals_s))


def without_loose_ends(pair: Comparison, rows: Ints) -> Ints:
    """Take their rows from the stimuli next to a block of spare rows, such as practice.

    With no times the block could be a row longer, and one of those markers have no row.
    """
    kept, count = rows.copy(), rows.size
    steps = np.diff(np.r_[-1, rows, pair.fits[0].size])
    for edge in np.flatnonzero((steps > 1) & np.r_[True, pauses(pair.intervals_s), True]):
        for way, beside in ((1, range(edge, count)), (-1, range(edge - 1, -1, -1))):
            for k in beside:
                kept[k], other = -1, rows[k] + way
                if not (0 <= other < pair.fits[k].size and pair.fits[k][other]):
                    break
    return kept
