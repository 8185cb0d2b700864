"""Hold one simulated subject's recording against the template that was planted in it."""

from dataclasses import replace

import numpy as np

from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.measures.transient import transient
from evokelet.core.arrays import Row
from evokelet.core.epochs import correlation
from evokelet.core.parts import Contents
from evokelet.core.signal import Signal
from evokelet.core.stored import Evokeds, read_signal
from evokelet.papers import nulls
from evokelet.papers.model.recovery import recovery
from evokelet.papers.model.steps import Converge
from evokelet.simulate.template import END_MS, Knots

SHOWN_S = 4.0


def converge(step: Converge) -> Contents:
    """Follow the average of the first channel as its epochs accumulate."""
    signal, averages = read_signal(step.signal), Evokeds(step.averages)
    name, sfreq_hz = step.condition, signal.sfreq_hz
    knots = Knots(*step.truth.array("knots"))
    gain = next(r["gain"] for r in step.truth.rows("truth_gains") if r["condition"] == name)
    length = min(round(END_MS / 1000 * sfreq_hz), averages.mean(name).shape[1])
    template = gain * knots.curve()(np.arange(length) / sfreq_hz)
    starts = averages[name].used
    trials = signal.data_uv[0][starts[:, None] + np.arange(length)].astype(float)
    if signal.filters.highpass_hz:  # removing drift also took off the responses' mean level
        trials += template.sum() / np.diff(starts).mean() if starts.size > 1 else 0
    running = np.cumsum(trials, axis=0) / np.arange(1, starts.size + 1)[:, None]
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
    piece = min(round(SHOWN_S * sfreq_hz), seconds.size)
    pieces = seconds[: seconds.size // piece * piece].reshape(-1, piece)
    density = 2 * np.mean(np.abs(np.fft.rfft(pieces)) ** 2, axis=0) / (piece * sfreq_hz)
    period_s = np.median(np.diff(starts)) / sfreq_hz if starts.size > 1 else END_MS / 1000
    many, without = recovery(step.cohort, period_s) if step.cohort else ([], [])
    peaks = _flipped_peaks(signal, averages, name, step.measures) if step.measures else []
    return Contents(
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
            "background": pieces[0],
            "spectrum": [np.fft.rfftfreq(piece, 1 / sfreq_hz), density],
        },
    )


def _flipped_peaks(signal: Signal, averages: Evokeds, name: str, settings: Measures) -> list[Row]:
    """Measure the peaks with every other epoch flipped in sign, its baseline included."""
    average = averages[name]
    if average.used.size < 2:
        return []
    baseline_ms = settings.baseline_for(False) or (0, 0)
    cuts = average.used + round((min(baseline_ms[0], 0) - 50) / 1000 * signal.sfreq_hz)
    is_flipped = np.searchsorted(cuts, np.arange(signal.data_uv.shape[1]), "right") % 2 == 0
    flipped = replace(signal, data_uv=np.where(is_flipped, -signal.data_uv, signal.data_uv))
    even = replace(average, used=average.used[: average.used.size // 2 * 2])
    return [
        {"subject": averages.subject, "condition": name} | row
        for row in transient(flipped, even, settings, name).rows
    ]
