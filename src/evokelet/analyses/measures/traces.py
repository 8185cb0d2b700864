"""One channel of an average as it is measured: filtered, from its baseline, and in blocks."""

import math
from dataclasses import dataclass

import numpy as np

from evokelet.arrays import Floats, Ints
from evokelet.evoked import epochs
from evokelet.evoked.averaging import Average
from evokelet.evoked.pooled import Pooled
from evokelet.evoked.snr import MAINS_HZ
from evokelet.evoked.steady import fourier_components
from evokelet.fourier import band_pass

BASELINE_S = 0.05
BLOCKS = 20


@dataclass(frozen=True)
class Trace:
    """`whole` and its two `replicates` start `before` samples before the stimulus.

    The single `trials`, and the `means` of independent blocks of them, start at the stimulus.
    `mains_uv` is what was taken off at each mains frequency.
    """

    whole: Floats
    before: int
    replicates: Floats | None
    trials: Floats
    means: Floats
    sizes: Floats
    mains_uv: dict[float, float]


def trace_of(
    pooled: Pooled, average: Average, k: int, band_hz: tuple[float, float], reach: int
) -> Trace:
    """Return channel `k`. Trials and blocks are cut `reach` samples after the stimulus."""
    sfreq_hz, before = pooled.sfreq_hz, average.before
    if average.pieces is None:
        whole, replicates, trials, blocks = _from_epochs(pooled, average, k, band_hz, reach)
        means = np.array([trials[block].mean(axis=0) for block in blocks]).reshape(-1, reach)
        sizes = np.array([block.size for block in blocks], float)
    else:
        pieces = np.array([band_pass(x, sfreq_hz, band_hz) for x in average.pieces[:, k]])
        # With no time before its stimulus, a deconvolved response's first 20 ms stand in.
        first = max(0, before - round(BASELINE_S * sfreq_hz))
        pieces -= pieces[:, first : before + 1 if before else round(0.02 * sfreq_hz) + 1].mean(
            axis=1, keepdims=True
        )
        whole, means, sizes = (
            pieces.mean(axis=0),
            pieces[:, before : before + reach],
            np.ones(len(pieces)),
        )
        replicates, trials = None, means[:0]
    mains_uv = {hz: size for hz in MAINS_HZ if (size := _locked_uv(whole, sfreq_hz, hz))}
    for hz in mains_uv:
        whole, means, trials = (_without(x, sfreq_hz, hz) for x in (whole, means, trials))
    return Trace(whole, before, replicates, trials, means, sizes, mains_uv)


def _from_epochs(
    pooled: Pooled, average: Average, k: int, band_hz: tuple[float, float], reach: int
) -> tuple[Floats, Floats | None, Floats, list[Ints]]:
    starts, before, sfreq_hz = average.used, average.before, pooled.sfreq_hz
    parts = epochs.surroundings(pooled.segments, starts, average.length, sfreq_hz)
    x = epochs.filtered(pooled.data_uv[k], sfreq_hz, parts, band_hz)
    levels, weights = _baselines(pooled, x, starts), pooled.trials_in(starts)

    def mean(some: Ints) -> Floats:
        total = epochs.mean_epoch(x, starts[some] - before, before + average.length, weights[some])
        return np.asarray(total - np.average(levels[some], weights=weights[some]))

    whole = mean(np.arange(starts.size))
    if pooled.run_at(starts[0]).form == "averages":  # these are no trials
        return whole, None, np.empty((0, reach)), []
    halves = epochs.halves(starts, reach)
    replicates = np.array([mean(np.searchsorted(starts, h)) for h in halves]) if halves else None
    blocks: list[Ints] = [
        np.searchsorted(starts, b) for b in epochs.independent_blocks(starts, reach, BLOCKS)
    ]
    return whole, replicates, epochs.cut(x, starts, reach) - levels[:, None], blocks


def _baselines(pooled: Pooled, x: Floats, starts: Ints) -> Floats:
    """Return the mean of the 50 ms before each epoch, or of as much of it as was recorded."""
    firsts = np.array([first for first, _ in pooled.segments])
    begins = firsts[np.searchsorted(firsts, starts, side="right") - 1]
    begins = np.maximum(begins, starts - round(BASELINE_S * pooled.sfreq_hz))
    return np.array([x[a : b + 1].mean(dtype=float) for a, b in zip(begins, starts, strict=True)])


def _locked_uv(trace: Floats, sfreq_hz: float, line_hz: float) -> float:
    """Return an average's amplitude at a mains frequency, or 0 unless it stands far out."""
    hz = line_hz + np.r_[0, -4:-1, 2:5] * sfreq_hz / trace.size
    if hz.max() >= sfreq_hz / 2 or hz.min() <= 0:
        return 0.0
    line, *others = np.abs(fourier_components(trace, sfreq_hz, hz))
    return float(line) if line > max(3 * np.median(others), 1e-3) else 0.0


def _without(x: Floats, sfreq_hz: float, hz: float) -> Floats:
    """Take a steady sinusoid off the last axis."""
    angles = math.tau * hz / sfreq_hz * np.arange(x.shape[-1])
    waves = np.linalg.qr(np.c_[np.cos(angles), np.sin(angles)])[0]
    return np.asarray(x - x @ waves @ waves.T)
