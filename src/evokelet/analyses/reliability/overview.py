"""The quality overview of one subject: the spectrum of their EEG, and their single epochs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from evokelet.core import epochs, ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.evoked import Evoked
from evokelet.core.filters import filtered
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.signal.peaks.settings import BASELINE_MS

WINDOW_S, WINDOWS, TOP_HZ = 2.0, 60, 100.0
LINES, COLUMNS, BEFORE_S, LAST_S = 96, 140, 0.2, 0.5
"""The most lines that a subject's image has, its columns, and how far they reach."""

SORTED_S = 1.0
"""A sorted image reaches further, to where the responses are."""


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
    images, x = {}, filtered(signal.data_uv[k], signal.sfreq_hz, signal.segments, band_hz)
    for name, a in having.items():
        times_ms, single = _single(x, signal.sfreq_hz, a, a.used, LAST_S)
        images[name] = _thinned(times_ms, single, max(8, LINES // len(having)))
    return images


def sorted_images(
    trials: Trials, k: int, column: str, band_hz: tuple[float, float] | None
) -> dict[str, tuple[Floats, Floats]]:
    """Return such images with the trials in the order of a column, and each line's value of it.

    A line is a running mean over a tenth of the trials. Text is sorted too, and has no values.
    """
    signal, images = trials.signal, dict[str, tuple[Floats, Floats]]()
    names = [name for name, c in trials.conditions.items() if c.is_transient]
    if column not in trials.columns:
        return images
    x = filtered(signal.data_uv[k], signal.sfreq_hz, signal.segments, band_hz)
    for name in filter(trials.has_single, names):
        rows = trials.single(name).dropna(subset=column).sort_values(column, kind="stable")
        if rows[column].nunique() < 2:
            continue
        starts = ties.nearest(rows["sample"].to_numpy(float))
        times_ms, single = _single(x, signal.sfreq_hz, trials.evokeds[name], starts, SORTED_S)
        single = uniform_filter1d(single, len(single) // 20 * 2 + 1, axis=0)
        values = pd.to_numeric(rows[column], errors="coerce").to_numpy(float)
        each = np.array([some.mean() for some in np.array_split(values, min(values.size, LINES))])
        images[name] = _thinned(times_ms, single, LINES), each
    return images


def _single(
    x: Floats, sfreq_hz: float, average: Evoked, starts: Ints, last_s: float
) -> tuple[Floats, Floats]:
    """Return the times in ms, and the epochs less their baselines."""
    before = min(average.before, round(BEFORE_S * sfreq_hz))
    length = before + min(average.length, round(last_s * sfreq_hz))
    single = epochs.cut(x, starts - before, length)
    early = slice(max(0, before + round(BASELINE_MS[0] / 1000 * sfreq_hz)), before or None)
    times_ms = 1000 * (np.arange(length) - before) / sfreq_hz
    return times_ms, single - single[:, early].mean(axis=1, keepdims=True)


def _thinned(times_ms: Floats, single: Floats, lines: int) -> Floats:
    bins = np.array_split(single, min(len(single), lines))
    image, length = np.array([times_ms, *(some.mean(axis=0) for some in bins)]), times_ms.size
    step = max(1, length // COLUMNS)
    return np.asarray(image[:, : length // step * step].reshape(len(image), -1, step).mean(axis=2))
