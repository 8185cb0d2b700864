"""Each effect's grand averages with its clusters, and the clusters on the scalp."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Ints, Row
from evokelet.report.figures.canvas import COLOURS, GREY, WIDTH, FigureInputs, ReportFigure, wrapped
from evokelet.report.figures.maps import cap_of, draw_maps
from evokelet.report.text.clusters import named
from evokelet.report.text.effects import p_text
from evokelet.stats.select import significant

PANELS = 8
MOST_MAPS, ACROSS = 6, 3
DASHES = ("-", "--", ":", "-.")


@dataclass(frozen=True)
class ShownEffect:
    """A tested effect. `clusters` are those with p < 0.05, and `inside` marks the tested times."""

    name: str
    levels: list[list[str]]
    channels: list[str]
    contrast: str
    row: Row
    clusters: list[Row]
    times_ms: Floats
    inside: Bools
    f: Floats
    labels: Ints
    means_uv: Floats

    @property
    def is_contrast(self) -> bool:
        """Whether the effect is one wave: a mean, a difference, or a difference of those."""
        return all(len(levels) == 2 for levels in self.levels)


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield a page for every few effects, and maps where the cap is dense enough."""
    effects = list(_effects(m))
    for number, first in enumerate(range(0, len(effects), PANELS), start=1):
        yield _averages(effects[first : first + PANELS], number)
    found = [(effect, cluster) for effect in effects for cluster in effect.clusters]
    if found and (cap := cap_of(m)):
        yield _maps(cap, sorted(found, key=lambda pair: pair[1]["cluster"])[:MOST_MAPS])


def _effects(m: FigureInputs) -> Iterator[ShownEffect]:
    (result,) = m.results["waveforms"]
    rows, clusters = result.rows("wave_effects"), result.rows("wave_clusters")
    is_one = len({row["conditions"] for row in rows}) == 1
    tested = (row for row in rows if row.get("p") is not None)
    for number, (row, shown) in enumerate(zip(tested, result.rows("shown"), strict=True)):
        key = shown.pop("conditions"), shown.pop("effect")
        own = [c for c in clusters if (c["conditions"], c["effect"]) == key and significant(c["p"])]
        names = ("times_ms", "inside", "f", "labels", "means_uv")
        arrays = {name: result.array(f"{name}/{number}") for name in names}
        yield ShownEffect(named(row, is_one), row=row, clusters=own, **shown, **arrays)


def _averages(effects: list[ShownEffect], number: int) -> ReportFigure:
    figure, axes = wrapped(len(effects), 2, 2.5 if len(effects) > 1 else 3.2)
    for ax, effect in zip(axes, effects, strict=True):
        _average(ax, effect)
    figure.supxlabel("Time from the stimulus (ms)")
    figure.supylabel("Amplitude (µV)")
    caption = (
        "Grand averages by the levels of each effect, over the other factors, at the channel with "
        "most of the largest cluster's mass. Shading marks where a cluster with p < 0.05 includes "
        "that channel. A cluster shows that there is an effect, not when it starts or ends."
    )
    return ReportFigure(f"wave_clusters_{number:02d}", "Effects on the waveforms", caption, figure)


def _average(ax: Any, effect: ShownEffect) -> None:
    largest = effect.f * (effect.labels == 1) if effect.labels.any() else effect.f
    channel, times = ties.argmax(largest.sum(axis=0)), effect.times_ms
    curves = effect.means_uv[..., channel].reshape(-1, times.size)
    last = len(effect.levels[-1]) if len(effect.levels) > 1 else 1
    for k, curve in enumerate(curves):
        style = {"color": COLOURS[k // last % len(COLOURS)], "ls": DASHES[k % last % len(DASHES)]}
        ax.plot(times, curve, lw=1, **style)
    if effect.levels:
        names = [", ".join(levels) for levels in product(*effect.levels)]
        options = {"fontsize": 7.5, "labelspacing": 0.2, "handlelength": 1.6}
        ax.legend(ax.lines, names, loc="upper left", bbox_to_anchor=(1, 1), **options)
    marked = np.isin(effect.labels[:, channel], [c["cluster"] for c in effect.clusters])
    edges, tested = np.flatnonzero(np.diff(np.r_[0, marked, 0])), times[effect.inside]
    half = (times[1] - times[0]) / 2
    for start, stop in edges.reshape(-1, 2):
        ax.axvspan(tested[start] - half, tested[stop - 1] + half, color=GREY, alpha=0.25, lw=0)
    ax.axhline(0, color=GREY, lw=0.5)
    ax.axvline(0, color=GREY, lw=0.5)
    ax.margins(x=0)
    result = p_text(effect.row["p"]) if effect.row["clusters"] else "no cluster"
    ax.set_title(
        f"{fill(effect.name, 40)}\n{effect.channels[channel]}, n = {effect.row['n']}, {result}"
    )


def _maps(cap: Any, found: list[tuple[ShownEffect, Row]]) -> ReportFigure:
    """Draw the contrasts in µV on one colour scale, and under them the maps of F on another."""
    kinds: dict[str, list[tuple[ShownEffect, Row]]] = {"Contrast (µV)": [], "Mean F": []}
    for effect, cluster in found:
        kinds["Contrast (µV)" if effect.is_contrast else "Mean F"].append((effect, cluster))
    rows = {label: math.ceil(len(own) / ACROSS) for label, own in kinds.items() if own}
    figure = Figure(figsize=(WIDTH, 3.1 * sum(rows.values())), layout="constrained")
    bands = figure.add_gridspec(len(rows), 1, height_ratios=list(rows.values()))
    for k, (label, down) in enumerate(rows.items()):
        across = math.ceil(len(kinds[label]) / down)
        margin = (ACROSS - across) / 2 + 0.01
        band: Any = figure.add_subfigure(bands[k])
        middle = band.subfigures(1, 3, width_ratios=[margin, across + 0.4, margin])[1]
        axes = [middle.add_subplot(down, across, n + 1) for n in range(len(kinds[label]))]
        values, marked = zip(*(_map(*pair) for pair in kinds[label]), strict=True)
        draw_maps(axes, cap, values, label, marked)
        for ax, (effect, cluster) in zip(axes, kinds[label], strict=True):
            when = f"{cluster['start_ms']:.0f} to {cluster['end_ms']:.0f} ms".replace("-", "−")
            lines = [effect.name, effect.contrast, f"{when}, {p_text(cluster['p'])}"]
            ax.set_title("\n".join(fill(line, 32) for line in lines if line))
    caption = (
        f"Each effect's mean over the time of a cluster with p < 0.05 (the first {MOST_MAPS} at "
        "most), on one colour scale for each unit. Large dots mark the channels that the cluster "
        "includes at some time."
    )
    return ReportFigure("wave_maps", "Effects on the scalp", caption, figure)


def _map(effect: ShownEffect, cluster: Row) -> tuple[dict[str, float], list[str]]:
    """Return each channel's mean over a cluster's time, and the cluster's channels."""
    is_in, wave = effect.labels == cluster["cluster"], effect.f
    if effect.is_contrast:
        wave = effect.means_uv
        for _ in effect.levels:
            wave = wave[0] - wave[1]
        wave = wave[effect.inside]
    values = dict(zip(effect.channels, wave[is_in.any(axis=1)].mean(axis=0), strict=True))
    return values, [effect.channels[k] for k in np.flatnonzero(is_in.any(axis=0))]
