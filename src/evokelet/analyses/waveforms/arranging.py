"""From subjects' averages to what a test takes: filtered, less the baseline, and in its window."""

import numpy as np
from scipy import signal

from evokelet.analyses.waveforms.settings import Waveforms
from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats
from evokelet.core.errors import InputError

SAMPLES_A_CYCLE = 5
"""A low-passed average keeps at least this many samples in a cycle at the cut-off."""


def prepared(times_s: Floats, data_uv: Floats, settings: Waveforms) -> tuple[Floats, Floats]:
    """Return the times and channels × samples: filtered, less the baseline, and thinned."""
    sfreq_hz, step = 1 / (times_s[1] - times_s[0]), 1
    if settings.lowpass_hz and ties.exceeds(sfreq_hz / 2, settings.lowpass_hz):
        sections = signal.butter(4, settings.lowpass_hz, fs=sfreq_hz, output="sos")
        pad = min(times_s.size - 1, round(3 * sfreq_hz / settings.lowpass_hz))
        data_uv = signal.sosfiltfilt(sections, data_uv.astype(float), padtype="even", padlen=pad)
        step = int(sfreq_hz / (SAMPLES_A_CYCLE * settings.lowpass_hz) + 1e-6)
        step = max(1, min(step, times_s.size // 4))
    before = int(np.sum(times_s < 0))
    if settings.baseline and before:
        data_uv = data_uv - data_uv[:, :before].mean(axis=1, keepdims=True)
    return times_s[before % step :: step], data_uv[:, before % step :: step]


def in_window(times_ms: Floats, window_ms: tuple[float, float] | None) -> Bools:
    """Mark the samples to test; by default, all from the stimulus on."""
    start, end = window_ms or (0.0, np.inf)
    inside = (times_ms >= start - 1e-6) & (times_ms <= end + 1e-6)
    if not inside.any():
        raise InputError(
            f"`analyses.waveforms.window_ms` is {start:g} to {end:g} ms, but the averages run from "
            f"{times_ms[0]:.0f} to {times_ms[-1]:.0f} ms. Move it, or lengthen the epochs."
        )
    return inside
