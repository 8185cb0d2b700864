"""The peaks of one transient condition, or of a difference of two."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from evokelet import ties
from evokelet.analyses.measures import peaks
from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.measures.traces import Trace, traces_of
from evokelet.arrays import Floats, Row
from evokelet.evoked.averaging import Average
from evokelet.evoked.pooled import Pooled
from evokelet.recordings.labels import mirror_pairs
from evokelet.recordings.quality import Finding
from evokelet.seeds import stream
from evokelet.stored import singled_out


@dataclass
class Transient:
    """A row for each channel and component, and each channel's trace and bootstrap replicas."""

    rows: list[Row] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    replicas: list[Floats] = field(default_factory=list)


def transient(pooled: Pooled, average: Average, settings: Measures, name: str = "") -> Transient:
    """Measure a condition's peaks. Its name picks its random numbers."""
    return transients(pooled, {name: average}, settings)[name]


def transients(
    pooled: Pooled, averages: Mapping[str, Average], settings: Measures
) -> dict[str, Transient]:
    """Measure several conditions, by name. A channel is filtered once for all of them."""
    found, sfreq_hz = {name: Transient() for name in averages}, pooled.sfreq_hz
    # Only the part that the windows reach is resampled.
    last_ms = max(stop for _, stop in settings.windows.values()) + peaks.FAR_MS
    reach = math.ceil(last_ms / 1000 * sfreq_hz) + 2
    traces = traces_of(pooled, list(averages.values()), settings.band_hz, reach)
    for channel, own in zip(pooled.channels, traces, strict=True):
        for name, trace in zip(averages, own, strict=True):
            after, rng = trace.whole[trace.before :][:reach], stream(settings.seed, name, channel)
            again = peaks.resampled(
                trace.means, trace.sizes, after, sfreq_hz, settings.bootstrap, rng
            )
            _add(found[name], pooled, channel, trace, again, [trace], settings)
    for name, one in found.items():
        one.findings += _mains(one.traces, pooled.channels)
        one.findings += _cut_windows(1000 * averages[name].length / sfreq_hz, settings)
    return found


def transient_difference(
    pooled: Pooled, terms: Sequence[Transient], settings: Measures, name: str
) -> Transient:
    """Measure the peaks of one condition minus another, each resampled on its own."""
    found = Transient()
    for channel, one, other in zip(pooled.channels, *(t.traces for t in terms), strict=True):
        before = min(one.before, other.before)
        length = min(one.whole.size - one.before, other.whole.size - other.before)
        first, second = (t.whole[t.before - before : t.before + length] for t in (one, other))
        reach, rng = (
            min(one.means.shape[1], other.means.shape[1]),
            stream(settings.seed, name, channel),
        )
        # What the two share is no noise. It is taken out before the signs are flipped.
        shared = ((first + second) / 2)[before : before + reach]
        a, b = (
            peaks.resampled(
                t.means[:, :reach] - shared,
                t.sizes,
                shared,
                pooled.sfreq_hz,
                settings.bootstrap,
                rng,
            )
            for t in (one, other)
        )
        pairs = min(len(a.signs), len(b.signs)), min(len(a.replicas), len(b.replicas))
        again = peaks.Resampled(
            (first - second)[before : before + reach],
            a.replicas[: pairs[1]] - b.replicas[: pairs[1]],
            np.hstack([rng.permutation(term.signs)[: pairs[0]] for term in (a, b)]),
            np.vstack([a.shares, -b.shares]),
            pooled.sfreq_hz,
        )
        trace = replace(
            one, whole=first - second, before=before, replicates=None, trials=one.trials[:0]
        )
        _add(found, pooled, channel, trace, again, [one, other], settings)
    return found


def _add(
    found: Transient,
    pooled: Pooled,
    channel: str,
    trace: Trace,
    again: peaks.Resampled,
    terms: Sequence[Trace],
    settings: Measures,
) -> None:
    rows = peaks.measure_peaks(again, settings.components)
    for row, component in zip(rows, settings.components, strict=True):
        variance = sum(_variance(term, again.sfreq_hz, component.window_ms) for term in terms)
        found.rows.append({"channel": channel, **row, "mean_se_uv": math.sqrt(variance)})
    # Over most of a dense cap, the waves are not those that the windows were set for.
    is_watched = channel in singled_out(pooled.channels, pooled.derived)
    outside = peaks.larger_outside(again, settings.components, rows) if is_watched else ()
    for name, latency_ms in outside:
        start, stop = settings.windows[name]
        side = "after" if latency_ms > stop else "before"
        text = (
            f"A larger wave of the same sign lies just {side} the window of {name} "
            f"({start:g}–{stop:g} ms). If it is the true {name}, widen `windows_ms`."
        )
        found.findings.append(Finding(f"wave outside {name}", latency_ms, "ms", text, channel))
    found.traces.append(trace)
    found.replicas.append(again.replicas)


def _variance(trace: Trace, sfreq_hz: float, window_ms: peaks.Window) -> float:
    """Return the squared standard error of a window's mean, from independent trials or blocks."""
    if len(trace.means) < 2:
        return math.nan
    means = peaks.window_mean(trace.means, sfreq_hz, window_ms)
    return float(np.var(means, ddof=1) / len(means))


def _cut_windows(epoch_ms: float, settings: Measures) -> Iterator[Finding]:
    for name, (start, stop) in settings.windows.items():
        if ties.at_least(stop, epoch_ms):  # the last sample comes before `epoch_ms`
            text = (
                f"The window of {name} ({start:g}–{stop:g} ms) ends after the epoch, which stops "
                f"just short of {epoch_ms:.0f} ms. So it has no mean, and its peak may be missed. "
                "Set a longer `epoch_s`."
            )
            yield Finding(f"window of {name}", stop, "ms", text)


def _mains(traces: Sequence[Trace], channels: Sequence[str]) -> Iterator[Finding]:
    """Warn of a line that is large, or in many channels. Noise mimics it in a few."""
    counts = Counter(hz for trace in traces for hz in trace.mains_uv)
    for channel, trace in zip(channels, traces, strict=True):
        for hz, size_uv in trace.mains_uv.items():
            is_real = size_uv > 1 or counts[hz] >= max(3, len(channels) / 4)
            yield Finding("locked mains", size_uv, "µV", channel=channel).warning_if(
                is_real and size_uv > 0.05 * float(np.ptp(trace.whole)),
                f"Mains noise at {hz:g} Hz keeps in step with the stimuli, and so is in the "
                "average. It was taken out for the peaks alone. Set `notch_hz`.",
            )


def asymmetry(rows: list[Row]) -> list[Row]:
    """Return left minus right for each pair of channels; empty where either peak is absent."""
    by_channel: dict[str, list[Row]] = {}
    for row in rows:
        by_channel.setdefault(row["channel"], []).append(row)
    found = []
    for left, right in mirror_pairs(list(by_channel)):
        for one, other in zip(by_channel[left], by_channel[right], strict=True):
            found.append({"left": left, "right": right, "component": one["component"]})
            if not (peaks.is_weak(one) or peaks.is_weak(other)):
                found[-1] |= {
                    "latency_difference_ms": one["latency_ms"] - other["latency_ms"],
                    "amplitude_difference_uv": one["amplitude_uv"] - other["amplitude_uv"],
                }
    return found
