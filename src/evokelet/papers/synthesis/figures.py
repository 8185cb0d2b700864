"""Figures of the VEP-to-SSVEP regression."""

from collections.abc import Iterator

import numpy as np

from evokelet.core.evoked import Limits
from evokelet.report.figures.bars import subject_bars
from evokelet.report.figures.canvas import (
    BLUE,
    COLOURS,
    RED,
    FigureInputs,
    ReportFigure,
    legend_above,
    milliseconds,
    panels,
    thinned,
    wrapped,
)
from evokelet.report.figures.traces import as_recorded
from evokelet.signal.sums.designs import copies
from evokelet.signal.sums.regression import FILLS
from evokelet.stats.select import only


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the formation paper's Figs. 1 and 2, and the fits."""
    if "regression" not in m.frames:
        return
    names = list(m.frames["regression"]["condition"].unique())
    templates = m.study.templates
    first = templates[names[0]]
    yield from _signals(m, first, [name for name in names if templates[name] == first])
    yield _fits(m, names)


def _signals(m: FigureInputs, template: str, names: list[str]) -> Iterator[ReportFigure]:
    subject, k = m.example(template, names[0]) or (m.averages[0], 0)
    names = [name for name in names if name in subject.lengths_s]
    band, hz, who = (
        m.study.band_hz,
        m.study.resample_hz,
        f"{subject.subject} at {subject.channels[k]}",
    )
    figure, axes = panels(1 + len(names), 1, 0.8 + 1.6 * (1 + len(names)), sharex=True)
    for ax, name in zip(axes[:, 0], [template, *names], strict=True):
        x = subject.limited(name, Limits(band, hz))[k]
        times = thinned(milliseconds(x, hz), 1000)
        ax.plot(times, thinned(x, 1000), color=BLUE, label="measured")
        if name == template:
            as_recorded(ax, subject, name, k)
        else:
            fitted = m.result_of("synthesis", subject).array(f"constructed/{name}")[k]
            ax.plot(times, thinned(fitted, 1000), "--", color=RED, label="constructed from the VEP")
        ax.set(title=name, ylabel="Amplitude (µV)")
    axes[-1, 0].set_xlabel("Time from the flash (ms)")
    legend_above(figure, axes[:, 0])
    caption = f"The averages of {who}, in {band[0]:g}–{band[1]:g} Hz."
    yield ReportFigure(
        "formation_signals", "A VEP and its SSVEPs (formation Fig. 1)", caption, figure
    )

    vep, condition = subject.limited(template, Limits(band, hz))[k], m.study.conditions[names[0]]
    figure, axes = panels(1, 2, 4.6, sharey=True)
    for ax, fill in zip(axes[0], FILLS, strict=True):
        design = copies(
            vep, hz / (condition.rate_hz or 1), round(condition.length_s * hz), fill, "exact"
        )
        times, size = thinned(milliseconds(design, hz)), np.abs(vep).max() or 1.0
        for row, copy in enumerate(design):
            ax.plot(times, 0.6 * thinned(copy) / size + row + 1, color=BLUE, lw=0.7)
        total = design.sum(axis=0)
        ax.plot(
            times, thinned(total) / (np.abs(total).max() or 1.0) - 1.5, color=RED, label="their sum"
        )
        ax.set(title=f"{fill} fill: {len(design)} copies", xlabel="Time (ms)")
    axes[0, 0].set_ylabel("Copy (each scaled to fit)")
    legend_above(figure, axes[0])
    caption = f"The regressors for {names[0]}: a copy of the VEP of {who} at each flash."
    yield ReportFigure(
        "formation_designs", "Building an SSVEP from VEPs (formation Fig. 2)", caption, figure
    )


def _fits(m: FigureInputs, names: list[str]) -> ReportFigure:
    rows = m.rows("regression", timing="exact")
    rows = rows.assign(model=rows["fill"] + "\n" + rows["weights"])
    palette = dict(zip(("own", "other", "noise"), COLOURS, strict=False))
    figure, axes = wrapped(
        len(names), 2 if len(names) <= 4 else 3, 3.1 if len(names) <= 2 else 2.4, sharey=True
    )
    for ax, name in zip(axes, names, strict=True):
        subject_bars(ax, only(rows, condition=name), "model", "adj_r2", "template", palette)
        ceiling = only(rows, condition=name)["noise_ceiling"].mean()
        ax.axhline(ceiling, ls="--", color="k", lw=0.9, label="noise ceiling")
        ax.set(title=name, xlabel="", ylabel="", ylim=(0, 1.05))
    figure.supxlabel("Fill and weights")
    figure.supylabel("Adjusted R²")
    legend_above(figure, axes)
    caption = (
        "Mean ± SEM over subjects, with channels averaged and exact flash times, from the "
        "subject's own VEP, another subject's, or noise. Any periodic regressor fits a "
        "near-sinusoid in part, so only the gap between own and the controls speaks for "
        "superposition."
    )
    return ReportFigure(
        "regression", "How well copies of a VEP explain the SSVEP", caption + m.pooled, figure
    )
