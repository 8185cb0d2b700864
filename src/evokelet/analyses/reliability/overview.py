"""The quality overview of one subject: the spectrum of their EEG, and their single epochs."""

from collections.abc import Mapping

import numpy as np

from evokelet.core import epochs
from evokelet.core.arrays import Floats
from evokelet.core.evoked import Evoked
from evokelet.core.filters import filtered
from evokelet.core.signal import Signal
from evokelet.signal.peaks.settings import BASELINE_MS

WINDOW_S, WINDOWS, TOP_HZ = 2.0, 60, 100.0
LINES, COLUMNS, BEFORE_S, LAST_S = 96, 140, 0.2, 0.5
"""The most lines that a subject's image has, its columns, and how far they reach."""


def power_density(signal: Signal) -> Floats | None:
    """Return the frequencies, and below them each channel's µV²/Hz; None for ready-made averages.

    It is Welch's estimate, from Hann windows spread evenly over the recordings.
    """
    segments = [part for run in signal.runs if run.form != "averages" for part in run.segments]
    longest = max((stop - start for start, stop in segments), default=0)
    if (length := min(round(WINDOW_S * signal.sfreq_hz), longest)) < 16:
        return None
    starts = np.concatenate([np.arange(a, b - length + 1, length) for a, b in segments])
    starts = starts[:: -(-starts.size // WINDOWS)]
    hz, taper = np.fft.rfftfreq(length, 1 / signal.sfreq_hz), np.hanning(length + 1)[:-1]
    kept = (hz > 0) & (hz <= TOP_HZ) & (hz < signal.sfreq_hz / 2)
    rows = []
    for x in signal.data_uv:
        pieces = epochs.cut(x, starts, length)
        z = np.fft.rfft((pieces - pieces.mean(axis=1, keepdims=True)) * taper)[:, kept]
        rows.append(2 * np.mean(np.abs(z) ** 2, axis=0) / (signal.sfreq_hz * taper @ taper))
    return np.vstack([hz[kept], *rows])


def epoch_images(
    signal: Signal, k: int, averages: Mapping[str, Evoked], band_hz: tuple[float, float] | None
) -> dict[str, Floats]:
    """Return each condition's times in ms, and below them channel `k` in its epochs, in order.

    Where there are more epochs than lines, a line is the mean of successive ones.
    """
    having = {
        name: a
        for name, a in averages.items()
        if a.used.size and signal.run_at(a.used[0]).form != "averages"
    }
    if not having:
        return {}
    sfreq_hz, images = signal.sfreq_hz, {}
    x = filtered(signal.data_uv[k], sfreq_hz, signal.segments, band_hz)
    for name, a in having.items():
        before = min(a.before, round(BEFORE_S * sfreq_hz))
        length = before + min(a.length, round(LAST_S * sfreq_hz))
        single = epochs.cut(x, a.used - before, length)
        early = slice(max(0, before + round(BASELINE_MS[0] / 1000 * sfreq_hz)), before or None)
        single = single - single[:, early].mean(axis=1, keepdims=True)
        bins = np.array_split(single, min(len(single), max(8, LINES // len(having))))
        times_ms = 1000 * (np.arange(length) - before) / sfreq_hz
        image = np.array([times_ms, *(some.mean(axis=0) for some in bins)])
        step = max(1, length // COLUMNS)
        images[name] = image[:, : length // step * step].reshape(len(image), -1, step).mean(axis=2)
    return images
