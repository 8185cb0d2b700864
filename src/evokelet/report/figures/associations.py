"""Scatter plots of measures against scores."""

from collections.abc import Iterator
from textwrap import fill
from typing import Any

import numpy as np

from evokelet.core.arrays import Row
from evokelet.report.figures.canvas import (
    FigureInputs,
    ReportFigure,
    colours_for,
    legend_above,
    wrapped,
)
from evokelet.report.text.measure_words import Tables, measure_name, place_text, unit_of


def draw(m: FigureInputs, tables: Tables) -> Iterator[ReportFigure]:
    """Yield the associations that the findings quote, and then the clearest others."""
    if "associations" not in m.frames or not (shown := m.results["tests"][0].rows("scatter")):
        return
    figure, axes = wrapped(len(shown), 3, 2.7)
    colours = colours_for(dict.fromkeys(group for row in shown for group in row["points"][2]))
    for ax, row in zip(axes, shown, strict=True):
        _panel(ax, row, tables, colours)
    if len(colours) > 1:
        legend_above(figure, axes)
    caption = (
        "Each point is one person, with their value as tested. Spearman's ρ has its 95% "
        "interval. After any of the primary measure, these are the clearest of "
        f"{m.frames['associations']['r'].count():,} associations, so they look stronger than they "
        "are. Read them with `p_study`."
    )
    if held := next((row["adjusted_for"] for row in shown if row.get("adjusted_for")), ""):
        caption += f" A partial ρ is adjusted for {held}, and the points are not."
    yield ReportFigure("associations", "Measures against scores", caption, figure)


def _panel(ax: Any, row: Row, tables: Tables, colours: dict[str, Any]) -> None:
    scores, values, groups = map(np.array, row["points"])
    for group in dict.fromkeys(groups.tolist()):
        own = groups == group
        ax.plot(scores[own], values[own], "o", ms=4, alpha=0.7, color=colours[group], label=group)
    ends = f" ({row['low']:z.2f} to {row['high']:z.2f})" if abs(row.get("low") or 0) > 0 else ""
    size = f"{'partial ' * bool(row.get('adjusted_for'))}ρ = {row['r']:z.2f}{ends}, n = {row['n']}"
    if row.get("adjusted_for"):
        size += f"\nas drawn, ρ = {row['r_unadjusted']:z.2f}"
    where = ", ".join(filter(None, [place_text(row, tables), row["condition"]]))
    absent = f"\nwithout {row['absent']} who have no response" * bool(row["absent"])
    ax.set_title(f"{fill(where, 40)}\n{size.replace('-', '−')}{absent}", fontsize=8)
    ax.set(xlabel=row["score"], ylabel=unit_of(row) or fill(measure_name(row, tables), 24))
