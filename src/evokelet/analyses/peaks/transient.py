"""The peaks of one transient condition, or of a difference of two."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from evokelet.analyses.peaks import cautions
from evokelet.analyses.peaks.noise import with_more_noise
from evokelet.core.arrays import Floats, Row
from evokelet.core.evoked import Evoked
from evokelet.core.labels import mirror_pairs, shown_channel, singled_out
from evokelet.core.quality import QualityCheck
from evokelet.core.signal import Signal
from evokelet.signal.peaks.measuring import measure_peaks, window_mean
from evokelet.signal.peaks.picking import Picks, Window
from evokelet.signal.peaks.resampling import Blocks
from evokelet.signal.peaks.settings import PeakSettings
from evokelet.signal.peaks.traces import (
    Trace,
    baseline_of,
    blocks_in,
    is_ready_made,
    reach_of,
    resampled_trace,
    traces_of,
)


@dataclass
class Transient:
    """Rows of peaks and of their `noise`, by channel and component.

    Each channel also has its trace, and the peaks of its bootstrap averages.
    """

    rows: list[Row] = field(default_factory=list)
    noise: list[Row] = field(default_factory=list)
    checks: list[QualityCheck] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    replicas: list[Picks] = field(default_factory=list)


def transients(
    signal: Signal, averages: Mapping[str, Evoked], settings: PeakSettings
) -> dict[str, Transient]:
    """Measure several conditions, by name. A channel is filtered once for all of them."""
    found, sfreq_hz = {name: Transient() for name in averages}, signal.sfreq_hz
    reach = reach_of(settings, sfreq_hz)
    traces = traces_of(signal, list(averages.values()), settings, reach)
    for channel, own in zip(signal.channels, traces, strict=True):
        for name, trace in zip(averages, own, strict=True):
            _add(found[name], signal, channel, trace, [trace.blocks], settings, name)
    is_filtered = bool(settings.band_for(is_ready_made(signal)))
    is_continuous = any(run.form == "continuous" for run in signal.runs)
    for name, one in found.items():
        is_short = not is_continuous and one.traces[0].whole.size < cautions.NOTCH_S * sfreq_hz
        one.checks += cautions.locked_mains(one.traces, signal.channels, is_filtered, is_short)
        epoch_ms = 1000 * averages[name].length / sfreq_hz
        one.checks += cautions.cut_windows(epoch_ms, settings, is_continuous)
        baseline = baseline_of(signal, averages[name], settings)
        one.checks += cautions.cut_baseline(1000 * baseline / sfreq_hz, settings)
    return found


def transient_difference(
    signal: Signal, terms: Sequence[Transient], settings: PeakSettings
) -> Transient:
    """Measure the peaks of one condition minus another."""
    found = Transient()
    for channel, one, other in zip(signal.channels, *(t.traces for t in terms), strict=True):
        before = min(one.before, other.before)
        length = min(one.whole.size - one.before, other.whole.size - other.before)
        first, second = (t.whole[t.before - before : t.before + length] for t in (one, other))
        trace = replace(
            one, whole=first - second, before=before, replicates=None, trials=one.trials[:0]
        )
        if (two := _paired_replicates(one, other, before, length)) is not None:
            assert one.baseline is not None
            baseline = one.baseline - one.before + before
            trace = replace(trace, replicates=two, baseline=baseline[baseline >= 0])
        _add(found, signal, channel, trace, _independent(one, other), settings, "difference")
    return found


def _paired_replicates(one: Trace, other: Trace, before: int, length: int) -> Floats | None:
    """Return a difference's replicates, if the files gave both of its terms as many."""
    own = [
        t.replicates[:, t.before - before : t.before + length]
        for t in (one, other)
        if t.baseline is not None and t.replicates is not None
    ]
    return own[0] - own[1] if len(own) == 2 and len(own[0]) == len(own[1]) else None


def _independent(one: Trace, other: Trace) -> list[Blocks]:
    """Return a difference's two terms, with no trial in both.

    A trial of both conditions goes with the one in which it weighs more, at the weight that is
    left. So `left − all` has the terms of `left − right`.
    """
    reach = min(t.blocks.means.shape[1] for t in (one, other))
    starts, firsts = np.unique(np.r_[one.starts, other.starts], return_index=True)
    if starts.size == one.starts.size + other.starts.size:
        pairs = ((one.blocks, 1), (other.blocks, -1))
        return [Blocks(b.means[:, :reach], sign * b.weights) for b, sign in pairs]
    trials = np.vstack([one.trials[:, :reach], other.trials[:, :reach]])[firsts]
    plus, minus = (np.isin(starts, t.starts) / t.starts.size for t in (one, other))
    terms = []
    for own in (plus > minus, plus < minus):
        x, weights = trials[own], (plus - minus)[own]
        blocks = blocks_in(starts[own], reach) if own.any() else []
        means = np.reshape([np.average(x[b], 0, weights[b]) for b in blocks], (-1, reach))
        sums = np.array([weights[b].sum() for b in blocks])
        terms.append(Blocks(means, sums * (weights.sum() / (sums.sum() or 1))))
    return terms


def _add(
    found: Transient,
    signal: Signal,
    channel: str,
    trace: Trace,
    terms: Sequence[Blocks],
    settings: PeakSettings,
    name: str,
) -> None:
    before, components = trace.whole[: trace.before], settings.components
    again = resampled_trace(trace, terms, signal.sfreq_hz, settings, name, channel)
    peaks, noises = measure_peaks(again, components), with_more_noise(again, components, before)
    for row, noise, one in zip(peaks.rows, noises, components, strict=True):
        variance = sum(_variance(term, again.sfreq_hz, one.window_ms) for term in terms)
        found.rows.append({"channel": channel, **row, "mean_se_uv": math.sqrt(variance)})
        found.noise.append({"channel": channel, "component": one.name, **noise})
    is_shown = len(terms) == 1 and channel == shown_channel(signal.channels)
    # A reversed trace would also get the other warnings, with the wrong remedy.
    if is_shown and (polarity := list(cautions.reversed_polarity(again, settings, channel))):
        found.checks += polarity
    # Over most of a dense cap, the waves are not those that the windows were set for. Those of a
    # pattern ERG never leave theirs, so what lies beside them is drift or an artefact.
    elif settings.preset != "perg" and channel in singled_out(signal.channels, signal.derived):
        found.checks += cautions.waves_outside(again, components, peaks.rows, channel)
        found.checks += cautions.doubtful_delay(again, components, peaks.rows, channel)
    found.traces.append(trace)
    found.replicas.append(peaks.replicas)


def _variance(term: Blocks, sfreq_hz: float, window_ms: Window) -> float:
    """Return the squared standard error of a window's mean, from independent trials or blocks."""
    if len(term.means) < 2:
        return math.nan
    means = window_mean(term.means, sfreq_hz, window_ms)
    return float(np.var(means, ddof=1) * np.sum(term.weights**2))


def asymmetry(rows: list[Row]) -> list[Row]:
    """Return left minus right for each pair of channels. A latency needs a peak on both sides."""
    by_channel: dict[str, list[Row]] = {}
    for row in rows:
        by_channel.setdefault(row["channel"], []).append(row)
    return [
        {
            "left": left,
            "right": right,
            "component": one["component"],
            "latency_difference_ms": one["latency_ms"] - other["latency_ms"]
            if one["present"] and other["present"]
            else None,
            "amplitude_difference_uv": one["amplitude_uv"] - other["amplitude_uv"],
        }
        for left, right in mirror_pairs(list(by_channel))
        for one, other in zip(by_channel[left], by_channel[right], strict=True)
    ]
