"""Grand averages, spectra, phases, amplitude against rate, and superposition."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator
from scipy.special import stdtrit

from evokelet.analyses.measures import replicates
from evokelet.analyses.measures.reading import read_peaks
from evokelet.analyses.measures.settings import eye_factor
from evokelet.analyses.measures.steps import MeasureResponses
from evokelet.arrays import Floats
from evokelet.parts import read_array
from evokelet.publish import traces
from evokelet.publish.canvas import (
    BLUE,
    COLOURS,
    GREY,
    RED,
    Drawing,
    Material,
    legend_above,
    panels,
    plain_log,
    thinned,
    wrapped,
)
from evokelet.stored import Averages, shown_channel

MOST_CIRCLES = 30


def draw(m: Material) -> Iterator[Drawing]:
    """Yield the figures for which the study has conditions."""
    if "peaks" in m.frames:
        yield _grand_averages(m)
    if "steady_state" in m.frames:
        channel = shown_channel(m.frames["steady_state"]["channel"])
        names = m.rows("steady_state", channel=channel)["condition"].unique().tolist()
        names = [name for name in names if name in m.study.conditions]
        yield _spectra(m, channel, names)
        yield _phases(m, channel, names)
        yield _against_rate(m, channel)
        if "superposition" in m.frames:
            yield _superposition(m, channel, names)
    yield from traces.draw(m, partial(_trace, m), _marked(m))
    if "peaks" in m.frames and eye_factor(m.study.design.within):
        yield from replicates.draw(m)


def _trace(m: Material, subject: Averages, name: str) -> Floats | None:
    measured: Floats | None = m.part_of(MeasureResponses, subject).array(f"trace/{name}")
    return measured


def _marked(m: Material) -> pd.DataFrame | None:
    return read_peaks(m.frames) if "peaks" in m.frames else None


def _common(curves: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Put curves on the first one's axis, since subjects may differ in sampling rate."""
    axis = curves[0][0]
    return axis, np.array([np.interp(axis, x, y) for x, y in curves])


def _grand_averages(m: Material) -> Drawing:
    channels, names = (list(m.frames["peaks"][key].unique()) for key in ("channel", "condition"))
    figure, axes = wrapped(len(channels), 3, 2.3 if len(channels) > 1 else 3.2, sharey=True)
    for k, name in enumerate(names):
        having = [s for s in m.averages if name in s.lengths_s]
        traces = [(s, 1000 * s.course(name)[0], _trace(m, s, name)) for s in having]
        style = {"color": COLOURS[k % len(COLOURS)], "ls": ("-", "--", ":")[k // len(COLOURS) % 3]}
        for ax, channel in zip(axes, channels, strict=True):
            curves = [
                (thinned(ms), thinned(x[s.channels.index(channel)]))
                for s, ms, x in traces
                if x is not None and channel in s.channels
            ]
            if curves:
                times, stack = _common(curves)
                mean, n = stack.mean(axis=0), len(stack)
                ax.plot(times, mean, label=name, **style)
                if n > 1:
                    half = stdtrit(n - 1, 0.975) * stack.std(axis=0, ddof=1) / np.sqrt(n)
                    ax.fill_between(
                        times, mean - half, mean + half, color=style["color"], alpha=0.15, lw=0
                    )
    for ax, channel in zip(axes, channels, strict=True):
        ax.axhline(0, color=GREY, lw=0.5)
        ax.axvline(0, color=GREY, lw=0.5)
        ax.set_title(channel)
    figure.supxlabel("Time from the stimulus (ms)")
    figure.supylabel("Amplitude (µV)")
    legend_above(figure, axes)
    caption = "The mean over subjects, with its 95% confidence band where there are two or more."
    return Drawing("grand_averages", "Grand averages", caption, figure)


def _spectra(m: Material, channel: str, names: list[str]) -> Drawing:
    figure, axes = wrapped(len(names), 2 if len(names) in (2, 4) else 3, 2.4, sharey=True)
    for ax, name in zip(axes, names, strict=True):
        curves = []
        for subject in (s for s in m.averages if channel in s.channels):
            if (
                found := read_array(m.part_of(MeasureResponses, subject), f"spectrum/{name}")
            ) is not None:
                curves.append((found[0], found[1 + subject.channels.index(channel)]))
        if not curves:
            continue
        hz, stack = _common(curves)
        harmonics = (
            m.rows("steady_state", condition=name).groupby("harmonic")["frequency_hz"].median()
        )
        shown = (hz >= 2) & (hz <= 1.15 * harmonics.max())
        mean = np.sqrt(np.mean(stack**2, axis=0))
        ax.plot(hz[shown], mean[shown], color=BLUE, label="spectrum")
        ax.plot(harmonics, 1.25 * np.interp(harmonics, hz, mean), "v", color=RED, label="harmonics")
        ax.set_title(name)
        if mean.max() > 0:
            ax.set_yscale("log")
            plain_log(ax.yaxis, (1,) if mean[shown].max() > 50 * mean[shown].min() else (1, 2, 5))
    figure.supxlabel("Frequency (Hz)")
    figure.supylabel("Amplitude (µV)")
    legend_above(figure, axes)
    caption = "RMS amplitude over windows and subjects. A response is a spike under a marker."
    return Drawing("spectra", f"Steady-state spectra at {channel}", caption, figure)


def _phases(m: Material, channel: str, names: list[str]) -> Drawing:
    figure, axes = wrapped(
        len(names), 4 if len(names) == 4 else 3, 3.0, subplot_kw={"projection": "polar"}
    )
    ring = np.exp(1j * np.linspace(0, 2 * np.pi, 90))
    for ax, name in zip(axes, names, strict=True):
        rows = m.rows("steady_state", channel=channel, condition=name, harmonic=1)
        for row in rows.head(MOST_CIRCLES).to_dict("records"):
            z = row["amplitude_uv"] * np.exp(1j * np.radians(row["phase_deg"]))
            is_found = row["p_t2circ"] < 0.05
            style = {"color": BLUE if is_found else RED}
            label = "T²circ p < 0.05" if is_found else "not detected"
            ax.plot(np.angle(z), abs(z), "o" if is_found else "x", ms=4, label=label, **style)
            circle = z + row["confidence_radius_uv"] * ring
            ax.plot(np.unwrap(np.angle(circle)), abs(circle), lw=0.6, alpha=0.7, **style)
        ax.set_title(f"{name} (radius in µV)")
        ax.set_thetagrids([0, 90, 180, 270])
        ax.set_rmin(0)
        ax.set_rticks(MaxNLocator(3).tick_values(0, ax.get_rmax())[1:-1])
    legend_above(figure, axes)
    caption = (
        f"Each subject's fundamental (the first {MOST_CIRCLES} at most), with its 95% confidence "
        "circle. A circle that leaves out the centre is a phase-locked response."
    )
    return Drawing("phases", f"Amplitude and phase at {channel}", caption, figure)


def _against_rate(m: Material, channel: str) -> Drawing:
    figure, axes = panels(1, 2, 3.4)
    rows = m.rows("steady_state", channel=channel, harmonic=1, condition=m.study.steady)
    repeats = rows.groupby(rows["frequency_hz"].round(1))["condition"].nunique().max() > 1
    for ax, (column, label) in zip(
        axes[0], {"amplitude_uv": "Amplitude (µV)", "snr": "SNR (power ratio)"}.items(), strict=True
    ):
        for k, (name, some) in enumerate(rows.groupby("condition", sort=False)):
            colour, hz = COLOURS[k % len(COLOURS)], some["frequency_hz"] + 0.08 * k * repeats
            ax.plot(hz, some[column], ".", color=colour, alpha=0.4)
            ax.errorbar(
                hz.iloc[0],
                some[column].mean(),
                some[column].sem() if len(some) > 1 else 0,
                fmt="s",
                color=colour,
                mec="k",
                ecolor="k",
                capsize=4,
                label=name,
            )
        ax.set(xlabel="Flash rate (Hz)", ylabel=label, ylim=(0, None))
        ax.margins(x=0.15)
    if rows["snr"].min() > 0:
        axes[0, 1].set(yscale="log", ylim=(rows["snr"].min() / 1.5, 1.5 * rows["snr"].max()))
        plain_log(axes[0, 1].yaxis, (1, 3))
    legend_above(figure, axes[0])
    caption = "The fundamental of each subject (dots), with the mean ± SEM (squares)."
    return Drawing("rates", f"Response against rate at {channel}", caption, figure)


def _superposition(m: Material, channel: str, names: list[str]) -> Drawing:
    figure, axes = wrapped(len(names), 2 if len(names) in (2, 4) else 3, 2.8, sharey=True)
    for ax, name in zip(axes, names, strict=True):
        _gains(ax, m.rows("superposition", channel=channel, condition=name))
        ax.set_title(name)
    figure.supxlabel("Phase lag behind the prediction (°)")
    figure.supylabel("Gain (measured / predicted)")
    legend_above(figure, axes)
    caption = (
        "Each subject's harmonics against an equal-weight sum of their own VEPs. Pure "
        "superposition lies where the lines cross; a delay alone moves a point sideways."
    )
    return Drawing(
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
