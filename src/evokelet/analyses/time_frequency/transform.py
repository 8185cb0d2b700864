"""From one channel's trials to power and phase consistency, as frequencies × times."""

import math

import numpy as np
from mne.time_frequency import tfr_array_morlet

from evokelet.core import ties
from evokelet.core.arrays import Bools, Complexes, Floats

TOGETHER = 24
"""Trials go to MNE in rows of up to so many, since long FFTs are faster than many short ones."""
REACH = 5
"""MNE's wavelets end at so many SDs of their envelope."""


def aligned(trials_uv: Floats, late: Floats) -> Floats:
    """Move each trial earlier by a fraction of a sample, so that its stimulus falls on one.

    Rounding would be a jitter, which turns part of the evoked response into induced power.
    """
    if np.abs(late).max() < 1e-3:
        return trials_uv
    length = trials_uv.shape[1]
    turns = np.exp(1j * math.tau * np.outer(late, np.fft.rfftfreq(length)))
    return np.fft.irfft(np.fft.rfft(trials_uv) * turns, length)


def coefficients(
    trials_uv: Floats, sfreq_hz: float, frequencies_hz: Floats, cycles: Floats, pad: int, step: int
) -> Complexes:
    """Return trials × frequencies × times: at every `step` samples, less `pad` at each end."""
    count, length = trials_uv.shape
    reach = math.ceil(REACH * sfreq_hz * np.max(cycles / frequencies_hz) / math.tau)
    # Zeros keep each trial's wavelets off the next, and put its first time on MNE's grid.
    lead = -pad % step
    width = step * math.ceil((lead + length + max(reach - pad, 0)) / step)
    together = math.ceil(count / math.ceil(count / TOGETHER))
    rows = np.zeros((together * math.ceil(count / together), width))
    rows[:count, lead : lead + length] = trials_uv - trials_uv.mean(axis=1, keepdims=True)
    joined = rows.reshape(-1, 1, together * width)
    found = tfr_array_morlet(
        joined, sfreq_hz, frequencies_hz, cycles, zero_mean=True, decim=step, verbose="error"
    )
    found = found.reshape(len(joined), frequencies_hz.size, together, -1).swapaxes(1, 2)
    first, times = (lead + pad) // step, (length - 2 * pad - 1) // step + 1
    return np.asarray(found[..., first : first + times].reshape(len(rows), -1, times)[:count])


def measures(z: Complexes, in_baseline: Bools) -> dict[str, Floats]:
    """Return the maps of trials × frequencies × times; NaN where there is no signal.

    At random phases `ppc` is skewed, and spreads more in fewer trials, which misleads a test.
    `ppc_halves` has only the pairs across two halves: the same mean, and there no skew.
    """
    n, power, rest = len(z), _squared(z), _squared(z - z.mean(axis=0))
    with np.errstate(divide="ignore", invalid="ignore"):
        phases = z * power**-0.5
        total, induced = _decibels(power, in_baseline, n), _decibels(rest, in_baseline, n - 1)
    induced[rest.sum(axis=0) <= ties.TOLERANCE**2 * power.sum(axis=0)] = np.nan  # all are alike
    itc, is_first = np.abs(phases.mean(axis=0)), (np.arange(n) + 1) % 4 < 2  # as in ABBA
    across = phases[is_first].mean(axis=0) * phases[~is_first].mean(axis=0).conj()
    maps = {"total_db": total, "induced_db": induced, "itc": itc, "ppc": (n * itc**2 - 1) / (n - 1)}
    maps["ppc_halves"] = across.real
    return {name: np.where(np.isfinite(x), x, np.nan) for name, x in maps.items()}


def _squared(z: Complexes) -> Floats:
    return np.asarray(z.real**2 + z.imag**2)


def _decibels(power: Floats, in_baseline: Bools, free: int) -> Floats:
    baseline = power[..., in_baseline].mean(axis=-1, keepdims=True)
    return np.asarray(10 / math.log(10) * (_log_mean(power, free) - _log_mean(baseline, free)))


def _log_mean(power: Floats, free: int) -> Floats:
    """Return the log of the mean over trials, of which `free` are independent.

    A noisy mean's log is too low by half its squared relative error, which is added back. The
    baseline is the steadier, so without that a ratio would fall as trials get fewer.
    """
    mean = power.mean(axis=0)
    return np.asarray(np.log(mean) + power.var(axis=0, ddof=1) / (2 * free * mean**2))
