"""Figures of the VEP-to-SSVEP regression."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from evokelet.parts import read_array
from evokelet.publish.figures.bars import subject_bars
from evokelet.publish.figures.canvas import (
    BLUE,
    COLOURS,
    GREY,
    RED,
    Drawing,
    Material,
    legend_above,
    milliseconds,
    panels,
    thinned,
    wrapped,
)
from evokelet.publish.frames import published
from evokelet.stats.select import only
from evokelet.synthesis.designs import copies
from evokelet.synthesis.regression import FILLS


def draw(m: Material) -> Iterator[Drawing]:
    """Yield the formation paper's Figs. 1 and 2, the fits, and the rounding finding."""
    template = m.study.analyses.synthesis.template if m.study.analyses.synthesis else None
    if template is None or "regression" not in m.frames:
        return
    names = list(m.frames["regression"]["condition"].unique())
    yield from _signals(m, template, names)
    yield _fits(m, names)
    eight, fourteen = m.study.condition_at(8), m.study.condition_at(14)
    rounds_14_only = m.study.resample_hz % 8 == 0 and m.study.resample_hz % 14 != 0
    if eight in names and fourteen in names and rounds_14_only:
        yield _rounding(m, {8: eight, 14: fourteen})


def _signals(m: Material, template: str, names: list[str]) -> Iterator[Drawing]:
    subject, k = m.example(template, names[0]) or (m.averages[0], 0)
    names = [name for name in names if name in subject.lengths_s]
    band, hz, who = (
        m.study.band_hz,
        m.study.resample_hz,
        f"{subject.subject} at {subject.channels[k]}",
    )
    figure, axes = panels(1 + len(names), 1, 0.8 + 1.6 * (1 + len(names)), sharex=True)
    for ax, name in zip(axes[:, 0], [template, *names], strict=True):
        x = subject.limited(name, band, hz)[k]
        times = thinned(milliseconds(x, hz), 1000)
        ax.plot(times, thinned(x, 1000), color=BLUE, label="measured")
        if name != template:
            fitted = read_array(m.part_of("synthesis", subject), f"constructed/{name}")[k]
            ax.plot(times, thinned(fitted, 1000), "--", color=RED, label="constructed from the VEP")
        ax.set(title=name, ylabel="Amplitude (µV)")
    axes[-1, 0].set_xlabel("Time from the flash (ms)")
    legend_above(figure, axes[:, 0])
    caption = f"The averages of {who}, in {band[0]:g}–{band[1]:g} Hz."
    yield Drawing("formation_signals", "A VEP and its SSVEPs (formation Fig. 1)", caption, figure)

    vep, condition = subject.limited(template, band, hz)[k], m.study.conditions[names[0]]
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
    yield Drawing(
        "formation_designs", "Building an SSVEP from VEPs (formation Fig. 2)", caption, figure
    )


def _fits(m: Material, names: list[str]) -> Drawing:
    rows = m.rows("regression", timing="exact")
    rows = rows.assign(model=rows["fill"] + "\n" + rows["weights"])
    palette = dict(zip(("own", "other", "noise"), COLOURS, strict=False))
    figure, axes = wrapped(len(names), 2, 3.1, sharey=True)
    for ax, name in zip(axes, names, strict=True):
        subject_bars(ax, only(rows, condition=name), "model", "adj_r2", "template", palette)
        ceiling = only(rows, condition=name)["noise_ceiling"].mean()
        ax.axhline(ceiling, ls="--", color="k", lw=0.9, label="noise ceiling")
        ax.set(title=name, xlabel="Fill and weights", ylabel="Adjusted R²", ylim=(0, 1.05))
    legend_above(figure, axes)
    caption = (
        "Mean ± SEM over subjects, with exact flash times, from the subject's own VEP, another "
        "subject's, or noise. Any periodic regressor fits a near-sinusoid in part, so only the gap "
        "between own and the controls speaks for superposition."
    )
    return Drawing("regression", "How well copies of a VEP explain the SSVEP", caption, figure)


def _rounding(m: Material, names: dict[int, Any]) -> Drawing:
    paper = only(published("formation_table1"), fill="cyclic")
    rows = m.rows("regression", fill="cyclic")
    sources = {
        "Published": None,
        "Period truncated,\nown VEP": only(rows, timing="truncated", template="own"),
        "Period truncated,\nnoise for a VEP": only(rows, timing="truncated", template="noise"),
        "Exact flash times,\nown VEP": only(rows, timing="exact", template="own"),
    }
    figure, axes = panels(1, len(sources), 3.3, sharey=True)
    for ax, (title, ours) in zip(axes[0], sources.items(), strict=True):
        for (x, hz), (shift, weights) in product(
            enumerate(names), ((-0.19, "equal"), (0.19, "fitted"))
        ):
            if ours is None:
                value = only(paper, rate_hz=hz, weights=weights)["mean"].mean()
            else:
                value = only(ours, condition=names[hz], weights=weights)["adj_r2"].mean()
            colour = GREY if weights == "equal" else BLUE
            ax.bar_label(
                ax.bar(x + shift, value, 0.36, color=colour, label=f"{weights} weights"),
                fmt="%.2f",
                size=8,
            )
        ax.set(
            title=title,
            xticks=[0, 1],
            xticklabels=["8 Hz", "14 Hz"],
            xlabel="Flash rate",
            ylim=(0, 1.1),
        )
    axes[0, 0].set_ylabel("Adjusted R² (cyclic fill)")
    legend_above(figure, axes[0])
    sfreq_hz = int(m.study.resample_hz)
    caption = (
        "In the paper's Table 1, fitted weights add nothing at 8 Hz and a great deal at 14 Hz. At "
        f"{sfreq_hz / 1000:g} kHz an 8 Hz period is a whole {sfreq_hz // 8} samples, so copies a "
        "second apart coincide and give the fit no new freedom. A 14 Hz period cut down to "
        f"{sfreq_hz // 14} samples leaves such copies {sfreq_hz % 14} samples apart; their "
        "difference is a derivative, with which the fit can take any phase, whatever the "
        "template. With exact flash times that freedom is gone. So rounding is enough to give the "
        "published pattern. That does not show what the authors' program did."
    )
    return Drawing(
        "rounding", "Rounding the flash period is enough to give the leap at 14 Hz", caption, figure
    )
