"""Steady-state spectra, phases, amplitude against rate, superposition, and maps of harmonics."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from evokelet.core.arrays import Floats
from evokelet.core.labels import shown_channel
from evokelet.report.figures import maps
from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    RED,
    FigureInputs,
    ReportFigure,
    colours_for,
    legend_above,
    panels,
    plain_log,
    shortened,
    wrapped,
)
from evokelet.report.figures.maps import across
from evokelet.report.figures.traces import leave_empty
from evokelet.report.group_labels import by_label
from evokelet.stats.select import only, significant

MOST_CIRCLES = 12
MOST_HARMONICS = 4

Cells = dict[str, pd.DataFrame]
"""The rows of each condition in each group, by its label."""


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the figures at one channel, and maps if there is a cap."""
    if "steady_state" not in m.frames:
        return
    cap = maps.cap_of(m)
    channel = shown_channel(m.frames["steady_state"]["channel"].unique())
    cells = _cells(m.rows("steady_state", channel=channel), m.study.conditions)
    yield _spectra(m, channel, cells)
    fundamentals = {name: only(own, harmonic=1) for name, own in cells.items()}
    yield _phases(channel, fundamentals)
    yield _against_rate(m, channel, fundamentals)
    if "superposition" in m.frames and (
        summed := _cells(m.rows("superposition", channel=channel), m.study.conditions)
    ):
        yield _superposition(channel, summed)
    if cap:
        yield _harmonic_maps(m, cap)


def _cells(rows: pd.DataFrame, names: Iterable[str]) -> Cells:
    return {k: own for name in names for k, own in by_label(only(rows, condition=name)).items()}


def _common(curves: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Put curves on the first one's axis, since subjects may differ in sampling rate."""
    axis = curves[0][0]
    return axis, np.array([np.interp(axis, x, y) for x, y in curves])


def _spectra(m: FigureInputs, channel: str, names: Cells) -> ReportFigure:
    figure, axes = wrapped(len(names), across(len(names)), 2.4, sharey=True)
    for ax, name in zip(axes, names, strict=True):
        curves, rows = [], names[name]
        condition, members = rows["condition"].iloc[0], set(rows["subject"])
        for subject in (s for s in m.averages if s.subject in members):
            found = m.result_of("steady_state", subject).array(f"spectrum/{condition}")
            if found is not None:
                curves.append((found[0], found[1 + subject.channels.index(channel)]))
        ax.set_title(name)
        if not curves:
            leave_empty(ax, "no clean window")
            continue
        hz, stack = _common(curves)
        harmonics = rows.groupby("harmonic")["frequency_hz"].median()
        shown = (hz >= min(2, harmonics.min() / 2)) & (hz <= 1.15 * harmonics.max())
        mean = np.sqrt(np.mean(stack**2, axis=0))
        ax.plot(hz[shown], mean[shown], color=BLUE, label="spectrum")
        ax.plot(harmonics, 1.25 * np.interp(harmonics, hz, mean), "v", color=RED, label="harmonics")
        if mean.max() > 0:
            ax.set_yscale("log")
            plain_log(ax.yaxis, (1,) if mean[shown].max() > 50 * mean[shown].min() else (1, 2, 5))
    figure.supxlabel("Frequency (Hz)")
    figure.supylabel("Amplitude (µV)")
    legend_above(figure, axes)
    caption = "RMS amplitude over windows and subjects. A response is a spike under a marker."
    return ReportFigure("spectra", f"Steady-state spectra at {channel}", caption, figure)


def _phases(channel: str, names: Cells) -> ReportFigure:
    most = 3 if len(names) % 4 else 4
    figure, axes = wrapped(
        len(names), most, 6 - most + 0.4 * (most == 4), subplot_kw={"projection": "polar"}
    )
    ring = np.exp(1j * np.linspace(0, 2 * np.pi, 90))
    has_circles = max(map(len, names.values())) <= MOST_CIRCLES
    for ax, name in zip(axes, names, strict=True):
        own = names[name]
        for is_found, some in own.groupby(significant(own["p_t2circ"])):
            z = (some["amplitude_uv"] * np.exp(1j * np.radians(some["phase_deg"]))).to_numpy()
            colour, marker = (BLUE, "o") if is_found else (RED, "x")
            label = "T²circ p < 0.05" if is_found else "not detected"
            ax.plot(np.angle(z), abs(z), marker, ms=4, color=colour, label=label)
            if has_circles:
                circles = z + np.outer(ring, some["confidence_radius_uv"])
                angles = np.unwrap(np.angle(circles), axis=0)
                ax.plot(angles, abs(circles), lw=0.6, alpha=0.7, color=colour)
        ax.set_title(name)
        ax.set_thetagrids([0, 90, 180, 270])
    top = max(ax.get_rmax() for ax in axes)
    for ax in axes:
        ax.set_rlim(0, top)
        ax.set_rticks([r for r in MaxNLocator(3).tick_values(0, top) if 0 < r < top])
    legend_above(figure, axes)
    caption = "Each subject's fundamental: its phase, and its amplitude in µV as the radius."
    if has_circles:
        caption += " A 95% confidence circle that leaves out the centre is a phase-locked response."
    return ReportFigure("phases", f"Amplitude and phase at {channel}", caption, figure)


def _against_rate(m: FigureInputs, channel: str, names: Cells) -> ReportFigure:
    rows = pd.concat(names.values())
    rates = [m.study.conditions[own["condition"].iloc[0]].rate_hz or 0.0 for own in names.values()]
    by_rate = len(set(rates)) == len(names) > 1  # cells at one rate would hide each other
    figure, axes = panels(1, 2, 3.4 if by_rate else 3.9)
    colours, places = colours_for(names), rates if by_rate else range(len(names))
    labels = {"amplitude_uv": "Amplitude (µV)", "snr": "SNR (power ratio)"}
    for ax, (column, label) in zip(axes[0], labels.items(), strict=True):
        for name, x in zip(names, places, strict=True):
            values, colour = names[name][column], colours[name]
            ax.plot(np.full(len(values), x), values, ".", color=colour, alpha=0.4)
            style = {"fmt": "s", "color": colour, "mec": "k", "ecolor": "k", "capsize": 4}
            ax.errorbar(
                x, values.mean(), values.sem() if values.count() > 1 else 0, label=name, **style
            )
        ax.margins(x=0.15)
        ax.set(
            xlabel="Stimulus rate (Hz)" * by_rate, ylabel=label, ylim=(0, 1.1 * ax.get_ylim()[1])
        )
        if not by_rate:
            words = [shortened(name, 20) for name in names]
            ax.set_xticks(places, words, rotation=40, ha="right", rotation_mode="anchor")
    if rows["snr"].min() > 0:
        low, high = rows["snr"].min() / 1.5, 1.5 * rows["snr"].max()
        axes[0, 1].set(yscale="log", ylim=(low, high))
        plain_log(axes[0, 1].yaxis, (1, 3) if high > 30 * low else (1, 2, 3, 5, 7))
    if by_rate:
        legend_above(figure, axes[0])
    caption = "The fundamental of each subject (dots), with the mean ± SEM (squares)."
    title = f"Response {'against rate' if by_rate else 'by condition'} at {channel}"
    return ReportFigure("rates", title, caption, figure)


def _harmonic_maps(m: FigureInputs, cap: Any) -> ReportFigure:
    rows = m.frames["steady_state"]
    names = _cells(rows, (*m.study.conditions, *m.study.differences))
    orders = sorted(rows["harmonic"].unique())[:MOST_HARMONICS]
    shown = [(order, "amplitude_uv") for order in orders] + [(1, "snr")]
    figure, groups = maps.map_groups(len(shown), len(names))
    for axes, (order, column) in zip(groups, shown, strict=True):
        values, is_snr = list[maps.Values](), column == "snr"
        for ax, name in zip(axes, names, strict=True):
            own = only(names[name], harmonic=order)
            by_channel: Any = own.groupby("channel")[column].agg("median" if is_snr else "mean")
            values.append(by_channel.to_dict())
            hz = f"{own['frequency_hz'].median():.3g} Hz" if len(own) else ""
            ax.set_title(f"{shortened(name, 20)}\n{hz}", fontsize=9)
        axes[0].figure.suptitle(f"Harmonic {order}{': SNR' * is_snr}", weight="bold")
        radius_uv = np.nan_to_num(only(rows, harmonic=order)["confidence_radius_uv"].median())
        label, least_top = ("SNR", 5.0) if is_snr else ("µV", 2 * float(radius_uv))
        maps.draw_maps(axes, cap, values, label, least_top=least_top)
    caption = (
        "The mean amplitude over subjects, and the fundamental's median SNR, nose up. A harmonic "
        "has one colour scale for all conditions. Noise has an amplitude too, and an SNR near 1; "
        "the scales reach far enough for it to stay pale."
    )
    return ReportFigure("harmonic_maps", "Harmonics on the scalp", caption, figure)


def _superposition(channel: str, names: Cells) -> ReportFigure:
    figure, axes = wrapped(len(names), across(len(names)), 2.8, sharey=True)
    for ax, name in zip(axes, names, strict=True):
        _gains(ax, names[name])
        ax.set_title(name)
    figure.supxlabel("Phase lag behind the prediction (°)")
    figure.supylabel("Gain (measured / predicted)")
    legend_above(figure, axes)
    caption = (
        "Each subject's harmonics against an equal-weight sum of their own VEPs. Pure "
        "superposition lies where the lines cross; a delay alone moves a point sideways."
    )
    return ReportFigure(
        "superposition", f"Superposition at {channel}, harmonic by harmonic", caption, figure
    )


def _gains(ax: Any, rows: Any) -> None:
    for k, (harmonic, some) in enumerate(rows.groupby("harmonic")):
        marker = "os^Dv"[k % 5]
        ax.plot(
            some["phase_lag_deg"],
            some["gain"],
            marker,
            ms=4,
            alpha=0.8,
            label=f"harmonic {harmonic}",
        )
    ax.axhline(1, color=GREY, lw=0.6)
    ax.axvline(0, color=GREY, lw=0.6)
    ax.set(yscale="log", xlim=(-185, 185), xticks=range(-180, 181, 90))
    plain_log(ax.yaxis, (1, 3))
