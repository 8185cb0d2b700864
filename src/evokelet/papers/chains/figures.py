"""Figures of the wavelet chains: a scalogram, the counts, and the sweep."""

from collections.abc import Iterator

import pandas as pd
import seaborn as sns

from evokelet.papers.chains.settings import ChainSettings
from evokelet.report.figures.bars import subject_bars
from evokelet.report.figures.canvas import (
    COLOURS,
    FigureInputs,
    ReportFigure,
    colours_for,
    legend_above,
    panels,
    wrapped,
)
from evokelet.report.figures.plane import energy_bar, show_plane
from evokelet.stats.select import only

TYPES = {1: "rising", 2: "falling", 3: "steady", 4: "rises, then falls", 5: "falls, then rises"}
SINGLE = 0
"""Stands for the type of a single point, which the tables count as steady."""


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the figures."""
    if "chain_counts" in m.frames:
        if m.results["chains"][0].rows("example"):
            yield _scalogram(m, m.study.uses(ChainSettings))
        yield _counts(m)
        if "sweep_conclusions" in m.frames:
            yield _sweep(m)


def points_apart(rows: pd.DataFrame) -> pd.DataFrame:
    """Take the single points out of the counts, and add them as a type if there are any."""
    chains = rows.assign(count=rows["count"] - rows["fragments"])
    if not rows["fragments"].any():
        return chains
    steady = only(rows, type=3)
    return pd.concat([chains, steady.assign(type=SINGLE, count=steady["fragments"])])


def _scalogram(m: FigureInputs, settings: ChainSettings) -> ReportFigure:
    result = m.results["chains"][0]
    (ids,), (times, hz, types) = result.rows("example"), result.array("points")
    counts = points_apart(m.rows("chain_counts", **ids)).set_index("type")["count"]
    figure, ((ax,),) = panels(1, 1, 4.4)
    mesh = show_plane(ax, *map(result.array, ("energy", "times_ms", "hz")))
    for kind, colour in zip(TYPES, COLOURS, strict=False):
        style = {"color": colour, "label": f"{kind} {TYPES[kind]} ({counts[kind]})"}
        ax.plot(times[types == kind], hz[types == kind], ".", ms=1.6, rasterized=True, **style)
    if SINGLE in counts:
        style = {"color": "k", "label": f"single points ({counts[SINGLE]})"}
        ax.plot(times[types == SINGLE], hz[types == SINGLE], ".", ms=3, rasterized=True, **style)
    ax.set_xlabel("Time from the flash (ms)")
    energy_bar(figure, mesh, ax)
    legend_above(figure, [ax], ncols=len(counts), columnspacing=1, handletextpad=0)
    for handle in figure.legends[0].get_lines():
        handle.set_markersize(9)
    caption = (
        f"Chains of {settings.extrema} in {ids['condition']} of {ids['subject']} at "
        f"{ids['channel']}."
    )
    if settings.wavelet != "morlet-complex":
        caption += " A real wavelet makes the energy pulse, so most chains are half-cycle sweeps."
    return ReportFigure("scalogram", "A scalogram with its chains, by type", caption, figure)


def _counts(m: FigureInputs) -> ReportFigure:
    rows = points_apart(m.frames["chain_counts"])
    has_points = bool((rows["type"] == SINGLE).any())
    rows = rows.assign(type=[str(kind or "points") for kind in rows["type"]])
    signals, names = rows["signal"].unique(), rows["condition"].unique()
    palette, is_crowded = colours_for(names), len(names) > 4
    figure, axes = wrapped(len(signals), *((1, 2.0) if is_crowded else (3, 2.8)), sharey=True)
    for ax, signal in zip(axes, signals, strict=True):
        subject_bars(ax, only(rows, signal=signal), "type", "count", "condition", palette)
        ax.set(title=signal, xlabel="Chain type", ylabel="Chains in an epoch")
    legend_above(figure, axes)
    kinds = "; ".join(f"{kind} {text}" for kind, text in TYPES.items())
    caption = f"Mean ± SEM over subjects, with channels averaged. Types: {kinds}."
    caption += " Single points stand apart; the tables count them as steady." * has_points
    return ReportFigure("chain_counts", "Chains by type", caption + m.pooled, figure)


def _sweep(m: FigureInputs) -> ReportFigure:
    rows = m.frames["sweep_conclusions"]
    rows = rows.assign(
        balance=(rows["higher"] - rows["lower"]) / rows["cells"],
        text=[f"{a}↑ {b}↓\nof {n}" for a, b, n in rows[["higher", "lower", "cells"]].to_numpy()],
    )
    balance, text = (
        rows.pivot(index="contrast", columns="linking", values=value).loc[
            rows["contrast"].unique(), rows["linking"].unique()
        ]
        for value in ("balance", "text")
    )
    figure, ((ax,),) = panels(1, 1, 1.5 + 0.5 * len(balance))
    bar = {"label": "Share higher, less share lower"}
    sns.heatmap(
        balance,
        annot=text,
        fmt="",
        cmap="PuOr_r",
        vmin=-1,
        vmax=1,
        linewidths=1,
        annot_kws={"size": 8},
        cbar_kws=bar,
        ax=ax,
    )
    ax.set(xlabel="Linking rule", ylabel="")
    ax.set_xticklabels([name.replace("=", "\n") for name in balance.columns], rotation=0)
    caption = (
        "The papers do not give their linking constants. Each cell counts the tests in which the "
        "first of the pair is significantly higher (↑) or lower (↓). A conclusion survives if its "
        "row keeps its colour."
    )
    return ReportFigure("sweep", "Which conclusions survive other linking rules", caption, figure)
