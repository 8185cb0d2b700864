"""The samples that a wireless amplifier lost, as the jumps in its packet counter show them."""

import re

import numpy as np

from evokelet.core.arrays import Floats, Ints

COUNTER = re.compile(r"(sample|packet|package)(_?(index|number|num|counter|no|id))?|counter")
MOST_LOST = 5000
"""A longer jump is taken for a pause, and is not filled."""


def lost_samples(counter: Floats, stamps_s: Floats | None) -> tuple[Ints, Ints]:
    """Return how many samples are lost before each row, and the rows that follow a pause.

    The counter may wrap round, rise in any step, and hold its value for a packet of several rows.
    Nothing is concluded from a column that does not mostly count.
    """
    lost, none = np.zeros(counter.size, int), np.empty(0, int)
    if not (np.isfinite(counter) & (counter == np.round(counter))).all():
        return lost, none
    rows = np.flatnonzero(np.diff(counter)) + 1
    if rows.size < 10:
        return lost, none
    jumps, size = np.diff(counter)[rows - 1], _commonest(np.diff(rows))
    step = _commonest(jumps)
    if step <= 0 or np.mean(jumps == step) < 0.6 or np.mean(np.diff(rows) == size) < 0.9:
        return lost, none
    turn = _turn(step - jumps[jumps < 0], counter.max())
    packets = np.where(jumps < 0, jumps + turn, jumps) / step - 1
    missing = packets * size
    is_pause = (packets < 0) | (packets != np.round(packets)) | (missing > MOST_LOST)
    if stamps_s is not None:
        # The counter cannot tell how often it went round in a long silence.
        period_s = np.ptp(stamps_s) / (counter.size + missing[~is_pause].sum())
        reach = min(counter.size - 1, 250)
        period_s = min(period_s, np.median(stamps_s[reach:] - stamps_s[:-reach]) / reach)
        unexplained = np.diff(stamps_s)[rows - 1] / period_s - missing
        is_pause |= (missing > 0) & (unexplained > (turn / step * size or MOST_LOST) * 0.6)
    if missing[~is_pause].sum() > counter.size:
        is_pause = missing != 0
    lost[rows[~is_pause]] = missing[~is_pause]
    return lost, rows[is_pause]


def with_lost(rows: Floats, places: Ints) -> Floats:
    """Spread rows of samples over their true places, with straight lines across what was lost."""
    return np.array([np.interp(np.arange(places[-1] + 1), places, row) for row in rows])


def _commonest(values: Floats | Ints) -> float:
    found, counts = np.unique(values, return_counts=True)
    return float(found[counts.argmax()])


def _turn(falls: Floats, top: float) -> float:
    """Return the count at which the counter wraps round, or 0 if it only starts anew."""
    if falls.size and (falls == (usual := _commonest(falls))).sum() > 1 and usual >= top:
        return usual
    power = 2 ** np.ceil(np.log2(max(top, 1) + 1))
    return float(power) if power in (128, 256, 65536) and top > 0.9 * power else 0.0
