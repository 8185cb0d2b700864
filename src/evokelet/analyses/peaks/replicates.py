"""Each subject's two replicate averages, drawn over each other as vision clinics draw them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from evokelet.core.evoked import Evokeds
from evokelet.core.labels import shown_channel
from evokelet.report.figures import traces
from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    RED,
    FigureInputs,
    ReportFigure,
    legend_above,
    thinned,
)
from evokelet.stats.select import only

LAST_MS = 300


def draw(m: FigureInputs, peaks: pd.DataFrame) -> Iterator[ReportFigure]:
    """Yield a page for every few subjects, at one channel."""
    channel = shown_channel(peaks["channel"].unique())
    peaks = only(peaks, channel=channel, absent=False)
    for number, page, columns in traces.pages(traces.cells_of(m, m.study.transient)):
        figure, axes = traces.page_of(len(page), columns)
        by_subject: dict[Evokeds, list[Any]] = {}
        for ax, (subject, name) in zip(axes, page, strict=True):
            traces.entitle(ax, columns, subject, name)
            if name in subject.lengths_s and channel in subject.channels:
                own = only(peaks, subject=subject.subject, condition=name)
                _panel(ax, m, subject, name, subject.channels.index(channel), own)
                by_subject.setdefault(subject, []).append(ax)
            else:
                traces.leave_empty(ax)
        for some in by_subject.values():
            traces.level(some)
        legend_above(figure, axes, loc="upper center")
        title = f"Replicates of {traces.whose(page)} at {channel}"
        caption = (
            "Two averages of alternate epochs, positive upwards, on one scale for each subject. A "
            "wave is to be trusted where they agree. This is not for diagnosis."
        )
        yield ReportFigure(f"traces_replicates_{number:02d}", title, caption, figure)


def _panel(
    ax: Any, m: FigureInputs, subject: Evokeds, name: str, k: int, peaks: pd.DataFrame
) -> None:
    result, times = m.result_of("peaks", subject), 1000 * subject.course(name)[0]
    shown = (times >= -traces.BEFORE_MS) & (times <= max([LAST_MS, *peaks["latency_ms"] + 50]))
    lines = {"all epochs": (result.array(f"trace/{name}")[k], "k")}
    if (both := result.array(f"replicates/{name}")) is not None:
        lines = {"replicate 1": (both[k, 0], BLUE), "replicate 2": (both[k, 1], RED)}
    for label, (x, colour) in lines.items():
        ax.plot(thinned(times[shown]), thinned(x[shown]), color=colour, lw=0.9, label=label)
    for is_read, some in peaks.groupby("corrected"):
        marker, label = ("D", "a reader's peak") if is_read else ("o", "peak of all epochs")
        ax.plot(some["latency_ms"], some["amplitude_uv"], marker, color="k", ms=3, label=label)
    ax.axvline(0, color=GREY, lw=0.5)
    ax.set_xlim(times[shown][[0, -1]])
