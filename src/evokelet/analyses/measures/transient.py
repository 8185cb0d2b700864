"""The peaks of one transient condition, from its single trials where there are any."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from evokelet.analyses.measures import peaks
from evokelet.analyses.measures.settings import Measures
from evokelet.arrays import Floats, Ints, Row
from evokelet.evoked import epochs
from evokelet.evoked.averaging import Average
from evokelet.evoked.pooled import Pooled
from evokelet.evoked.snr import MAINS_HZ
from evokelet.evoked.steady import fourier_components
from evokelet.fourier import band_pass
from evokelet.recordings.labels import mirror_pairs
from evokelet.recordings.quality import Finding

BASELINE_S = 0.05
BLOCKS = 20


@dataclass(frozen=True)
class Transient:
    """A row for each channel and component, and channels × samples of what was measured."""

    rows: list[Row]
    findings: list[Finding]
    traces: Floats


def transient(
    pooled: Pooled,
    average: Average,
    settings: Measures,
    rng_for: Callable[[str], np.random.Generator],
) -> Transient:
    """Measure a condition's peaks. `rng_for` gives a channel's random numbers."""
    sfreq_hz, windows = pooled.sfreq_hz, settings.windows
    # Only the part that the windows reach is resampled.
    last_ms = max(stop for _, stop in windows.values()) + peaks.FAR_MS
    reach = min(average.length, math.ceil(last_ms / 1000 * sfreq_hz) + 2)
    rows, findings, traces = list[Row](), list[Finding](), list[Floats]()
    for k, channel in enumerate(pooled.channels):
        trace, means, sizes = _blocks(pooled, average, k, settings.band_hz, reach)
        for line_hz in MAINS_HZ:
            if size_uv := _locked_uv(trace, sfreq_hz, line_hz):
                trace, means = (_without(x, sfreq_hz, line_hz) for x in (trace, means))
                text = (
                    f"Mains noise at {line_hz:g} Hz keeps in step with the stimuli, and so is in "
                    "the average. It was taken out for the peaks alone. Set `notch_hz`."
                )
                finding = Finding("locked mains", size_uv, "µV", channel=channel)
                findings.append(finding.warning_if(size_uv > 0.05 * float(np.ptp(trace)), text))
        again = peaks.resampled(
            means, sizes, trace[:reach], sfreq_hz, settings.bootstrap, rng_for(channel)
        )
        found = peaks.measure_peaks(again, windows)
        rows += [{"channel": channel} | row for row in found]
        for name, latency_ms in peaks.larger_outside(again, windows, found):
            start, stop = windows[name]
            side = "after" if latency_ms > stop else "before"
            text = (
                f"A larger wave of the same sign lies just {side} the window of {name} "
                f"({start:g}–{stop:g} ms). If it is the true {name}, widen `windows_ms`."
            )
            findings.append(Finding(f"wave outside {name}", latency_ms, "ms", text, channel))
        traces.append(trace)
    return Transient(rows, findings, np.array(traces, np.float32))


def asymmetry(rows: list[Row]) -> list[Row]:
    """Return left minus right for each pair of channels; empty where either peak is absent."""
    by_channel: dict[str, list[Row]] = {}
    for row in rows:
        by_channel.setdefault(row["channel"], []).append(row)
    found = []
    for left, right in mirror_pairs(list(by_channel)):
        for one, other in zip(by_channel[left], by_channel[right], strict=True):
            found.append({"left": left, "right": right, "component": one["component"]})
            if not (one["p_peak"] >= 0.05 or other["p_peak"] >= 0.05):
                found[-1] |= {
                    "latency_difference_ms": one["latency_ms"] - other["latency_ms"],
                    "amplitude_difference_uv": one["amplitude_uv"] - other["amplitude_uv"],
                }
    return found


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


def _blocks(
    pooled: Pooled, average: Average, k: int, band_hz: tuple[float, float], reach: int
) -> tuple[Floats, Floats, Floats]:
    """Return one channel's filtered average, and the means and sizes of its independent blocks."""
    sfreq_hz, starts = pooled.sfreq_hz, average.used
    if average.pieces is not None:  # a deconvolved response has no time before its stimulus
        means = np.array([band_pass(x, sfreq_hz, band_hz) for x in average.pieces[:, k]])
        means -= means[:, : max(1, round(0.02 * sfreq_hz))].mean(axis=1, keepdims=True)
        return means.mean(axis=0), means[:, :reach], np.ones(len(means))
    parts = epochs.surroundings(pooled.segments, starts, average.length, sfreq_hz)
    x = epochs.filtered(pooled.data_uv[k], sfreq_hz, parts, band_hz)
    levels, weights = _baselines(pooled, x, starts), pooled.trials_in(starts)
    trace = epochs.mean_epoch(x, starts, average.length, weights)
    trials = epochs.cut(x, starts, reach) - levels[:, None]
    blocks = [np.searchsorted(starts, b) for b in epochs.independent_blocks(starts, reach, BLOCKS)]
    if (weights > 1).any():
        blocks = []  # ready-made averages are no trials
    means = np.array([trials[block].mean(axis=0) for block in blocks]).reshape(-1, reach)
    sizes = np.array([block.size for block in blocks], float)
    return trace - np.average(levels, weights=weights), means, sizes


def _baselines(pooled: Pooled, x: Floats, starts: Ints) -> Floats:
    """Return the mean of the 50 ms before each epoch, or of as much of it as was recorded."""
    firsts = np.array([first for first, _ in pooled.segments])
    begins = firsts[np.searchsorted(firsts, starts, side="right") - 1]
    begins = np.maximum(begins, starts - round(BASELINE_S * pooled.sfreq_hz))
    return np.array([x[a : b + 1].mean(dtype=float) for a, b in zip(begins, starts, strict=True)])
