"""Peak latencies and amplitudes of a transient response."""

from collections.abc import Mapping

import numpy as np

from evokelet.arrays import Floats, Row

FLAT_UV = 1e-6


def find_peak(
    traces: Floats, sfreq_hz: float, window_ms: tuple[float, float], positive: bool
) -> tuple[Floats, Floats]:
    """Return the latency in ms and the amplitude of each trace's largest true local extremum.

    Both are NaN where the window holds none; its edge is never taken for a peak. A parabola
    through three samples places the peak between them.
    """
    y = np.atleast_2d(traces) * (1 if positive else -1)
    if y.shape[1] < 3:
        return np.full(len(y), np.nan), np.full(len(y), np.nan)
    before, at, after = y[:, :-2], y[:, 1:-1], y[:, 2:]
    times_ms = 1000 * np.arange(1, y.shape[1] - 1) / sfreq_hz
    is_peak = (at > before) & (at >= after) & (np.ptp(y, axis=1, keepdims=True) > FLAT_UV)
    is_peak &= (times_ms >= window_ms[0]) & (times_ms <= window_ms[1])
    best = np.where(is_peak, at, -np.inf).argmax(axis=1)
    left, top, right = (v[np.arange(len(y)), best] for v in (before, at, after))
    found = is_peak.any(axis=1)
    shift = (left - right) / 2 / np.where(found, left - 2 * top + right, np.nan)
    height = top - (left - right) * shift / 4
    return times_ms[best] + 1000 * shift / sfreq_hz, height * (1 if positive else -1)


def measure_peaks(
    trace: Floats, replicas: Floats, sfreq_hz: float, windows_ms: Mapping[str, tuple[float, float]]
) -> list[Row]:
    """Measure each component of a baseline-corrected trace.

    A component whose name starts with P is positive. `replicas` are bootstrap averages, for the
    standard errors. Peak-to-peak is from the component before, if that has the other sign.
    """
    rows: list[Row] = []
    previous, was_positive = np.nan, None
    for name, window_ms in windows_ms.items():
        positive = name.upper().startswith("P")
        latencies, amplitudes = find_peak(
            np.vstack([trace, replicas]), sfreq_hz, window_ms, positive
        )
        again = np.isfinite(latencies[1:]) & np.isfinite(latencies[0])
        enough = again.sum() > 1
        rows.append(
            {
                "component": name,
                "latency_ms": latencies[0],
                "amplitude_uv": amplitudes[0],
                "peak_to_peak_uv": abs(amplitudes[0] - previous)
                if was_positive != positive
                else None,
                "latency_se_ms": latencies[1:][again].std(ddof=1) if enough else None,
                "amplitude_se_uv": amplitudes[1:][again].std(ddof=1) if enough else None,
            }
        )
        previous, was_positive = amplitudes[0], positive
    return rows


def bootstrap_means(means: Floats, sizes: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Return `count` averages of blocks drawn with replacement; none if the blocks are under 4."""
    if len(means) < 4:
        return np.empty((0, means.shape[1]))
    weights = rng.multinomial(len(means), np.full(len(means), 1 / len(means)), count) * sizes
    return np.asarray(weights @ means / weights.sum(axis=1, keepdims=True))
