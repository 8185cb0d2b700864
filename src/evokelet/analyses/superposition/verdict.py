"""Whether measured harmonics are the predicted ones, as they are or at another gain and delay.

A harmonic's misfit is its squared error over that error's variance. The variance is estimated, so
each misfit is taken from its F distribution, with Welch's degrees of freedom, to the χ²(2) of the
same tail. With many trials that changes nothing; with few it keeps the tests' level.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from evokelet.analyses.superposition import terms
from evokelet.core import ties
from evokelet.core.arrays import Complexes, Floats, Ints, Row
from evokelet.signal.tails import chi2_tail
from evokelet.stats.settings import ALPHA

EXACT_TO = 0.01
"""Sampling and filters err by up to this share of the largest harmonic, however low the noise."""

INTERVAL = 1.959964
LOG_GAINS = np.linspace(-1, 1, 29) * math.log(128)
TURNS = np.linspace(-0.5, 0.5, 97)
"""The gains and the delays, in periods, that are searched first."""

Misfit = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class HarmonicMeans:
    """Each harmonic's complex mean, the variance of its real part, and the degrees of freedom."""

    mean: Complexes
    variance: Floats
    free: int

    @classmethod
    def of(cls, z: Complexes, like: "HarmonicMeans | None" = None) -> Self:
        """Take trials × harmonics. They are exact to a share of their own size, or of another's."""
        mean, free = z.mean(axis=0), 2 * (len(z) - 1)
        floor = EXACT_TO * np.abs(like.mean if like else mean).max() + 1e-9
        return cls(mean, np.sum(np.abs(z - mean) ** 2, axis=0) / (free * len(z)) + floor**2, free)

    @property
    def evidence(self) -> Floats:
        """Each harmonic's χ²(2) against no response."""
        return np.asarray(self.free * np.log1p(np.abs(self.mean) ** 2 / self.variance / self.free))

    def stands_out(self, alpha: float = ALPHA) -> bool:
        """Tell whether the harmonics together are more than noise."""
        return chi2_tail(self.evidence.sum(), self.mean.size) < alpha


def misfit(
    z: HarmonicMeans, p: HarmonicMeans, orders: Ints, log_gains: Floats, turns: Floats
) -> Floats:
    """Return gains × delays of χ², summed over the harmonics."""
    gains = np.exp(log_gains)[:, None, None]
    own, theirs = z.variance[:, None], gains**2 * p.variance[:, None]
    free = (own + theirs) ** 2 / (own**2 / z.free + theirs**2 / p.free)
    turned = (z.mean.conj() * p.mean)[:, None] * np.exp(-1j * math.tau * np.outer(orders, turns))
    sizes = np.abs(z.mean[:, None]) ** 2 + gains**2 * np.abs(p.mean[:, None]) ** 2
    errors = np.maximum(sizes - 2 * gains * turned.real, 0)
    return np.asarray(np.sum(free * np.log1p(errors / ((own + theirs) * free)), axis=1))


def verdict(z: HarmonicMeans, p: HarmonicMeans, orders: Ints, rate_hz: float) -> Row:
    """Return the tests of measured `z` against predicted `p`, at these harmonics of a rate."""
    at, count = partial(misfit, z, p, orders), orders.size
    p_sum = chi2_tail(at(np.zeros(1), np.zeros(1)).item(), count)
    log_gain, turn, least = _best(at)
    p_shape = chi2_tail(least, count - 1) if count > 1 else math.nan
    row: Row = {"harmonics": count, "p_sum": p_sum, "p_shape": p_shape}
    plain = "It is not the plain sum. " * (p_sum < ALPHA)

    if lost := [name for name, one in (("SSVEP", z), ("VEP's sum", p)) if not one.stands_out()]:
        why = f"{plain}Noise hides the {' and the '.join(lost)}."
        return row | {"outcome": terms.NOISY, "note": why}
    gains, turns = _intervals(at, log_gain, turn, least)
    row |= {"gain": math.exp(log_gain), "gain_low": gains[0], "gain_high": gains[1]}
    delays_ms = 1000 / rate_hz * np.array([turn, *turns])
    row |= dict(zip(("delay_ms", "delay_low_ms", "delay_high_ms"), delays_ms, strict=True))

    if p_sum < ALPHA and p_shape < ALPHA:
        return row | {"outcome": terms.NO_SUM, "note": ""}
    if p_sum < ALPHA:
        # One harmonic alone fits some gain and delay, whatever made it. So the sum must fit better
        # than a sinusoid does, by as much as a second harmonic that stood out would give.
        as_sinusoid = z.evidence.sum() - z.evidence.max()
        if chi2_tail(max(as_sinusoid - least, 0), 1) < ALPHA:
            return row | {"outcome": terms.SHIFTED, "note": ""}
        why = f"{plain}A sinusoid fits as well: the SSVEP needs two harmonics above the noise."
    elif p_shape < ALPHA:
        why = "The plain sum passes its test, but the shape fails its own."
    elif (
        1 / terms.GAIN_WITHIN < gains[0] < gains[1] < terms.GAIN_WITHIN
        and max(map(abs, turns)) < terms.DELAY_WITHIN
    ):
        return row | {"outcome": terms.SUM, "note": ""}
    else:
        why = "It may be a sum, but the intervals of its gain or delay are wide."
    return row | {"outcome": terms.NOISY, "note": why}


def _best(at: Misfit) -> tuple[float, float, float]:
    """Return the log gain and the delay that fit best, and their misfit, by ever finer grids."""
    log_gains, turns = LOG_GAINS, TURNS[1:]
    for _ in range(6):
        values = at(log_gains, turns)
        row, column = np.unravel_index(ties.argmin(values.ravel()), values.shape)
        log_gain, turn, round_it = log_gains[row], turns[column], np.linspace(-1.5, 1.5, 13)
        log_gains = log_gain + round_it * (log_gains[1] - log_gains[0])
        turns = turn + round_it * (turns[1] - turns[0])
    return float(log_gain), float(0.5 - (0.5 - turn) % 1), float(values[row, column])


def _intervals(
    at: Misfit, log_gain: float, turn: float, least: float
) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return the 95% profile-likelihood intervals of the gain and of the delay, in periods.

    Each spans all that fits, so one that is wide may hold two separate spans.
    """
    near = np.geomspace(0.002, 1, 22)
    near = np.r_[-near[::-1], 0, near]
    log_gains = log_gain + LOG_GAINS[-1] * near
    turns = turn + np.sort(np.r_[0.06 * near, TURNS[np.abs(TURNS) > 0.06]])
    roots = np.sqrt(np.maximum(at(log_gains, turns) - least, 0))
    low, high = _ends(log_gains, roots.min(axis=1))
    early, late = _ends(turns, roots.min(axis=0))
    return (math.exp(low), math.exp(high)), (max(early, turn - 0.5), min(late, turn + 0.5))


def _ends(values: Floats, roots: Floats) -> tuple[float, float]:
    """Return where a profile's root first and last crosses the limit; infinite if it does not."""
    inside = np.flatnonzero(roots < INTERVAL)

    def crossing(k: int, step: int) -> float:
        if not 0 <= k + step < values.size:
            return step * math.inf
        return float(np.interp(INTERVAL, roots[[k, k + step]], values[[k, k + step]]))

    return crossing(inside[0], -1), crossing(inside[-1], 1)
