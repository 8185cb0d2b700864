"""The model paper's figures."""

from collections.abc import Iterator

import numpy as np

from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    RED,
    FigureInputs,
    ReportFigure,
    legend_above,
    milliseconds,
    panels,
    plain_log,
    wrapped,
)
from evokelet.simulate.template import COMPONENTS, END_MS, Knots

SHOWN = 4


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield Figs. 3 to 7."""
    yield _templates(m)
    yield _background(m)
    yield from _averaging(m)


def _templates(m: FigureInputs) -> ReportFigure:
    results = m.results["model"][:SHOWN]
    figure, axes = wrapped(len(results), 2, 2.1, sharey=True)
    times = np.linspace(0, END_MS, 500)
    for ax, result, subject in zip(axes, results, m.averages, strict=False):
        knots = Knots(*result.array("knots"))
        ax.plot(times, knots.curve()(times / 1000), color=BLUE)
        ax.plot(knots.times_ms, knots.values_uv, "o", mfc="white", color="k", ms=4)
        for name, ms, uv in zip(COMPONENTS, knots.times_ms[2:], knots.values_uv[2:], strict=False):
            ax.annotate(
                name,
                (ms, uv),
                (0, 5 if uv > 0 else -12),
                textcoords="offset points",
                ha="center",
                size=8,
            )
        ax.margins(y=0.2)
        ax.set_title(subject.subject)
    figure.supxlabel("Time from the stimulus (ms)")
    figure.supylabel("Amplitude (µV)")
    caption = "Nine knots, drawn at random in the ranges of the paper's Table 1, joined by a cubic."
    return ReportFigure("model_templates", "Response templates (model Fig. 3)", caption, figure)


def _background(m: FigureInputs) -> ReportFigure:
    figure, ((left, right),) = panels(1, 2, 3.0)
    x, (hz, density) = (m.results["model"][0].array(name) for name in ("background", "spectrum"))
    left.plot(milliseconds(x, m.averages[0].sfreq_hz) / 1000, x, lw=0.8)
    left.set(xlabel="Time (s)", ylabel="Amplitude (µV)")
    right.plot(hz[hz <= 45], np.sqrt(density[hz <= 45]))
    right.set(xlabel="Frequency (Hz)", ylabel="Amplitude density (µV/√Hz)")
    right.margins(y=0.12)
    for name, rhythm in m.study.simulate.rhythms.items() if m.study.simulate else ():
        middle = sum(rhythm.band_hz) / 2
        top = (middle, np.sqrt(np.interp(middle, hz, density)))
        right.annotate(name, top, (0, 6), textcoords="offset points", ha="center", size=8)
    caption = (
        f"The recording of {m.averages[0].subject} with its responses taken out, and its spectrum."
    )
    return ReportFigure("model_background", "Background EEG (model Fig. 4)", caption, figure)


def _averaging(m: FigureInputs) -> Iterator[ReportFigure]:
    subject, rows = m.averages[0], m.frames["convergence"]
    template, running = (m.results["model"][0].array(name) for name in ("template", "running"))
    counts = m.rows("convergence", subject=subject.subject)["epochs"].tolist()
    times = milliseconds(template, subject.sfreq_hz)

    figure, ((ax,),) = panels(1, 1, 2.8)
    ax.plot(times, running[0], color=BLUE, label="one epoch")
    ax.plot(times, template, "--", color=RED, label="template")
    ax.set(xlabel="Time from the stimulus (ms)", ylabel="Amplitude (µV)")
    legend_above(figure, [ax])
    caption = f"The first epoch of {subject.subject}, and the template that is in it."
    yield ReportFigure("model_epoch", "One raw epoch (model Fig. 5)", caption, figure)

    figure, axes = panels(2, 2, 5.0)
    for ax, k in zip(axes.flat[:3], [len(counts) // 3, 2 * len(counts) // 3, -1], strict=True):
        ax.plot(times, running[k], color=BLUE, label="average")
        ax.plot(times, template, "--", color=RED, label="template")
        ax.set(
            title=f"{counts[k]} epochs",
            xlabel="Time from the stimulus (ms)",
            ylabel="Amplitude (µV)",
        )
    ax, errors = axes[1, 1], np.sqrt((rows["error_uv"] ** 2).groupby(rows["epochs"]).mean())
    ax.loglog(errors.index, errors, "o", color="k", ms=4, label="RMS error over subjects")
    ax.loglog(errors.index, errors.iloc[0] / np.sqrt(errors.index), color=GREY, label="1/√N")
    ax.set(xlabel="Epochs averaged", ylabel="Error (µV)")
    plain_log(ax.xaxis)
    plain_log(ax.yaxis)
    legend_above(figure, axes.flat)
    caption = f"The average of {subject.subject} nears the template as epochs accumulate."
    yield ReportFigure("model_convergence", "Averaging (model Figs. 6 and 7)", caption, figure)
