"""How tags' periods fit into each other, and into a span of time."""

import math
from collections.abc import Sequence

WHOLE = 0.02
"""Cycles. A count this near a whole number is one."""

ODDBALL_FROM = 4
"""A tag that is another's half or third is more likely a second stimulus than an oddball."""


def divides(slow_hz: float, fast_hz: float) -> int:
    """Return the whole ratio of two tags, give or take rounding; or 0 if it is not whole."""
    ratio = fast_hz / slow_hz
    return round(ratio) if math.isclose(ratio, round(ratio), rel_tol=1e-4) else 0


def is_oddball(slow_hz: float, fast_hz: float) -> bool:
    """Tell whether one tag is every nth stimulus of another."""
    return divides(slow_hz, fast_hz) >= ODDBALL_FROM


def is_whole(tags_hz: Sequence[float], seconds: float) -> bool:
    """Tell whether a time holds whole cycles of every tag."""
    return all(abs(math.remainder(seconds * hz, 1)) < WHOLE for hz in tags_hz)


def whole_cycles_s(tags_hz: Sequence[float], room_s: float, least_share: float = 0.75) -> float:
    """Return the longest time within `room_s` that holds whole cycles of every tag.

    If that would be less than `least_share` of the room, it holds whole cycles of the slowest.
    """
    slowest = min(tags_hz)
    most = math.floor(room_s * slowest + 1e-6)
    for count in range(most, math.ceil(least_share * most) - 1, -1):
        if is_whole(tags_hz, count / slowest):
            return count / slowest
    return max(most, 0) / slowest
