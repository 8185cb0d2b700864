"""Hold one simulated subject's recording against the template that was planted in it."""

from dataclasses import replace

import numpy as np

from evokelet.core.arrays import Row
from evokelet.core.epochs import correlation
from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.papers import nulls
from evokelet.papers.model.recovery import recovery
from evokelet.signal.peaks.measuring import measure_peaks
from evokelet.signal.peaks.settings import PeakSettings
from evokelet.signal.peaks.traces import reach_of, resampled_trace, traces_of
from evokelet.simulate.settings import Simulate
from evokelet.simulate.template import END_MS, Knots

SHOWN_S = 4.0


def compute(
    trials: Trials,
    truth: Result,
    cohort: Simulate | None = None,
    peak_settings: PeakSettings | None = None,
) -> Result:
    """Follow the average of the first channel as its epochs accumulate.

    With a `cohort`, the many people of `recovery` are drawn too.
    """
    signal, averages, sfreq_hz = trials.signal, trials.evokeds, trials.signal.sfreq_hz
    name = next(name for name, condition in trials.conditions.items() if condition.is_transient)
    knots = Knots(*truth.array("knots"))
    gain = next(r["gain"] for r in truth.rows("truth_gains") if r["condition"] == name)
    length = min(round(END_MS / 1000 * sfreq_hz), averages.mean(name).shape[1])
    template = gain * knots.curve()(np.arange(length) / sfreq_hz)
    starts = averages[name].used
    single = signal.data_uv[0][starts[:, None] + np.arange(length)].astype(float)
    if signal.filters.highpass_hz:  # removing drift also took off the responses' mean level
        single += template.sum() / np.diff(starts).mean() if starts.size > 1 else 0
    running = np.cumsum(single, axis=0) / np.arange(1, starts.size + 1)[:, None]
    counts = sorted(
        {n for n in (1, 2, 5, 10, 20, 50, 100, 200, 500) if n < starts.size} | {starts.size}
    )
    convergence = [
        {
            "subject": averages.subject,
            "epochs": n,
            "r": correlation(running[n - 1], template),
            "error_uv": np.sqrt(np.mean((running[n - 1] - template) ** 2)),
        }
        for n in counts
    ]
    fine = knots.curve()(np.linspace(0, END_MS / 1000, 5001))
    overshoot = max(0.0, fine.max() - knots.values_uv.max(), knots.values_uv.min() - fine.min())

    first, last = next(s for s in signal.segments if s[0] <= starts[0] < s[1])
    background = signal.data_uv[0].astype(float)
    for train_start in starts:
        background[train_start : train_start + length] -= template
    seconds = background[first : min(last, starts[-1])]
    window = min(round(SHOWN_S * sfreq_hz), seconds.size)
    windows = seconds[: seconds.size // window * window].reshape(-1, window)
    density = 2 * np.mean(np.abs(np.fft.rfft(windows)) ** 2, axis=0) / (window * sfreq_hz)
    period_s = np.median(np.diff(starts)) / sfreq_hz if starts.size > 1 else END_MS / 1000
    many, without = recovery(cohort, period_s) if cohort else ([], [])
    peaks = _flipped_peaks(signal, averages, name, peak_settings) if peak_settings else []
    return Result(
        {
            **nulls.as_null({"recovery": without, "peaks": peaks}),
            "recovery": many,
            "convergence": convergence,
            "templates": [{"subject": averages.subject, "overshoot_uv": overshoot}],
        },
        {
            "knots": [knots.times_ms, knots.values_uv],
            "template": template,
            "running": running[np.array(counts) - 1],
            "background": windows[0],
            "spectrum": [np.fft.rfftfreq(window, 1 / sfreq_hz), density],
        },
    )


def _flipped_peaks(
    signal: Signal, averages: Evokeds, name: str, settings: PeakSettings
) -> list[Row]:
    """Measure the peaks with every other epoch flipped in sign, its baseline included."""
    average = averages[name]
    if average.used.size < 2:
        return []
    baseline_ms = settings.baseline_for(False) or (0, 0)
    cuts = average.used + round((min(baseline_ms[0], 0) - 50) / 1000 * signal.sfreq_hz)
    is_flipped = np.searchsorted(cuts, np.arange(signal.data_uv.shape[1]), "right") % 2 == 0
    flipped = replace(signal, data_uv=np.where(is_flipped, -signal.data_uv, signal.data_uv))
    even = replace(average, used=average.used[: average.used.size // 2 * 2])
    rows, each = [], traces_of(flipped, [even], settings, reach_of(settings, signal.sfreq_hz))
    for (_, ids), (trace,) in zip(averages.row_ids(name), each, strict=True):
        again = resampled_trace(
            trace, [trace.blocks], signal.sfreq_hz, settings, name, ids["channel"]
        )
        rows += [ids | row for row in measure_peaks(again, settings.components).rows]
    return rows
