"""The sampling rate and the gaps of a recording that stamps each sample with a time.

Stamps jitter, and wireless amplifiers deliver them in bursts, so a single step says little. The
rate comes from a line through them all, and a gap is a *lasting* shift against a steady clock.
"""

from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError
from evokelet.io.events.spans import spans_of
from evokelet.io.source import Clock

MOST_STRAY_S = 0.005
USUAL_RATES_HZ = (
    *(100, 125, 160, 200, 220, 250, 300, 400, 500, 600, 1000, 1200, 2000, 2500, 4000, 5000, 10000),
    *(2**k for k in range(7, 15)),
)


def timing(
    stamps_s: Floats, stated_hz: float | None, claimed_hz: float | None = None
) -> tuple[float, float, Clock]:
    """Return the rate to use, the rate measured, and the clock of the gapless segments.

    A `stated_hz` that the stamps contradict is an error; a `claimed_hz` gives way to them.
    """
    t = stamps_s - stamps_s[0]
    if t.size < 2 or not t[-1] > 0 or not np.isfinite(t).all():
        raise InputError(
            "its time stamps do not rise. Export it again in time order and with all their "
            "digits, or remove that column and set `sfreq_hz`."
        )
    edges = np.r_[0, find_gaps(t), t.size]
    spans = t[edges[1:] - 1] - t[edges[:-1]]
    rough_hz = float((t.size - spans.size) / spans.sum())
    wall = np.array([_line(t[start:stop], rough_hz) for start, stop in pairwise(edges)])
    measured = float(t.size / np.diff(wall).sum())
    if stated_hz and abs(measured / stated_hz - 1) > 0.05:
        raise InputError(
            f"the stated rate is {stated_hz:g} Hz but the time stamps give {measured:.1f} Hz. "
            "Correct `sfreq_hz` or the file's header; lost samples have this effect too."
        )
    is_borne_out = claimed_hz and abs(measured / claimed_hz - 1) < 0.01
    rate = stated_hz or (claimed_hz if is_borne_out else None) or nominal_rate(measured)
    if abs(measured / rate - 1) * t.size < 0.02:  # no more than the stamps' rounding
        measured = rate
    stored = np.column_stack([edges[:-1], edges[1:]]) / rate
    return rate, measured, Clock(wall, stored, float(stamps_s[0]))


def wandering(stamps_s: Floats, clock: Clock, sfreq_hz: float) -> list[str]:
    """Say so if the stamps stray for seconds on end from the steady clock that places markers."""
    block, worst_s = max(1, round(5 * sfreq_hz)), 0.0
    for wall, (start, stop) in zip(clock.wall_s, np.round(clock.stored_s * sfreq_hz), strict=True):
        own = stamps_s[int(start) : int(stop)] - clock.origin_s
        if own.size >= 4 * block:
            lag = own - np.linspace(wall[0], wall[1], own.size, endpoint=False)
            levels = lag[: lag.size // block * block].reshape(-1, block).mean(axis=1)
            worst_s = max(worst_s, float(np.abs(levels).max()))
    text = (
        f"Its time stamps stray from a steady clock by up to {1000 * worst_s:.0f} ms, as when "
        "samples are lost one by one. Markers may be off by as much, which blurs the averages. A "
        "trigger or photodiode channel, named as `marker_channel`, would not be."
    )
    return [text] * (worst_s > MOST_STRAY_S)


def nominal_rate(measured_hz: float) -> float:
    """Return the usual rate within 0.25% of the measured one, or else a whole one within 0.05%."""
    usual = min(USUAL_RATES_HZ, key=lambda hz: abs(hz - measured_hz))
    if abs(usual / measured_hz - 1) < 0.0025:
        return float(usual)
    whole = round(measured_hz)
    return float(whole) if abs(whole / measured_hz - 1) < 0.0005 else round(measured_hz, 3)


def find_gaps(t: Floats) -> Ints:
    """Return the first sample after each gap."""
    steps = np.diff(t)
    usual = np.median(steps)
    restarts = steps < -20 * usual  # as in epochs that each have their own time
    is_even = usual > 0 and steps[~restarts].min() > 0.55 * usual
    if is_even and np.mean(np.abs(steps / usual - 1) < 0.3) > 0.9:
        return np.flatnonzero((steps > 1.55 * usual) | restarts) + 1
    width = min(max(256, 4 * t.size // int(np.count_nonzero(steps))), max(t.size // 4, 1))
    period = np.median(t[width:] - t[:-width]) / width
    lag = t - period * np.arange(t.size)
    level = median_filter(lag, width | 1, mode="reflect")
    jitter = np.ptp(np.quantile(lag - level, [0.01, 0.99]))
    least = max(0.6 * period, jitter / 2)
    half, at = width // 2, np.arange(steps.size)
    shift = level[np.minimum(at + 1 + half, t.size - 1)] - level[np.maximum(at - half, 0)]
    shifted = np.abs(shift) > least
    jumps = np.abs(steps - period)
    gaps = set(np.flatnonzero(shifted & (jumps > 3 * jitter + least)))
    for start, stop in spans_of(shifted):
        largest = start + jumps[start:stop].argmax()
        if jumps[largest] > least and stop - start > half // 2:
            gaps.add(largest)
    return np.array([gap + 1 for gap in sorted(gaps)], int)


def _line(t: Floats, rate_hz: float) -> tuple[float, float]:
    """Return when a segment starts and stops, by a straight line through its stamps."""
    if t.size < 3:
        return float(t[0]), float(t[0] + t.size / rate_hz)
    slope, start = np.polyfit(np.arange(t.size), t, 1)
    return float(start), float(start + slope * t.size)
