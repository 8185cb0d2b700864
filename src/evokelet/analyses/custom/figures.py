"""Each subject's values of a function's first few measures."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from evokelet.analyses.custom.statistics import measures_of
from evokelet.analyses.custom.tables import PREFIX
from evokelet.core.labels import shown_channel
from evokelet.core.result import frames_of
from evokelet.report.figures.canvas import (
    FigureInputs,
    ReportFigure,
    colours_for,
    legend_above,
    shortened,
    wrapped,
)
from evokelet.stats.contrasts import Measure

PANELS, PLACES = 6, 12


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield a figure for each function."""
    for name in (name for name in m.results if name.startswith(PREFIX)):
        rows = frames_of(m.results[name]).get(name)
        if rows is None or not (shown := list(islice(measures_of(name, rows), PANELS))):
            continue
        channel = shown_channel(rows["channel"].unique())
        figure, axes = wrapped(len(shown), 2, 2.5)
        for ax, measure in zip(axes, shown, strict=True):
            _panel(ax, measure.only(channel=channel), m)
        legend_above(figure, axes)
        caption = (
            f"Each subject's value{f' at {channel}' * bool(channel)}, and the mean as a line. At "
            f"most {PANELS} measures and {PLACES} cells are drawn; the table {name} has all."
        )
        yield ReportFigure(
            name, f"The lab's own analysis, {name.removeprefix(PREFIX)}", caption, figure
        )


def _panel(ax: Any, measure: Measure, m: FigureInputs) -> None:
    places = list(islice(measure.grouped([c for c in measure.cells if c != "channel"]), PLACES))
    colours, width = colours_for(m.groups), 0.7 / len(m.groups)
    for k, (_, at) in enumerate(places):
        rows = measure.table.iloc[at]
        for j, (group, subjects) in enumerate(m.groups.items()):
            own = rows[rows["subject"].isin([one.subject for one in subjects])][measure.value]
            x = k - 0.35 + width * (j + 0.5)
            spread = width * np.linspace(-0.25, 0.25, len(own) + 2)[1:-1]
            ax.plot(x + spread, own, "o", ms=3, color=colours[group], label=group)
            ax.plot([x - 0.4 * width, x + 0.4 * width], [own.mean()] * 2, color=colours[group])
    names = ["\n".join(shortened(str(v), 20) for v in cell.values()) for cell, _ in places]
    ax.set_xticks(range(len(places)), names, fontsize=8, rotation=90 * (len(places) > 4))
    ax.set(ylabel=measure.value, xlim=(-0.6, len(places) - 0.4))
