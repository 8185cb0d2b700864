"""What the cleaning did to each subject: the components removed, and before against after."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from evokelet.core.arrays import Row
from evokelet.core.epochs import mean_epoch
from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result
from evokelet.report.figures import maps
from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    WIDTH,
    FigureInputs,
    ReportFigure,
    legend_above,
    thinned,
)

ROWS, MAPS, SHOWN_S = 6, 4, 0.5


def draw(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield a page for every few sessions."""
    sessions = [
        (subject, result, session)
        for subject, result in zip(m.averages, m.results["signal"], strict=True)
        for session in result.rows("sessions")
    ]
    most = max([MAPS, *(len(session.get("removed", ())) for *_, session in sessions)])
    has_maps = any("places" in session for *_, session in sessions)
    caption = (
        "A blink is the mean of all, where it is largest, against the cap's average. A response is "
        "the first condition's: of all its epochs before, and of those kept after."
    ) + has_maps * (
        " Maps are of ICA's components, each on its own scale, with their number and their "
        "correlation with the eyes: those removed, in bold, and then the nearest that were kept."
    )
    for number, first in enumerate(range(0, len(sessions), ROWS), start=1):
        page = sessions[first : first + ROWS]
        height = 0.85 + 1.55 * len(page)
        figure = Figure(figsize=(WIDTH, height))
        margins = {"left": 0.07, "right": 0.99, "top": 1 - 0.85 / height, "bottom": 0.5 / height}
        grid = figure.add_gridspec(len(page), 1, hspace=0.85, **margins)
        for row, (subject, result, session) in enumerate(page):
            halves = grid[row].subgridspec(1, 1 + has_maps, wspace=0.05)
            grids = [halves[0].subgridspec(1, 2, wspace=0.35)]
            grids += [halves[1].subgridspec(1, most, wspace=0.15)] if has_maps else []
            axes = [figure.add_subplot(own[k]) for own in grids for k in range(own.ncols)]
            axes[0].annotate(
                _heading(m, session), (0, 1), (-35, 18), "axes fraction", "offset points"
            )
            _blink(axes[0], session)
            _response(axes[1], subject, result, session)
            _components(axes[2:], session)
            for ax in axes[:2]:
                ax.yaxis.set_major_locator(MaxNLocator(3))
                ax.set_xlabel("Time (ms)" if session is page[-1][2] else "")
        legend_above(figure, figure.axes, loc="upper right")
        names = " to ".join(dict.fromkeys([page[0][0].subject, page[-1][0].subject]))
        yield ReportFigure(f"cleaning-{number}", f"Cleaning: {names}", caption, figure)


def _heading(m: FigureInputs, session: Row) -> str:
    own = m.rows("cleaning", subject=session["subject"])
    rows = own[(own["file"] == session["file"]) & (own["action"] == "interpolated")]
    names = list(rows["what"])
    file = f", {session['file'].split(', ')[0][-30:]}" * (own["file"].nunique() > 1)
    interpolated = f": interpolated {', '.join(names[:8])}{', …' * (len(names) > 8)}" * bool(names)
    return f"{session['subject'][:22]}{file}{interpolated}"


def _pair(ax: Any, title: str, ms: Any, before: Any, after: Any) -> None:
    ax.plot(thinned(ms, 250), thinned(np.asarray(before), 250), color=GREY, label="before")
    ax.plot(thinned(ms, 250), thinned(np.asarray(after), 250), color=BLUE, label="after")
    ax.set_title(f"{title} (µV)", fontsize=8.5, pad=2, y=1)


def _say(ax: Any, words: str) -> None:
    ax.text(0.5, 0.5, words, ha="center", va="center", color=GREY, transform=ax.transAxes)
    ax.set_axis_off()


def _blink(ax: Any, session: Row) -> None:
    if "blink" not in session:
        return _say(ax, "no blinks measured")
    return _pair(ax, f"Blink at {session['blink_channel']}", *map(np.array, session["blink"]))


def _response(ax: Any, subject: Evokeds, result: Result, session: Row) -> None:
    channel, edges = session["channel"], np.ravel(session["segments"])
    signals = result.array("before_and_after")
    for name in () if signals is None else subject.lengths_s:
        average = subject[name]
        found, used = (
            s[np.searchsorted(edges, s, "right") % 2 == 1] for s in (average.found, average.used)
        )
        if used.size:
            length = min(average.length, round(SHOWN_S * subject.sfreq_hz))
            pair = zip(signals, (found, used), strict=True)
            means = [mean_epoch(x, starts, length) for x, starts in pair]
            ms = 1000 * np.arange(length) / subject.sfreq_hz
            return _pair(ax, f"{name[:14]} at {channel}", ms, *(x - x.mean() for x in means))
    return _say(ax, "no epochs to show")


def _components(axes: list[Any], session: Row) -> None:
    for ax in axes:
        ax.set_axis_off()
    if "places" not in session:
        return
    from mne.viz import plot_topomap

    from evokelet.io.channels.cap import cap_info

    scores, removed = session["scores"], session["removed"]
    kept = sorted(set(range(len(scores))) - set(removed), key=lambda k: -round(scores[k], 6))
    places = maps.from_above(cap_info(list(session["places"]), session["places"]))
    for ax, k in zip(axes, [*removed, *kept], strict=False):
        values = np.array(session["maps"][k])
        plot_topomap(
            values / values[np.argmax(np.abs(values))],
            np.array(list(places.values())),
            axes=ax,
            sphere=1.0,
            vlim=(-1, 1),
            cmap="RdBu_r",
            contours=0,
            sensors=False,
            res=32,
            image_interp="linear",
            extrapolate="local",
            show=False,
        )
        style = {"fontweight": "bold"} if k in removed else {"color": GREY}
        words = f"#{k} {'removed' if k in removed else 'kept'}\nr = {scores[k]:.2f}"
        ax.set_title(words, fontsize=8.5, pad=0, y=1, **style)
