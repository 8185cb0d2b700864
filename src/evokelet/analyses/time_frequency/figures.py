"""The grand means of the maps, and the effects that have a cluster."""

from collections.abc import Iterator
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Rectangle

from evokelet.analyses.time_frequency.maps import Maps, maps_of, stacked
from evokelet.analyses.time_frequency.settings import TimeFrequency
from evokelet.core.arrays import Floats
from evokelet.core.labels import same_channel, shown_channel
from evokelet.report.figures.canvas import GREY, FigureInputs, ReportFigure, panels, wrapped
from evokelet.report.text.clusters import KEY, named
from evokelet.report.text.effects import p_text
from evokelet.stats.select import significant

ROWS, PANELS = 4, 6
SHADES = ["#053061", "#4393C3", "#FFFFFF", "#D6604D", "#67001F"]
LABELS = {
    "total_db": "Total power (dB)",
    "induced_db": "Induced power (dB)",
    "ppc": "Phase consistency (PPC)",
}


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield a page for every few cells and groups, and one of the clusters."""
    settings = m.study.uses(TimeFrequency)
    everyone = {one.subject: maps_of(m.result_of("time_frequency", one)) for one in m.averages}
    every = [maps for own in everyone.values() for maps in own.values()]
    if not every:
        return
    channels, primary = (
        dict.fromkeys(c for one in every for c in one.channels),
        m.study.design.primary,
    )
    planned = [c for c in channels if primary and same_channel(c, primary.channel or "")]
    channel, sets = shown_channel(planned or channels), dict[str, list[Maps]]()
    for cell in dict.fromkeys(one.condition for one in every):
        for group, subjects in m.groups.items():
            own = (everyone[one.subject].get(cell) for one in subjects)
            if some := [maps for maps in own if maps and channel in maps.channels]:
                sets[", ".join(filter(None, [cell, group]))] = some
    for number, first in enumerate(range(0, len(sets), ROWS), start=1):
        yield _means(dict(list(sets.items())[first : first + ROWS]), channel, settings, number)
    yield from _clusters(m, settings)


def _means(
    sets: dict[str, list[Maps]], channel: str, settings: TimeFrequency, number: int
) -> ReportFigure:
    figure, axes = panels(len(sets), 3, 1.3 + 1.8 * len(sets), sharex=True, sharey=True)
    means = {key: [_mean(some, key, channel) for some in sets.values()] for key in LABELS}
    tops = {key: max(np.nan_to_num(np.abs(x)).max() for _, x in own) for key, own in means.items()}
    for column, (key, label) in zip(axes.T, LABELS.items(), strict=True):
        top = tops[key] if key == "ppc" else max(tops["total_db"], tops["induced_db"])
        for ax, (times_ms, values) in zip(column, means[key], strict=True):
            image = _image(ax, times_ms, settings.frequencies_hz, values, top, key != "ppc")
            for window in settings.measured.values():
                (start, end), (low, high), half = window.ms, window.hz, settings.step_hz / 2
                box = (start, low - half), end - start, high - low + 2 * half
                ax.add_patch(Rectangle(*box, fill=False, ec=GREY, lw=0.7))
        figure.colorbar(image, ax=column, label=label, location="top", aspect=25, shrink=0.9)
    for ax, (name, some) in zip(axes[:, 0], sets.items(), strict=True):
        ax.set_ylabel(f"{fill(name, 22)}\nn = {len(some)}")
    figure.supxlabel("Time from the stimulus (ms)")
    figure.supylabel("Frequency (Hz)")
    caption = (
        f"Means over subjects at {channel}. Power is relative to the baseline, and induced power "
        "is what remains when the average is taken out of each trial. Boxes mark the windows of "
        "the table band_power. A wavelet spreads a response in time, to before the stimulus too."
    )
    title = "Power and phase consistency"
    return ReportFigure(f"time_frequency_{number:02d}", title, caption, figure)


def _mean(some: list[Maps], measure: str, channel: str) -> tuple[Floats, Floats]:
    times_ms, data = stacked(some, measure, [channel])
    counts = np.isfinite(data).sum(axis=0)
    return times_ms, (np.nansum(data, axis=0) / np.where(counts, counts, np.nan))[:, 0]


def _image(
    ax: Any, times_ms: Floats, hz: Floats, values: Floats, top: float, is_signed: bool
) -> Any:
    ax.axvline(0, color=GREY, lw=0.5)
    shades = LinearSegmentedColormap.from_list("", SHADES if is_signed else SHADES[2:])
    colours = {"cmap": shades, "vmin": -(top or 1) * is_signed}
    return ax.pcolormesh(times_ms, hz, values.T, vmax=top or 1, rasterized=True, **colours)


def _clusters(m: FigureInputs, settings: TimeFrequency) -> Iterator[ReportFigure]:
    for result in m.results.get("tf_clusters", ()):
        effects, clusters = result.rows("tf_effects"), result.rows("tf_clusters")
        found = [k for k, row in enumerate(effects) if significant(row.get("p") or 1)]
        if not (found := sorted(found, key=lambda k: effects[k]["p"])[:PANELS]):
            return
        figure, axes = wrapped(len(found), 2, 2.5 if len(found) > 1 else 3.2)
        is_one, hz = len({row["conditions"] for row in effects}) == 1, settings.frequencies_hz
        for ax, k in zip(axes, found, strict=True):
            row, times_ms, values = (
                effects[k],
                result.array(f"ms/{k}"),
                result.array(f"contrast/{k}"),
            )
            own = [c for c in clusters if all(c[key] == row[key] for key in KEY)]
            is_contrast = bool(np.isfinite(values).all())
            values = values if is_contrast else result.array(f"f/{k}")
            image = _image(ax, times_ms, hz, values, np.abs(values).max(), is_contrast)
            figure.colorbar(image, ax=ax, label=LABELS[row["measure"]] if is_contrast else "F")
            passed = [one["cluster"] for one in own if significant(one["p"])]
            marked = np.isin(result.array(f"labels/{k}"), passed)
            if min(marked.shape) > 1 and not marked.all():
                ax.contour(times_ms, hz, marked.T, [0.5], colors="k", linewidths=0.8)
            where = f"{own[0]['peak_channel']}, n = {row['n']}, {p_text(row['p'])}"
            lines = named(row, is_one), own[0]["contrast"], where
            ax.set_title("\n".join(fill(line, 40) for line in lines if line))
        figure.supxlabel("Time from the stimulus (ms)")
        figure.supylabel("Frequency (Hz)")
        caption = (
            f"The effects that have a cluster with an uncorrected p < 0.05 ({PANELS} at most), at "
            "the channel of the largest one's peak. Lines enclose those clusters. A cluster shows "
            "that there is an effect, not at which times or frequencies it starts or ends."
        )
        yield ReportFigure("tf_clusters", "Effects on the time–frequency maps", caption, figure)
