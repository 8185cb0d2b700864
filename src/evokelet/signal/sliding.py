"""Whether a response holds through a train whose stimuli are not marked. Its phase slides where the
stated rate is not the true one, and it ends early where the stated length is not.

The rate found here is only reported. Measuring at a rate that was fitted to the response, and then
testing that response, would find one in noise.
"""

import math

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Complexes, Floats
from evokelet.signal.steady import Harmonics
from evokelet.signal.tails import chi2_tail, f_tail

FEWEST_SEGMENTS = 4
LARGEST_ERROR = 0.02
LEAST_TURN = 0.05
"""Cycles of the fundamental, over the train. A smaller slide costs under 1% of its amplitude."""

ALPHA = 0.001
GONE = 0.3
"""A share of the early amplitude. Adaptation leaves more."""


def true_rate(found: Harmonics) -> float | None:
    """Return the rate at which phase would stand still, if it is plainly not the one in use."""
    usable = np.isfinite(found.z).all(axis=(0, 1))
    z, hz, times = found.z[..., usable], found.frequency_hz[usable], found.since_s
    distinct, count = np.unique(np.round(times, 1)), times.size
    if count < FEWEST_SEGMENTS or distinct.size < 2 or not hz.size:
        return None
    rate_hz, span_s = found.frequency_hz[0], np.ptp(times) + np.diff(distinct).min()
    # Past half a cycle between segments, one rate passes for another.
    most = min(LARGEST_ERROR, 0.45 / np.median(np.diff(distinct)) / rate_hz)
    half = math.ceil(4 * most * span_s * hz[-1])
    errors = np.linspace(-most, most, 2 * half + 1)
    # The likelihood ratio, against its best over all the channels and rates that were tried.
    fit = _fit(z, hz, times, errors)
    gains = fit - fit[:, half, None]
    channel = ties.argmax(gains.max(axis=1))
    best = ties.argmax(gains[channel])
    tries = len(z) * max(1.0, 2 * most * span_s * hz[-1])
    is_plain = chi2_tail(gains[channel, best], hz.size) * tries < ALPHA
    finer = errors[best] + np.linspace(-1, 1, 41) * (errors[1] - errors[0])
    error = finer[ties.argmax(_fit(z[channel, None], hz, times, finer)[0])]
    matters = abs(error) * rate_hz * span_s > LEAST_TURN
    return float(rate_hz * (1 + error)) if is_plain and matters else None


def ends_at_s(found: Harmonics) -> float | None:
    """Return the time into the train from which the fundamental is plainly gone, if it is."""
    z, times = found.z[..., 0], np.round(found.since_s, 1)
    distinct, best, end_s = np.unique(times), 0.0, None
    if times.size < FEWEST_SEGMENTS or not np.isfinite(z).all():
        return None
    for cut_s in (distinct[1:] + distinct[:-1]) / 2:
        early, late = z[:, times < cut_s], z[:, times > cut_s]
        scatter = sum(part.shape[1] * part.var(axis=1) for part in (early, late)) + 1e-18
        variance = scatter / (times.size - 2) * (1 / early.shape[1] + 1 / late.shape[1])
        before, after = np.abs(early.mean(axis=1)), np.abs(late.mean(axis=1))
        t2 = np.where(after < GONE * before, (before - after) ** 2 / variance, 0).max()
        if t2 > best:
            best, end_s = float(t2), float(cut_s)
    return end_s if f_tail(best, 1, times.size - 2) * len(z) * distinct.size < ALPHA else None


def _fit(z: Complexes, hz: Floats, times_s: Floats, errors: Floats) -> Floats:
    """Return channels × errors of the rate: twice the log-likelihood of a steady phase."""
    count, fit = times_s.size, np.zeros((len(z), errors.size))
    for harmonic, frequency_hz in zip(np.moveaxis(z, -1, 0), hz, strict=True):
        total = np.sum(np.abs(harmonic) ** 2, axis=1, keepdims=True) + 1e-18
        turned = harmonic @ np.exp(-1j * math.tau * frequency_hz * np.outer(times_s, errors))
        fit -= 2 * (count - 1.5) * np.log(np.maximum(1 - np.abs(turned) ** 2 / count / total, 1e-9))
    return fit
