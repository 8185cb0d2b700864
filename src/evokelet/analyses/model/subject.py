"""Hold one simulated subject's recording against the template that was planted in it."""

import numpy as np

from evokelet.analyses.model.steps import Converge
from evokelet.evoked.epochs import correlation
from evokelet.parts import Contents
from evokelet.simulation.template import END_MS, Knots
from evokelet.stored import Averages, read_pooled

SHOWN_S = 4.0


def converge(step: Converge) -> Contents:
    """Follow the average of the first channel as its epochs accumulate."""
    pooled, averages = read_pooled(step.pooled), Averages(step.averages)
    name, sfreq_hz = step.condition, pooled.sfreq_hz
    knots = Knots(*step.truth.array("knots"))
    gain = next(r["gain"] for r in step.truth.rows("truth_gains") if r["condition"] == name)
    length = min(round(END_MS / 1000 * sfreq_hz), averages.mean(name).shape[1])
    template = gain * knots.curve()(np.arange(length) / sfreq_hz)
    starts = averages[name].used
    trials = pooled.data_uv[0][starts[:, None] + np.arange(length)].astype(float)
    if pooled.filters.highpass_hz:  # removing drift also took off the responses' mean level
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

    first, last = next(s for s in pooled.segments if s[0] <= starts[0] < s[1])
    background = pooled.data_uv[0].astype(float)
    for train_start in starts:
        background[train_start : train_start + length] -= template
    seconds = background[first : min(last, starts[-1])]
    piece = min(round(SHOWN_S * sfreq_hz), seconds.size)
    pieces = seconds[: seconds.size // piece * piece].reshape(-1, piece)
    density = 2 * np.mean(np.abs(np.fft.rfft(pieces)) ** 2, axis=0) / (piece * sfreq_hz)
    return Contents(
        {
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
