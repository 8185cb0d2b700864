"""A spectrum and an epoch image for each subject."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from evokelet.analyses.reliability.overview import COLUMNS, LINES
from evokelet.core.arrays import Floats
from evokelet.core.evoked import Evokeds
from evokelet.core.labels import shown_channel
from evokelet.core.result import Result, rows_of
from evokelet.report.figures import traces
from evokelet.report.figures.canvas import (
    BLUE,
    WIDTH,
    FigureInputs,
    ReportFigure,
    legend_above,
    shortened,
)

DEPTH_DB = 80
"""A flat channel is drawn this far below the study's highest point."""


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield pages of spectra, and pages of images."""
    results = {subject: m.result_of("reliability", subject) for subject in m.averages}
    yield from _spectra({s: x for s, p in results.items() if (x := p.array("power")) is not None})
    # Single responses and steady states differ in size and in times, so each have their pages.
    for kind, names in (("epochs", m.study.transient), ("steady_epochs", m.study.steady)):
        images = {
            s: {name: x for name in names if (x := p.array(f"image/{name}")) is not None}
            for s, p in results.items()
        }
        if had := [name for name in names if any(name in own for own in images.values())]:
            yield from _images({s: own for s, own in images.items() if own}, had, kind)
    yield from _sorted(results, m.study.transient)


def _spectra(spectra: dict[Evokeds, Floats]) -> Iterator[ReportFigure]:
    floor = max([1e-12, *(x[1:].max() / 10 ** (DEPTH_DB / 10) for x in spectra.values())])
    for number, page, columns in traces.pages([(subject, "") for subject in spectra]):
        labels = "Frequency (Hz)", "Power (dB from 1 µV²/Hz)"
        figure, axes = traces.page_of(len(page), columns, labels)
        for ax, (subject, _) in zip(axes, page, strict=True):
            hz, db = spectra[subject][0], 10 * np.log10(np.maximum(spectra[subject][1:], floor))
            channel = shown_channel(subject.channels)
            ax.plot(hz, db[subject.channels.index(channel)], color=BLUE, lw=0.9, label=channel)
            if len(db := db[[name not in subject.derived for name in subject.channels]]) > 1:
                style = {"fc": "#D5D5D5", "label": "lowest to highest channel"}
                ax.fill_between(hz, db.min(axis=0), db.max(axis=0), **style)
            ax.set_xlim(0, hz[-1])
            traces.entitle(ax, columns, subject)
        traces.level(axes)
        legend_above(figure, axes, loc="upper center")
        caption = (
            "The whole recording, before any epoch is rejected. Look for alpha near 10 Hz, mains "
            "at 50 or 60 Hz, and a wide grey band, which means a noisy or a flat channel."
        )
        title = f"Spectra of {traces.whose(page)}"
        yield ReportFigure(f"traces_spectra_{number:02d}", title, caption, figure)


def _images(
    images: dict[Evokeds, dict[str, Floats]], names: list[str], kind: str
) -> Iterator[ReportFigure]:
    every = [image for own in images.values() for image in own.values()]
    times = np.linspace(min(x[0, 0] for x in every), max(x[0, -1] for x in every), COLUMNS)
    top = float(np.median([np.quantile(np.abs(x[1:]), 0.99) for x in every])) or 1.0
    style = _style(top) | {"extent": (times[0], times[-1], len(names), 0)}
    labels, tall = [shortened(name, 20) for name in names], min(0.2 * len(names), 3.5)
    for number, page, columns in traces.pages([(subject, "") for subject in images]):
        figure, axes = traces.page_of(len(page), columns, ("Time from the stimulus (ms)", ""), tall)
        figure.subplots_adjust(left=(0.25 + 0.065 * max(map(len, labels))) / WIDTH, wspace=0.12)
        for k, (ax, (subject, _)) in enumerate(zip(axes, page, strict=True)):
            blocks = [_block(images[subject].get(name), times, len(names)) for name in names]
            shown = ax.imshow(np.vstack(blocks), **style)
            ax.hlines(range(1, len(names)), times[0], times[-1], color="k", lw=0.6)
            ax.axvline(0, color="k", lw=0.6)
            ax.set_yticks([])
            if k % columns == 0:
                ax.set_yticks(np.arange(len(names)) + 0.5, labels, size=min(8.5, 240 / len(names)))
            traces.entitle(ax, columns, subject, shown_channel(subject.channels))
        _scale(figure, shown)
        caption = (
            "The epochs that were averaged, from first (top) to last in each condition. A line is "
            "one epoch, or the mean of successive ones where they are many. A response is an "
            "upright stripe; an artefact is a level one. Grey is no data."
        )
        title = f"{'Epochs' if kind == 'epochs' else 'Steady-state epochs'} of {traces.whose(page)}"
        yield ReportFigure(f"traces_{kind}_{number:02d}", title, caption, figure)


def _sorted(results: dict[Evokeds, Result], names: list[str]) -> Iterator[ReportFigure]:
    """Yield pages with a panel for each subject and condition, in the order of a column."""
    images = {
        (subject, name): (image, result.arrays[f"values/{name}"])
        for subject, result in results.items()
        for name in names
        if (image := result.array(f"sorted/{name}")) is not None
    }
    if not images:
        return
    column = rows_of(results.values(), "sorted_by")[0]["column"]
    top = float(np.median([np.quantile(np.abs(x[1:]), 0.99) for x, _ in images.values()])) or 1.0
    is_time = column.endswith("_ms")
    for number, page, columns in traces.pages(list(images)):
        labels = "Time from the stimulus (ms)", f"Trials by {shortened(column, 24)} (%)"
        figure, axes = traces.page_of(len(page), columns, labels, 1.6)
        for ax, (subject, name) in zip(axes, page, strict=True):
            (times, *lines), values = images[subject, name]
            extent = times[0], times[-1], 0, 100
            shown = ax.imshow(lines, **_style(top), extent=extent, origin="lower")
            ax.axvline(0, color="k", lw=0.6)
            if is_time:
                shares = 100 * (np.arange(values.size) + 0.5) / values.size
                ax.plot(values, shares, color="k", lw=1, scalex=False, scaley=False)
            traces.entitle(ax, columns, subject, f"{name}, {shown_channel(subject.channels)}")
        _scale(figure, shown)
        caption = (
            f"The averaged trials that have a value of {column}, from its lowest (bottom) to its "
            "highest, as a running mean over a tenth of them."
        )
        caption += f" The curve is {column}: a wave that follows it bends with it." * is_time
        title = f"Trials of {traces.whose(page)}, by {column}"
        yield ReportFigure(f"traces_sorted_{number:02d}", title, caption, figure)


def _style(top: float) -> dict[str, Any]:
    return {
        "cmap": colormaps["RdBu_r"].resampled(15).with_extremes(bad="#999999"),
        "clim": (-top, top),
        "aspect": "auto",
        "interpolation": "none",
    }


def _scale(figure: Figure, shown: AxesImage) -> None:
    height = figure.get_figheight()
    bar = figure.add_axes((0.35, 1 - 0.2 / height, 0.3, 0.1 / height))
    figure.colorbar(shown, bar, orientation="horizontal", extend="both")
    bar.set_ylabel("µV", rotation=0, labelpad=20, va="center")


def _block(image: Floats | None, times: Floats, conditions: int) -> Floats:
    """Return a condition's lines on the common times, each repeated to fill its share."""
    height = 4 * LINES // min(conditions, 12)
    if image is None:
        return np.full((height, times.size), np.nan)
    own, step = image[0], image[0, 1] - image[0, 0]
    lines = np.array([np.interp(times, own, x) for x in image[1:]])
    lines[:, (times < own[0] - step) | (times > own[-1] + step)] = np.nan
    return np.asarray(lines[np.arange(height) * len(lines) // height])
