"""Each subject's averages, with their peaks marked; and pages of small panels like them."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from evokelet.core.arrays import Floats
from evokelet.core.evoked import Evokeds
from evokelet.core.labels import FEW
from evokelet.report.figures.canvas import (
    COLOURS,
    GREY,
    WIDTH,
    FigureInputs,
    ReportFigure,
    legend_above,
    shortened,
    thinned,
)
from evokelet.stats.select import only

ROWS = 6
BEFORE_MS, SHOWN_MS = 200, 500
PALE = "#BBBBBB"

Cells = list[tuple[Evokeds, str]]


def cells_of(m: FigureInputs, names: Sequence[str]) -> Cells:
    """Return each subject with each of these conditions, had or not, so that columns line up."""
    had = [name for name in names if any(name in s.lengths_s for s in m.averages)]
    cells = [(s, name) for s in m.averages if set(had) & set(s.lengths_s) for name in had]
    held = [(s, name) for s, name in cells if name in s.lengths_s]
    return cells if 2 * len(held) > len(cells) else held  # as where few came to later visits


def pages(cells: Cells) -> Iterator[tuple[int, Cells, int]]:
    """Yield each page's number, its subjects' conditions, and how many stand in a row."""
    most = max(Counter(subject for subject, _ in cells).values(), default=1)
    usual = 3 if most == 1 and len(cells) in (5, 6, 9) else 4
    columns = next((n for n in (4, 3, 5) if most % n == 0), usual)
    columns = max(1, min(columns, len(cells)))
    size = ROWS * columns // most * most or ROWS * columns
    for number, first in enumerate(range(0, len(cells), size), start=1):
        yield number, cells[first : first + size], columns


def page_of(
    count: int,
    columns: int,
    labels: tuple[str, str] = ("Time from the stimulus (ms)", "Amplitude (µV)"),
    least_height: float = 0.0,
) -> tuple[Figure, list[Any]]:
    """Return a page with small axes for waveforms. `least_height` is an axes's, in inches."""
    rows = math.ceil(count / columns)
    each, gap = max(least_height, 1.15 if count > 2 else 2.3), 0.5
    height = 1.3 + rows * each + (rows - 1) * gap
    # These pages are many, and fixed margins are several times faster than a solved layout.
    figure = Figure(figsize=(WIDTH, height))
    figure.subplots_adjust(0.075, 0.55 / height, 0.975, 1 - 0.75 / height, 0.26, gap / each)
    figure.supxlabel(labels[0], y=0.05 / height)
    figure.supylabel(labels[1], x=0.005)
    axes = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    for ax in axes:
        ax.xaxis.set_major_locator(MaxNLocator(max(4, 16 // columns), steps=[1, 2, 5]))
        ax.yaxis.set_major_locator(MaxNLocator(4 if count > 2 else 7, steps=[1, 2, 5]))
    return figure, axes


def entitle(ax: Any, columns: int, subject: Evokeds, name: str = "") -> None:
    """Name a panel of a page, within its width."""
    room = 116 // columns
    who = shortened(subject.subject, max(room // 3, room - len(name) - 2))
    title = f"{who}, {shortened(name, room - len(who) - 2)}" if name else who
    ax.set_title(title, fontsize=8.5, pad=3, y=1)


def leave_empty(ax: Any, words: str = "no average") -> None:
    """Say in a panel that there is nothing to show."""
    ax.set_axis_off()
    ax.text(0.5, 0.5, words, color=GREY, ha="center", va="center", transform=ax.transAxes)


def level(axes: Sequence[Any]) -> None:
    """Put axes on one vertical scale."""
    limits = [end for ax in axes for end in ax.get_ylim()]
    for ax in axes:
        ax.set_ylim(min(limits), max(limits))


def whose(page: Cells) -> str:
    """Name a page's first and last subject."""
    return " to ".join(dict.fromkeys([page[0][0].subject, page[-1][0].subject]))


def butterfly(ax: Any, times_ms: Floats, data: Floats, colours: Any = PALE) -> None:
    """Draw all channels over each other, and their global field power: the SD across them."""
    lines = np.stack(np.broadcast_arrays(times_ms, data), axis=-1)
    ax.add_collection(LineCollection(list(lines), colors=colours, lw=0.5))
    ax.plot(times_ms, data.std(axis=0), color="k", lw=1.3, zorder=2.5, label="global field power")


def as_recorded(ax: Any, subject: Evokeds, name: str, k: int, last_ms: float = math.inf) -> None:
    """Draw a channel's plain average in the background, if it has time before the stimulus."""
    times_s, whole = subject.course(name)
    if times_s[0] < 0:
        x, shown = whole[k] - whole[k, times_s >= 0].mean(), 1000 * times_s <= last_ms
        style = {"color": PALE, "lw": 0.8, "zorder": 1, "label": "before the band-pass"}
        ax.plot(thinned(1000 * times_s[shown]), thinned(x[shown]), **style)
        ax.axvline(0, color=GREY, lw=0.5)


def draw(
    m: FigureInputs,
    measured: Callable[[Evokeds, str], Floats | None] = lambda subject, name: None,
    peaks: pd.DataFrame | None = None,
) -> Iterator[ReportFigure]:
    """Yield a page for every few subjects.

    `measured` may give a filtered copy to show in an average's place, and `peaks` its marks.
    """
    is_dense = len(m.recorded) > FEW
    channels = m.singled_out([*m.recorded, *m.study.derived])[: 3 if is_dense else None]
    peaks = None if peaks is None else only(peaks, channel=channels)
    marks = {} if peaks is None else dict(iter(peaks.groupby(["subject", "condition"])))
    for number, page, columns in pages(cells_of(m, [*m.study.conditions, *m.study.differences])):
        figure, axes = page_of(len(page), columns)
        transient: dict[Evokeds, list[Any]] = {}
        for ax, (subject, name) in zip(axes, page, strict=True):
            entitle(ax, columns, subject, name)
            if name not in subject.lengths_s:
                leave_empty(ax)
                continue
            own = marks.get((subject.subject, name))
            times, data = _shown(subject, name, measured(subject, name), own)
            if is_dense:
                butterfly(ax, times, data[[c not in subject.derived for c in subject.channels]])
            _coloured(ax, times, dict(zip(subject.channels, data, strict=True)), channels, own)
            if m.study.differences.get(name, [name])[0] in m.study.transient:
                transient.setdefault(subject, []).append(ax)
        for some in transient.values():
            level(some)
        legend_above(figure, axes, loc="upper center")
        caption = "The start of each average, positive upwards."
        if is_dense:
            caption += " Grey lines are the recorded channels; global field power is their SD."
        if peaks is not None:
            shown = only(peaks, subject=[subject.subject for subject, _ in page])
            caption += (
                " VEPs are filtered as for measuring, and dots mark their peaks; "
                f"{shown['absent'].sum()} of the {len(shown)} are absent or no "
                "larger than noise, and have none."
            )
        yield ReportFigure(f"traces_{number:02d}", f"Averages of {whose(page)}", caption, figure)


def _shown(
    subject: Evokeds, name: str, data: Floats | None, peaks: pd.DataFrame | None
) -> tuple[Floats, Floats]:
    times_s, whole = subject.course(name)
    if data is None:
        baseline = whole[:, times_s < 0] if times_s[0] < 0 else whole
        data = whole - baseline.mean(axis=1, keepdims=True)
    last_ms = max([SHOWN_MS, *(peaks["latency_ms"].dropna() + 50 if peaks is not None else [])])
    shown = (1000 * times_s >= -BEFORE_MS) & (1000 * times_s <= last_ms)
    return thinned(1000 * times_s[shown], 200), thinned(data[:, shown], 200)


def _coloured(
    ax: Any, times: Floats, data: dict[str, Floats], channels: list[str], peaks: pd.DataFrame | None
) -> None:
    if times[0] < 0:
        ax.axvline(0, color=GREY, lw=0.5)
    for k, channel in enumerate(channels):
        if channel in data:
            colour, dashes = COLOURS[k % FEW], "-" if k < FEW else "--"
            ax.plot(times, data[channel], dashes, color=colour, lw=0.9, label=channel)
            if peaks is not None:
                own = peaks[["latency_ms", "amplitude_uv"]].to_numpy()[peaks["channel"] == channel]
                ax.plot(*own.T, "o", color=colour, ms=3.5, mec="k", mew=0.4, zorder=3)
    ax.set_xlim(times[0], times[-1])
