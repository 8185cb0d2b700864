"""One channel of an average as it is measured: filtered, from its baseline, and in blocks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from evokelet.arrays import Complexes, Floats, Ints
from evokelet.evoked import epochs
from evokelet.evoked.averaging import Average
from evokelet.evoked.pooled import Pooled
from evokelet.evoked.snr import MAINS_HZ
from evokelet.fourier import band_pass

BASELINE_S = 0.05
BLOCKS = 20
SETTLED_HZ = 1.0
"""From here up, a high-pass settles within `epochs.surroundings`, and more changes nothing."""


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


@dataclass(frozen=True)
class _Layout:
    """What is the same for all channels of an average.

    `shares` has each epoch's weight in the whole, and then in each replicate. `early` are the
    samples of each epoch's baseline, and `early_shares` their weights.
    """

    shares: Floats
    early: Ints
    early_shares: Floats
    blocks: list[Ints] | None
    reach: int


def traces_of(
    pooled: Pooled, averages: Sequence[Average], band_hz: tuple[float, float], reach: int
) -> Iterator[list[Trace]]:
    """Yield each channel's trace of each average. Trials end `reach` samples after the stimulus."""
    sfreq_hz = pooled.sfreq_hz
    layouts = [_layout(pooled, a, reach) if a.pieces is None else None for a in averages]
    parts = [
        tuple(epochs.surroundings(pooled.segments, a.used, a.length, sfreq_hz)) for a in averages
    ]
    if len(averages) > 1 and band_hz[0] >= SETTLED_HZ:
        starts, length = np.concatenate([a.used for a in averages]), max(a.length for a in averages)
        parts = [tuple(epochs.surroundings(pooled.segments, starts, length, sfreq_hz))] * len(parts)
    for k, x in enumerate(pooled.data_uv):
        filtered = lru_cache(1)(partial(epochs.filtered, x, sfreq_hz, band_hz=band_hz))
        traces = (
            _from_epochs(filtered(own), average, layout)
            if layout
            else _from_pieces(average, k, sfreq_hz, band_hz, reach)
            for average, layout, own in zip(averages, layouts, parts, strict=True)
        )
        yield [_without_mains(trace, sfreq_hz) for trace in traces]


def _layout(pooled: Pooled, average: Average, reach: int) -> _Layout:
    starts, reach = average.used, min(reach, average.length)
    weights = [pooled.trials_in(starts)]
    blocks: list[Ints] | None = None
    if pooled.run_at(starts[0]).form != "averages":  # those are no trials
        weights += [weights[0] * np.isin(starts, h) for h in epochs.halves(starts, reach) or ()]
        blocks = [
            np.searchsorted(starts, b) for b in epochs.independent_blocks(starts, reach, BLOCKS)
        ]
    # A baseline is the 50 ms before an epoch, or as much of it as was recorded.
    firsts = np.array([first for first, _ in pooled.segments])
    begins = firsts[np.searchsorted(firsts, starts, side="right") - 1, None]
    early = starts[:, None] - np.arange(round(BASELINE_S * pooled.sfreq_hz) + 1)
    is_there = early >= begins
    return _Layout(
        np.array([w / w.sum() for w in weights]),
        np.maximum(early, begins),
        is_there / is_there.sum(axis=1, keepdims=True),
        blocks,
        reach,
    )


def _from_epochs(x: Floats, average: Average, layout: _Layout) -> Trace:
    before, blocks = average.before, layout.blocks or []
    levels = (x[layout.early] * layout.early_shares).sum(axis=1, keepdims=True)
    single = epochs.cut(x, average.used - before, before + average.length) - levels
    whole, *halves = layout.shares @ single
    trials = single[: 0 if layout.blocks is None else None, before : before + layout.reach].copy()
    means = trials
    if len(blocks) != len(trials):
        means = np.array([trials[b].mean(axis=0) for b in blocks]).reshape(-1, layout.reach)
    sizes = np.array([block.size for block in blocks], float)
    return Trace(whole, before, np.array(halves) if halves else None, trials, means, sizes, {})


def _from_pieces(
    average: Average, k: int, sfreq_hz: float, band_hz: tuple[float, float], reach: int
) -> Trace:
    assert average.pieces is not None
    before = average.before
    pieces = np.array([band_pass(x, sfreq_hz, band_hz) for x in average.pieces[:, k]])
    # With no time before its stimulus, a deconvolved response's first 20 ms stand in.
    first = max(0, before - round(BASELINE_S * sfreq_hz))
    pieces -= pieces[:, first : before + 1 if before else round(0.02 * sfreq_hz) + 1].mean(
        axis=1, keepdims=True
    )
    means = pieces[:, before : before + reach]
    return Trace(pieces.mean(axis=0), before, None, means[:0], means, np.ones(len(means)), {})


def _without_mains(trace: Trace, sfreq_hz: float) -> Trace:
    whole, means, trials = trace.whole, trace.means, trace.trials
    mains_uv = {hz: size for hz in MAINS_HZ if (size := _locked_uv(whole, sfreq_hz, hz))}
    for hz in mains_uv:
        whole, means, trials = (_without(x, sfreq_hz, hz) for x in (whole, means, trials))
    return replace(trace, whole=whole, means=means, trials=trials, mains_uv=mains_uv)


def _locked_uv(trace: Floats, sfreq_hz: float, line_hz: float) -> float:
    """Return an average's amplitude at a mains frequency, or 0 unless it stands far out."""
    if (waves := _waves_near(line_hz / sfreq_hz, trace.size)) is None:
        return 0.0
    line, *others = np.abs(waves @ (trace - trace.mean(dtype=float)))
    return float(line) if line > max(3 * np.median(others), 1e-3) else 0.0


@lru_cache(maxsize=16)
def _waves_near(cycles_a_sample: float, samples: int) -> Complexes | None:
    """Return what gives the amplitudes at a frequency and at six neighbours, if all of them fit."""
    cycles = cycles_a_sample + np.r_[0, -4:-1, 2:5] / samples
    if cycles.max() >= 0.5 or cycles.min() <= 0:
        return None
    return np.asarray(np.exp(-1j * math.tau * np.outer(cycles, np.arange(samples))) * 2 / samples)


def _without(x: Floats, sfreq_hz: float, hz: float) -> Floats:
    """Take a steady sinusoid off the last axis."""
    angles = math.tau * hz / sfreq_hz * np.arange(x.shape[-1])
    waves = np.linalg.qr(np.c_[np.cos(angles), np.sin(angles)])[0]
    return np.asarray(x - x @ waves @ waves.T)
