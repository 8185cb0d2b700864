"""Peak latencies and amplitudes of a transient response, and whether noise could give them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Row
from evokelet.signal.peaks.picking import FLAT_UV, LATE_FACTOR, Picks, Window, pick_peaks
from evokelet.signal.peaks.resampling import Resampled
from evokelet.signal.peaks.settings import Component, main_of
from evokelet.stats.settings import ALPHA

SIZES = ("amplitude_uv", "peak_to_peak_uv")
ROOM_MS = 20.0
"""With less from a main peak to its window's end, the areas' windows move with the complex."""


@dataclass(frozen=True)
class Peaks:
    """A row for each component, and the same peaks in the bootstrap averages."""

    rows: list[Row]
    replicas: Picks


def measure_peaks(average: Resampled, components: Sequence[Component]) -> Peaks:
    """Measure each component of a baseline-corrected average."""
    sfreq_hz, main, rows = average.sfreq_hz, main_of(components), []
    own, flipped = (pick_peaks(x, sfreq_hz, components) for x in (average.trace, average.flipped))
    # A late peak has won against the waves inside its window. Bootstrap averages have twice the
    # noise, so it would often lose there, and its errors would be those of other waves.
    is_late = own.latency_ms[main, 0] > components[main].window_ms[1]
    replicas = pick_peaks(average.replicas, sfreq_hz, components, 1 if is_late else LATE_FACTOR)
    # Flipped averages keep a share of a strong main peak, which would pass for noise beside it.
    # So once that peak is present, its neighbours are held against the residuals.
    beside, p_main = (
        flipped,
        share_reaching(flipped.prominence_uv[main], own.prominence_uv[main, 0]),
    )
    if len(components) > 1 and ties.exceeds(ALPHA, p_main):
        beside = pick_peaks(average.noises, sfreq_hz, components)
    for k, component in enumerate(components):
        latency, has_peak = own.latency_ms[k, 0], bool(own.prominence_uv[k, 0])
        p = (
            p_main
            if k == main
            else share_reaching(beside.prominence_uv[k], own.prominence_uv[k, 0])
        )
        rows.append(
            {
                "component": component.name,
                "latency_ms": latency,
                "amplitude_uv": own.amplitude_uv[k, 0],
                "peak_to_peak_uv": own.peak_to_peak_uv[k, 0],
                "latency_se_ms": _sd(replicas.latency_ms[k]) if has_peak else math.nan,
                "amplitude_se_uv": _sd(replicas.amplitude_uv[k]),
                "p_peak": p if has_peak else math.nan,
                "present": has_peak and not ties.at_least(p, ALPHA),
                "mean_uv": window_mean(average.trace, sfreq_hz, component.window_ms),
            }
        )
    shift_ms = _shift_ms(components[main], rows[main])
    for row, component in zip(rows, components, strict=True):
        start, stop = component.window_ms
        moved = start + shift_ms, stop + shift_ms
        row["area_latency_ms"] = area_latency(average.trace, sfreq_hz, moved, component.is_positive)
    return Peaks(rows, replicas)


def share_reaching(flipped: Floats, prominence_uv: float) -> float:
    """Return the p-value of a prominence among those of the flipped averages; NaN with none."""
    if not flipped.size:
        return math.nan
    return float((1 + ties.at_least(flipped, prominence_uv).sum()) / (1 + flipped.size))


def _sd(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.std(ddof=1)) if known.size > 1 else math.nan


def _shift_ms(main: Component, peak: Row) -> float:
    """Return what centres a late peak in its window, if that window may move."""
    start, stop = main.window_ms
    is_late = main.late_ms and peak["present"] and peak["latency_ms"] > stop - ROOM_MS
    return float(peak["latency_ms"] - (start + stop) / 2) if is_late else 0.0


def as_corrected(
    amplitude_uv: Floats, peak_to_peak_uv: Floats, is_corrected: Bools
) -> tuple[Floats, Floats]:
    """Return successive components' `SIZES`, given a reader's amplitudes. A struck peak's are 0."""
    is_struck = is_corrected & np.isnan(amplitude_uv)
    amplitude_uv, has_one = np.where(is_struck, 0, amplitude_uv), np.isfinite(peak_to_peak_uv)
    anew = np.where(is_struck, 0, np.abs(amplitude_uv - np.roll(amplitude_uv, 1)))
    is_new = has_one & (is_corrected | np.roll(is_corrected, 1))
    return amplitude_uv, np.where(is_new, anew, peak_to_peak_uv)


def _inside(window_ms: Window, sfreq_hz: float) -> slice:
    first, last = (ms * sfreq_hz / 1000 for ms in window_ms)
    return slice(math.ceil(first - 1e-9), math.floor(last + 1e-9) + 1)


def window_mean(traces: Floats, sfreq_hz: float, window_ms: Window) -> Floats:
    """Return the mean in a window, ends included; NaN if the traces stop short of it."""
    inside = _inside(window_ms, sfreq_hz)
    if not inside.start < inside.stop <= traces.shape[-1]:
        return np.full(traces.shape[:-1], np.nan)
    return np.asarray(traces[..., inside].mean(axis=-1))


def area_latency(trace: Floats, sfreq_hz: float, window_ms: Window, positive: bool) -> float:
    """Return when the running area on the component's side of zero reaches half; NaN with none."""
    inside = _inside(window_ms, sfreq_hz)
    height = np.maximum(trace[inside] * (1 if positive else -1), 0)
    area = np.r_[0, np.cumsum(height[1:] + height[:-1])]
    if inside.stop > trace.size or area[-1] <= FLAT_UV:
        return math.nan
    k = int(np.searchsorted(area, area[-1] / 2))
    return (
        float(inside.start + k - (area[k] - area[-1] / 2) / (area[k] - area[k - 1]))
        * 1000
        / sfreq_hz
    )
