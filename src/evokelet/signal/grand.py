"""Subjects' averages on one time axis and one list of channels."""

from collections.abc import Sequence

import numpy as np

from evokelet.core.arrays import Floats

Course = tuple[Sequence[str], Floats, Floats]
"""An average's channels, its times in seconds, and channels × samples."""


def stacked(courses: Sequence[Course]) -> tuple[list[str], Floats, Floats]:
    """Return the channels, the times, and averages × channels × samples; NaN for a missing channel.

    The times are those of the fastest average, as far as all of them reach.
    """
    channels = list(dict.fromkeys(name for names, _, _ in courses for name in names))
    times = min((t for _, t, _ in courses), key=lambda t: round(t[1] - t[0], 12))
    first, last = max(t[0] for _, t, _ in courses), min(t[-1] for _, t, _ in courses)
    times = times[(times >= first - 1e-9) & (times <= last + 1e-9)]
    stack = np.full((len(courses), len(channels), times.size), np.nan)
    for layer, (names, own, data) in zip(stack, courses, strict=True):
        for name, x in zip(names, data, strict=True):
            layer[channels.index(name)] = np.interp(times, own, x)
    return channels, times, stack
