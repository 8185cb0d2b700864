"""The grand averages of transient responses: by channel, as butterflies, and on the scalp."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from scipy.special import stdtrit

from evokelet.analyses.peaks.reading import by_status
from evokelet.core import ties
from evokelet.core.arrays import Floats
from evokelet.core.evoked import Evokeds
from evokelet.core.labels import FEW
from evokelet.core.people import STATUSES
from evokelet.core.wording import spread
from evokelet.report.figures import maps
from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    RED,
    FigureInputs,
    ReportFigure,
    colours_for,
    legend_above,
    shortened,
    thinned,
    wrapped,
)
from evokelet.report.figures.maps import across
from evokelet.report.figures.traces import PALE, butterfly
from evokelet.report.groups import in_group
from evokelet.signal.grand import stacked
from evokelet.signal.peaks.picking import most_prominent
from evokelet.signal.peaks.settings import Component, PeakSettings
from evokelet.stats.select import only

BANDS = 4
"""More confidence bands than this hide each other."""

SLOWEST_HZ = 500
"""Long epochs are thinned no further than this, or their peaks would shrink."""


@dataclass(frozen=True)
class Grand:
    """A condition's mean over a group by channel, and the half-width of its 95% interval."""

    times_ms: Floats
    mean: dict[str, Floats]
    half: dict[str, Floats]
    subjects: int


Grands = dict[tuple[str, str], Grand]
"""By condition and group."""


def draw(m: FigureInputs, cap: Any | None) -> Iterator[ReportFigure]:
    """Yield the figures that suit the number of channels."""
    peaks = by_status(m.frames["peaks"])
    of_eyes = peaks[peaks["status"].ne("")] if "cell" in peaks else peaks[:0]
    had = set(m.frames["peaks"]["condition"]) - set(of_eyes.get("cell", ()))
    names = [k for k in (*m.study.conditions, *m.study.differences) if k in had]
    grands = {
        (name, group): _grand(m, [(subject, [name]) for subject in having])
        for name in names
        for group, subjects in m.groups.items()
        if (having := [subject for subject in subjects if name in subject.lengths_s])
    }
    together = _together(m, names) if names else []
    if eyes := dict(_of_eyes(m, of_eyes)):
        drawn = _by_channel(m, eyes, 1, False)
        yield replace(
            drawn, caption=f"{drawn.caption} A person's two like eyes are averaged first."
        )
    for number, some in enumerate(together, start=1 + bool(eyes)):
        own = {key: grand for key, grand in grands.items() if key[0] in some}
        yield _by_channel(m, own, number, len(together) + bool(eyes) > 1)
    grands = eyes | grands
    titled = {name + in_group(group): grand for (name, group), grand in grands.items()}
    if len(m.recorded) > FEW:
        yield _butterflies(m, titled, maps.from_above(cap) if cap else {})
    if cap:
        yield _components(m, grands, cap)


def _of_eyes(m: FigureInputs, peaks: pd.DataFrame) -> Iterator[tuple[tuple[str, str], Grand]]:
    """Yield the grand averages of affected, fellow and control eyes, in place of OD and OS."""
    people = {subject.subject: subject for own in m.groups.values() for subject in own}
    for stem in peaks["condition"].unique():
        for status in STATUSES:
            cells = only(peaks, condition=stem, status=status).groupby("subject")["cell"].unique()
            if own := [(people[str(name)], list(names)) for name, names in cells.items()]:
                yield (f"{status} eyes", stem), _grand(m, own)


def _grand(m: FigureInputs, subjects: list[tuple[Evokeds, list[str]]]) -> Grand:
    """Average each subject's cells, and then the subjects."""
    courses = []
    for subject, name in ((subject, name) for subject, names in subjects for name in names):
        trace = m.result_of("peaks", subject).array(f"trace/{name}")
        times_s = subject.course(name)[0]
        most = max(600, round(SLOWEST_HZ * np.ptp(times_s)))
        courses.append((subject.channels, thinned(times_s, most), thinned(trace, most)))
    channels, times_s, stack = stacked(courses)
    ends = np.cumsum([len(names) for _, names in subjects])
    stack = np.array([own.mean(axis=0) for own in np.split(stack, ends[:-1])])
    mean, half = {}, {}
    for k, channel in enumerate(channels):
        some = stack[np.isfinite(stack[:, k, 0]), k]
        mean[channel] = some.mean(axis=0)
        if (n := len(some)) > 1:
            half[channel] = stdtrit(n - 1, 0.975) * some.std(axis=0, ddof=1) / np.sqrt(n)
    return Grand(1000 * times_s, mean, half, len(subjects))


def _together(m: FigureInputs, names: list[str]) -> list[list[str]]:
    """Return the conditions that share a figure: all of a few, or else the cells of each."""
    if len(names) <= BANDS:
        return [names]
    cells = m.study.cells

    def kind(name: str) -> tuple[bool, str]:
        return name in cells, name.partition("/")[0] if name not in cells else cells[name].base

    groups = []
    for _, alike in groupby(names, lambda name: name in cells):
        own = list(alike)
        by_base = [list(some) for _, some in groupby(own, kind)]
        groups += by_base if len(own) > BANDS and len(by_base) < len(own) else [own]
    return groups


def _by_channel(m: FigureInputs, grands: Grands, number: int, is_part: bool) -> ReportFigure:
    """Overlay the conditions, with a panel for each group; or the groups, if that is all."""
    had = {channel for grand in grands.values() for channel in grand.mean}
    channels = m.singled_out(c for c in (*m.recorded, *m.study.derived) if c in had)
    names, groups = (list(dict.fromkeys(key[k] for key in grands)) for k in (0, 1))
    is_split = len(names) > 1 and len(groups) > 1
    places = list(product(channels, groups if is_split else [""]))
    most = across(len(groups)) if len(groups) > 2 else 2
    most = most if is_split else 2 if len(channels) == 4 else 3
    figure, axes = wrapped(
        len(places), most, 2.3 if len(places) > 2 else 3.2, sharex=True, sharey=True
    )
    labels = {
        (name, group): name
        if is_split
        else f"{name}{f', {group}' * bool(group)} (n = {g.subjects})"
        for (name, group), g in grands.items()
    }
    colours = colours_for(labels.values())
    has_bands = len(colours) <= BANDS
    for ax, (channel, group) in zip(axes, places, strict=True):
        own = {k: g for k, g in grands.items() if channel in g.mean and group in ("", k[1])}
        for key, grand in own.items():
            times, mean, colour = grand.times_ms, grand.mean[channel], colours[labels[key]]
            ax.plot(times, mean, color=colour, label=labels[key])
            # With two subjects the band is 25 standard errors wide, and would flatten the waves.
            if has_bands and grand.subjects > 2 and (half := grand.half.get(channel)) is not None:
                ax.fill_between(times, mean - half, mean + half, fc=colour, alpha=0.15)
        n = spread([grand.subjects for grand in own.values()] or [0], "d")
        _frame(ax, f"{channel}, {group} (n = {n})" if is_split else channel)
    _label(figure, axes)
    whose = "each group's subjects" if len(groups) > 1 else "subjects"
    caption = f"The mean over {whose}, filtered as for measuring, positive upwards."
    if has_bands and any(grand.subjects > 2 for grand in grands.values()):
        caption += " Bands are 95% confidence intervals."
    if all(grand.times_ms[0] >= 0 for grand in grands.values()):
        caption += " `averaging.before_s` adds time before the stimulus, if it was recorded."
    bases = ", ".join(dict.fromkeys(name.partition("/")[0] for name in names))
    title = f"Grand averages of {shortened(bases, 60)}" if is_part else "Grand averages"
    return ReportFigure("grand_averages" + f"_{number}" * (number > 1), title, caption, figure)


def _frame(ax: Any, title: str) -> None:
    ax.axhline(0, color=GREY, lw=0.5)
    ax.axvline(0, color=GREY, lw=0.5)
    ax.margins(x=0)
    ax.tick_params(labelbottom=True)
    ax.set_title(title)


def _label(figure: Any, axes: list[Any]) -> None:
    figure.supxlabel("Time from the stimulus (ms)")
    figure.supylabel("Amplitude (µV)")
    legend_above(figure, axes)


def _butterflies(
    m: FigureInputs, grands: dict[str, Grand], places: dict[str, Floats]
) -> ReportFigure:
    count = len(grands)
    most = across(count)
    figure, axes = wrapped(count, most, 3.0 if count <= 2 else 2.1, sharey=True)
    shades = LinearSegmentedColormap.from_list("", [BLUE, PALE, RED])
    for ax, (name, grand) in zip(axes, grands.items(), strict=True):
        channels = [channel for channel in m.recorded if channel in grand.mean]
        colours = [shades((places[c][1] + 1) / 2) if c in places else PALE for c in channels]
        butterfly(ax, grand.times_ms, np.array([grand.mean[c] for c in channels]), colours)
        _frame(ax, shortened(name, 100 // most))
    if places:
        axes[0].plot([], [], color=BLUE, label="back of the head")
        axes[0].plot([], [], color=RED, label="front")
    _label(figure, axes)
    caption = (
        f"The grand average at each of {len(m.recorded)} channels. Global field power is their SD "
        "at each time, which does not depend on the reference."
    )
    return ReportFigure("butterflies", "Grand averages at all channels", caption, figure)


def peak_on_scalp(
    grand: Grand, component: Component, among: list[str]
) -> tuple[float, list[str]] | None:
    """Return when these channels' largest peak is, and the two that are strongest then."""
    times, sign = grand.times_ms, 1 if component.is_positive else -1
    if not (among := [channel for channel in among if channel in grand.mean]):
        return None
    start, stop = (ms - times[0] for ms in component.window_ms)
    data, sfreq_hz = np.array([grand.mean[c] for c in among]), 1000 / (times[1] - times[0])
    latencies, sizes, _ = most_prominent(
        data, sfreq_hz, component._replace(window_ms=(start, stop))
    )
    sizes = np.where(np.isfinite(latencies), sizes, np.nan)
    if not (sign * sizes > 0).any():
        return None
    at_ms = float(times[0] + latencies[ties.argmax(sign * sizes)])
    heights = [sign * np.interp(at_ms, times, x) for x in data]
    return at_ms, [among[k] for k in np.argsort(np.negative(heights), kind="stable")[:2]]


def _components(m: FigureInputs, grands: Grands, cap: Any) -> ReportFigure:
    components, places = m.study.uses(PeakSettings).components, maps.from_above(cap)
    # The front holds blinks and, under an average reference, each wave with its sign turned.
    back = [channel for channel, (_, y) in places.items() if y < -0.2] or list(places)
    figure, groups = maps.map_groups(len(components), len(grands))
    for axes, component in zip(groups, components, strict=True):
        values, marked = list[maps.Values](), list[list[str]]()
        for ax, (key, grand) in zip(axes, grands.items(), strict=True):
            at_ms, best = peak_on_scalp(grand, component, back) or (np.nan, [])
            values.append({c: np.interp(at_ms, grand.times_ms, x) for c, x in grand.mean.items()})
            marked.append(best)
            when = f"{at_ms:.0f} ms: {', '.join(best)}" if best else "no peak"
            ax.set_title("\n".join([*(shortened(k, 20) for k in key if k), when]), fontsize=9)
        axes[0].figure.suptitle(component.name, weight="bold")
        maps.draw_maps(axes, cap, values, "µV", marked)
    caption = (
        "The grand average at the time of each window's largest peak over the back of the head, "
        "nose up. The two channels that are strongest there are named and marked. A component has "
        "one colour scale for all conditions. These peaks are not tested: noise has them too."
    )
    return ReportFigure(
        "component_maps", "Components on the scalp", caption, figure, is_featured=True
    )
