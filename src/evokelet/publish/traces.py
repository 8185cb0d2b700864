"""Each subject's averages, with their peaks marked."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from evokelet.arrays import Floats
from evokelet.publish.canvas import (
    COLOURS,
    GREY,
    WIDTH,
    Drawing,
    Material,
    legend_above,
    thinned,
)
from evokelet.stats.select import only
from evokelet.stored import Averages

ROWS = 6
SHOWN_MS = 500


Cells = list[tuple[Averages, str]]


def pages(cells: Cells) -> Iterator[tuple[int, Cells, int]]:
    """Yield each page's number, its subjects' conditions, and how many stand in a row."""
    most = max(Counter(subject for subject, _ in cells).values(), default=0)
    columns = max(1, min(4 if most in (2, 4, 8) else 3, len(cells)))
    for number, first in enumerate(range(0, len(cells), ROWS * columns), start=1):
        yield number, cells[first : first + ROWS * columns], columns


def page_of(count: int, columns: int) -> tuple[Figure, list[Any]]:
    """Return a page with small axes for waveforms."""
    rows = math.ceil(count / columns)
    height = 0.9 + (1.6 if count > 2 else 2.6) * rows
    # These pages are many, and fixed margins are several times faster than a solved layout.
    figure = Figure(figsize=(WIDTH, height))
    figure.subplots_adjust(0.075, 0.55 / height, 0.985, 1 - 0.6 / height, 0.22, 0.5)
    figure.supxlabel("Time from the stimulus (ms)", y=0.05 / height)
    figure.supylabel("Amplitude (µV)", x=0.005)
    axes = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    for axis in (axis for ax in axes for axis in (ax.xaxis, ax.yaxis)):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5]))
    return figure, axes


def draw(
    m: Material,
    measured: Callable[[Averages, str], Floats | None] = lambda subject, name: None,
    peaks: pd.DataFrame | None = None,
) -> Iterator[Drawing]:
    """Yield a page for every few subjects.

    `measured` may give a filtered copy to show in an average's place, and `peaks` its marks.
    """
    cells = [(subject, name) for subject in m.averages for name in subject.lengths_s]
    for number, page, columns in pages(cells):
        figure, axes = page_of(len(page), columns)
        for ax, (subject, name) in zip(axes, page, strict=True):
            own = None if peaks is None else only(peaks, subject=subject.subject, condition=name)
            _trace(ax, m, subject, name, measured(subject, name), own)
        legend_above(figure, axes, loc="upper center")
        names = " to ".join(dict.fromkeys([page[0][0].subject, page[-1][0].subject]))
        caption = "The start of each average, positive upwards."
        if peaks is not None:
            shown = only(peaks, subject=[subject.subject for subject, _ in page])
            caption += (
                " VEPs are filtered as for measuring, and dots mark their peaks; "
                f"{shown['absent'].sum()} of the {len(shown)} are absent or no "
                "larger than noise, and have none."
            )
        yield Drawing(f"traces_{number:02d}", f"Averages of {names}", caption, figure)


def _trace(
    ax: Any,
    m: Material,
    subject: Averages,
    name: str,
    data: Floats | None,
    peaks: pd.DataFrame | None,
) -> None:
    times_s, whole = subject.course(name)
    if data is None:
        data = whole - whole.mean(axis=1, keepdims=True)
    last_ms = max([SHOWN_MS, *(peaks["latency_ms"].dropna() + 50 if peaks is not None else [])])
    times = 1000 * times_s
    if times[0] < 0:
        ax.axvline(0, color=GREY, lw=0.5)
    data, times = data[:, times <= last_ms], times[times <= last_ms]
    order = list(dict.fromkeys([*m.study.all_channels, *subject.channels]))
    for channel, x in zip(subject.channels, data, strict=True):
        colour = COLOURS[order.index(channel) % len(COLOURS)]
        ax.plot(thinned(times, 250), thinned(x, 250), color=colour, lw=0.9, label=channel)
        if peaks is not None and len(own := peaks[peaks["channel"] == channel]):
            ax.plot(
                own["latency_ms"], own["amplitude_uv"], "o", color=colour, ms=3.5, mec="k", mew=0.4
            )
    ax.set_title(f"{subject.subject[:22]}, {name[:16]}", fontsize=9, pad=2, y=1)
