"""Apparent latency: the slope of a response's phase against its frequency."""

import math

import numpy as np
from scipy.special import bdtrc

from evokelet.analyses.tagging.series import FEWEST_RATES
from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Row
from evokelet.signal.tails import chi2_tail
from evokelet.stats.settings import ALPHA

SAME_HZ = 0.02
LEAST_FIT = 0.7
"""The mean cosine of the phases' distances from their line: about 45° each."""

RIVAL = 0.95
"""Another latency whose fit is such a share of the best one's is as good."""

_NO_LINE = "phase does not fall along a line; check `phase_deg`"
_TOO_FAR = "the rates with a response are too far apart to unwrap the phase"


def apparent_latency(
    hz: Floats, phase_deg: Floats, p: Floats, snr: Floats, longest_ms: float
) -> Row:
    """Fit a line to the phases of the rates with a response, or say why there is none.

    `snr` is of amplitudes. It sets a floor under the error, which few residuals can understate.
    """
    known = np.flatnonzero(np.isfinite(p + phase_deg))
    order = known[np.argsort(hz[known], kind="stable")]
    hz, turns, p, snr = hz[order], phase_deg[order] / 360, p[order], snr[order]
    is_found = np.asarray(ties.exceeds(ALPHA, p))
    row: Row = {"latency_ms": math.nan, "rates": _count(hz[is_found])}
    if row["rates"] < FEWEST_RATES:
        return row | {"note": f"fewer than {FEWEST_RATES} rates have a response"}
    if bdtrc((found := int(is_found.sum())) - 1, p.size, ALPHA) >= ALPHA:
        return row | {"note": f"chance could give a response at {found} of {p.size} rates"}
    if _respond_together(p[~is_found]):
        whole = _fit(hz, turns, snr, longest_ms / 1000)
        if "latency_ms" in whole:
            return whole
    return row | _fit(hz[is_found], turns[is_found], snr[is_found], longest_ms / 1000)


def _respond_together(p: Floats) -> bool:
    """Tell, by Fisher's method, whether the rates that were not detected singly hold a response.

    Their phases then narrow the error. The test is blind to phase, so it favours no slope.
    """
    uniform = ((p - ALPHA) / (1 - ALPHA)).clip(1e-12)
    return bool(p.size and ties.exceeds(ALPHA, chi2_tail(-2 * np.log(uniform).sum(), p.size)))


def _fit(hz: Floats, turns: Floats, snr: Floats, longest_s: float) -> Row:
    """Return the least-squares line's delay, or a note on why there is none."""
    guess_s, fit, has_rival = _best_delay(hz, turns, longest_s)
    near = _longest_chain(hz, guess_s)
    if has_rival or _count(hz[near]) < FEWEST_RATES:
        return {"note": _NO_LINE if fit < LEAST_FIT else _TOO_FAR}
    hz, turns, snr = hz[near], turns[near], snr[near]
    turned = np.exp(1j * math.tau * (turns + guess_s * hz))
    unwrapped = np.angle(turned * turned.mean().conj()) / math.tau - guess_s * hz
    centred = hz - hz.mean()
    weights = centred / (centred @ centred)
    slope = float(weights @ unwrapped)
    residuals = unwrapped - unwrapped.mean() - slope * centred
    if np.mean(np.cos(math.tau * residuals)) < LEAST_FIT or abs(slope + guess_s) * np.ptp(hz) > 0.5:
        return {"note": _NO_LINE}
    by_scatter = residuals @ residuals / (hz.size - 2) * (weights @ weights)
    if hz.size > FEWEST_RATES:  # by leaving each out, for a far rate that was detected by chance
        unbound = (1 - 1 / hz.size - weights * centred).clip(1e-6)
        by_scatter = max(by_scatter, np.sum((weights * residuals / unbound) ** 2))
    # Noise of mean amplitude 1 has an SD of √(2/π) across the response.
    by_noise = np.nansum((weights / snr / math.tau) ** 2) * 2 / math.pi
    return {
        "latency_ms": -1000 * slope,
        "latency_se_ms": 1000 * math.sqrt(max(by_scatter, by_noise)),
        "rates": _count(hz),
        "lowest_hz": hz[0],
        "highest_hz": hz[-1],
        "note": "phase rises with rate, as no delay makes it" * (slope > 0),
    }


def _count(hz: Floats) -> int:
    return int(np.sum(np.diff(hz, prepend=-np.inf) > SAME_HZ))


def _best_delay(hz: Floats, turns: Floats, longest_s: float) -> tuple[float, float, bool]:
    """Return the delay that lines the phases up best, its fit, and whether another does as well.

    Unwrapping from one rate to the next would slip wherever a rate is missing or noisy.
    """
    gaps = np.diff(hz)
    top_s = max(longest_s, 0.5 / float(np.median(gaps[gaps > SAME_HZ])))
    delays = np.linspace(0, top_s, math.ceil(40 * top_s * np.ptp(hz)) + 2)
    fits = np.abs(np.exp(1j * math.tau * (turns + np.outer(delays, hz))).mean(axis=1))
    best = ties.argmax(fits)
    is_rival = ties.crests(np.r_[0, fits, 0])[1:-1] & (fits > RIVAL * fits[best])
    is_rival &= (np.abs(delays - delays[best]) * np.ptp(hz) > 0.5) & (delays <= longest_s)
    return float(delays[best]), float(fits[best]), bool(is_rival.any())


def _longest_chain(hz: Floats, latency_s: float) -> Bools:
    """Mark the most frequencies in a row that lie less than 1/(2·latency) apart."""
    chains = np.r_[0, np.cumsum(ties.at_least(2 * latency_s * np.diff(hz), 1))]
    return np.asarray(chains == np.bincount(chains).argmax())
