"""One channel of an average as it is measured: filtered, from its baseline, and in blocks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from evokelet.core import epochs, ties
from evokelet.core.arrays import Complexes, Floats, Ints
from evokelet.core.errors import InputError, Remedy
from evokelet.core.events.table import REPLICATE
from evokelet.core.evoked import Evoked
from evokelet.core.filters import band_pass, filtered
from evokelet.core.seeds import stream
from evokelet.core.signal import Signal
from evokelet.signal.peaks.picking import flank_ms
from evokelet.signal.peaks.replicates import from_replicates
from evokelet.signal.peaks.resampling import Blocks, Resampled, resampled
from evokelet.signal.peaks.settings import FAR_MS, PeakSettings
from evokelet.signal.snr import MAINS_HZ

BLOCKS = 20
SETTLED_HZ = 1.0
"""From here up, a high-pass settles within `epochs.surroundings`, and more changes nothing."""

STAND_IN_MS = (10.0, 20.0)
"""The baseline where there is none before the stimulus: past its artefact, before any response."""


@dataclass(frozen=True)
class Trace:
    """`whole` and its `replicates` start `before` samples before the stimulus.

    Those are two halves of the trials, or else a file's own. Then they are the `blocks` too, and
    `baseline` has the samples that each is measured from.

    The single `trials`, at the samples `starts`, and the independent `blocks` of them begin at the
    stimulus. `mains_uv` is the amplitude of each mains frequency that stood out.
    """

    whole: Floats
    before: int
    replicates: Floats | None
    trials: Floats
    starts: Ints
    blocks: Blocks
    mains_uv: dict[float, float]
    baseline: Ints | None = None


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
    are_replicates: bool


def is_ready_made(signal: Signal) -> bool:
    """Tell whether a subject's files are averages."""
    return all(run.form == "averages" for run in signal.runs)


def traces_of(
    signal: Signal, averages: Sequence[Evoked], settings: PeakSettings, reach: int
) -> Iterator[list[Trace]]:
    """Yield each channel's trace of each average. Trials end `reach` samples after the stimulus."""
    sfreq_hz, band_hz = signal.sfreq_hz, settings.band_for(is_ready_made(signal))
    baselines = [baseline_of(signal, average, settings) for average in averages]
    layouts = [
        _layout(signal, average, baseline, reach) if average.blocks_uv is None else None
        for average, baseline in zip(averages, baselines, strict=True)
    ]
    parts = [
        tuple(epochs.surroundings(signal.segments, a.used, a.length, sfreq_hz)) for a in averages
    ]
    if len(averages) > 1 and band_hz and band_hz[0] >= SETTLED_HZ:
        starts, length = np.concatenate([a.used for a in averages]), max(a.length for a in averages)
        parts = [tuple(epochs.surroundings(signal.segments, starts, length, sfreq_hz))] * len(parts)
    for k, x in enumerate(signal.data_uv):
        in_its_band = lru_cache(1)(partial(filtered, x, sfreq_hz, band_hz=band_hz))
        traces = (
            _from_epochs(in_its_band(own), average, layout)
            if layout
            else _from_pieces(average, k, sfreq_hz, band_hz, baseline, reach)
            for average, layout, baseline, own in zip(
                averages, layouts, baselines, parts, strict=True
            )
        )
        yield [_checked_for_mains(trace, sfreq_hz, bool(band_hz)) for trace in traces]


def baseline_of(signal: Signal, average: Evoked, settings: PeakSettings) -> Ints:
    """Return the baseline's samples, from the stimulus, as far as a typical epoch has them."""
    if (wanted := settings.baseline_for(is_ready_made(signal))) is None:
        return np.empty(0, int)
    per_ms, room = signal.sfreq_hz / 1000, average.before
    if average.blocks_uv is None:
        room = int(np.median(average.used - _segment_starts(signal, average.used)))
    if settings.baseline_ms == "auto" and room < STAND_IN_MS[0] * per_ms:
        wanted = STAND_IN_MS
    first, last = ties.nearest([max(wanted[0] * per_ms, -room), wanted[1] * per_ms])
    if settings.baseline_ms != "auto" and wanted[0] < 0 and max(map(abs, wanted)) <= 1:
        raise InputError(
            f"`baseline_ms` is [{wanted[0]:g}, {wanted[1]:g}]. Give it in ms, not in seconds."
        )
    if first > last or last >= average.length or first == last == 0 > wanted[0]:
        raise InputError(
            f"`baseline_ms` is [{wanted[0]:g}, {wanted[1]:g}], but the epochs run from "
            f"{-room / per_ms:z.0f} to {average.length / per_ms:.0f} ms."
        ).advising(Remedy("baseline_ms"), *[Remedy("before_s")] * (average.blocks_uv is not None))
    return np.arange(first, last + 1)


def _segment_starts(signal: Signal, starts: Ints) -> Ints:
    firsts = np.array([first for first, _ in signal.segments])
    return firsts[np.searchsorted(firsts, starts, side="right") - 1]


def blocks_in(starts: Ints, reach: int) -> list[Ints]:
    """Return the positions of the trials in each block. Blocks share no samples."""
    return [np.searchsorted(starts, b) for b in epochs.independent_blocks(starts, reach, BLOCKS)]


def _layout(signal: Signal, average: Evoked, baseline: Ints, reach: int) -> _Layout:
    starts, reach = average.used, min(reach, average.length)
    weights = [signal.trials_in(starts)]
    blocks: list[Ints] | None = None
    if signal.run_at(starts[0]).form != "averages":  # those are no trials
        weights += [weights[0] * np.isin(starts, h) for h in epochs.halves(starts, reach) or ()]
        blocks = blocks_in(starts, reach)
    # An epoch just after a gap has less of its baseline, or in its place the first sample.
    early, begins = starts[:, None] + baseline, _segment_starts(signal, starts)[:, None]
    is_there = (early >= begins) | (early[:, -1:] < begins)
    return _Layout(
        np.array([w / w.sum() for w in weights]),
        np.maximum(early, begins),
        is_there / is_there.sum(axis=1, keepdims=True),
        blocks,
        reach,
        blocks is None and starts.size > 1 and REPLICATE in signal.events,
    )


def _from_epochs(x: Floats, average: Evoked, layout: _Layout) -> Trace:
    before, blocks = average.before, layout.blocks or []
    levels = (x[layout.early] * layout.early_shares).sum(axis=1, keepdims=True)
    single = epochs.cut(x, average.used - before, before + average.length) - levels
    whole, *halves = layout.shares @ single
    trials = single[: 0 if layout.blocks is None else None, before : before + layout.reach].copy()
    means = trials
    if len(blocks) != len(trials):
        means = np.array([trials[b].mean(axis=0) for b in blocks]).reshape(-1, layout.reach)
    if layout.are_replicates:
        own = Blocks(single[:, before : before + layout.reach], layout.shares[0])
        baseline = layout.early[0] - average.used[0] + before
        return Trace(
            whole, before, single, trials, average.used[:0], own, {}, baseline[baseline >= 0]
        )
    sizes = np.array([block.size for block in blocks], float)
    replicates, starts = np.array(halves) if halves else None, average.used[: len(trials)]
    return Trace(whole, before, replicates, trials, starts, Blocks(means, sizes / sizes.sum()), {})


def _from_pieces(
    average: Evoked,
    k: int,
    sfreq_hz: float,
    band_hz: tuple[float, float] | None,
    baseline: Ints,
    reach: int,
) -> Trace:
    assert average.blocks_uv is not None
    before, blocks_uv = average.before, average.blocks_uv[:, k]
    if band_hz:
        blocks_uv = np.array([band_pass(x, sfreq_hz, band_hz) for x in blocks_uv])
    if baseline.size:
        blocks_uv = blocks_uv - blocks_uv[:, before + baseline].mean(axis=1, keepdims=True)
    blocks = Blocks(
        blocks_uv[:, before : before + reach], np.full(len(blocks_uv), 1 / len(blocks_uv))
    )
    return Trace(blocks_uv.mean(axis=0), before, None, blocks.means[:0], baseline[:0], blocks, {})


def _checked_for_mains(trace: Trace, sfreq_hz: float, is_filtered: bool) -> Trace:
    """Measure any mains noise, and take it off unless the average is to stay as it is."""
    whole, means, trials = trace.whole, trace.blocks.means, trace.trials
    mains_uv = {hz: size for hz in MAINS_HZ if (size := _locked_uv(whole, sfreq_hz, hz))}
    for hz in mains_uv if is_filtered else ():
        whole, means, trials = (_without(x, sfreq_hz, hz) for x in (whole, means, trials))
        if trace.baseline is not None and trace.replicates is not None:
            trace = replace(trace, replicates=_without(trace.replicates, sfreq_hz, hz))
    blocks = replace(trace.blocks, means=means)
    return replace(trace, whole=whole, blocks=blocks, trials=trials, mains_uv=mains_uv)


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


def reach_of(settings: PeakSettings, sfreq_hz: float) -> int:
    """Return how many samples after the stimulus a peak or its troughs may lie."""
    late_ms = max(one.late_ms for one in settings.components)
    reach_ms = max(
        one.window_ms[1] + max(late_ms + flank_ms(one), one.late_ms + FAR_MS)
        for one in settings.components
    )
    return math.ceil(reach_ms / 1000 * sfreq_hz) + 2


def resampled_trace(
    trace: Trace, terms: Sequence[Blocks], sfreq_hz: float, settings: PeakSettings, *names: str
) -> Resampled:
    """Return a trace from the stimulus on, with its resamples. `names` pick the random numbers."""
    after = trace.whole[trace.before :][: terms[0].means.shape[1]]
    count, rng = settings.bootstrap, stream(settings.seed, *names)
    if trace.baseline is not None and trace.replicates is not None:
        kept = slice(trace.before, trace.before + after.size)
        baseline = trace.baseline[trace.baseline < kept.stop]
        return from_replicates(trace.replicates, baseline, kept, sfreq_hz, count, rng)
    return resampled(after, terms, sfreq_hz, count, rng)
