"""The figures that show phase: the complex plane, and phase against rate."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtri

from evokelet.analyses.tagging.series import series_of
from evokelet.core.arrays import Complexes
from evokelet.report.figures.canvas import (
    COLOURS,
    GREY,
    FigureInputs,
    ReportFigure,
    colours_for,
    legend_above,
    panels,
    wrapped,
)
from evokelet.report.group_labels import labelled
from evokelet.report.groups import GROUP, by_group, in_group
from evokelet.stats.complex import FEWEST, are_circular, condition_index
from evokelet.stats.select import only, significant

MOST_SERIES = 6


def _complex(rows: pd.DataFrame) -> Complexes:
    z = rows["amplitude_uv"].to_numpy() * np.exp(1j * np.radians(rows["phase_deg"].to_numpy()))
    return np.asarray(z[np.isfinite(z)])


def confidence_region(z: Complexes, is_circular: bool) -> Complexes:
    """Return the outline of the means that T²circ, or else Hotelling's T², does not reject."""
    n, ring = z.size, np.exp(1j * np.linspace(0, 2 * np.pi, 90))
    if is_circular:
        return np.asarray(z.mean() + ring * np.sqrt(fdtri(2, 2 * n - 2, 0.95) * z.var(ddof=1) / n))
    spreads, axes = np.linalg.eigh(np.cov(z.real, z.imag))
    sizes = np.sqrt(spreads.clip(0) * fdtri(2, n - 2, 0.95) * 2 * (n - 1) / (n * (n - 2)))
    return np.asarray(z.mean() + [1, 1j] @ (axes * sizes) @ [ring.real, ring.imag])


def complex_plane(rows: pd.DataFrame, channel: str, most: int) -> ReportFigure:
    """Draw each tag's fundamental: every subject, and each condition's mean with its region."""
    fundamentals = only(labelled(rows), harmonic=1)
    is_alone = bool(fundamentals.groupby("tag_hz")["condition"].nunique().max() == 1)
    if is_alone and GROUP in rows:  # the title names the condition
        fundamentals = fundamentals.assign(label=fundamentals[GROUP])
    tags = list(fundamentals.groupby("tag_hz"))[:most]
    across = 4 if len(tags) > 6 or len(tags) == 4 else 3
    figure, axes = wrapped(len(tags), across, 3.2 if len(tags) < 4 else 2.3)
    is_shared = any(some["label"].nunique() > 1 for _, some in tags)
    colours = colours_for(fundamentals["label"].unique())
    for ax, (tag_hz, some) in zip(axes, tags, strict=True):
        samples = {str(name): _complex(own) for name, own in some.groupby("label", sort=False)}
        is_circular = are_circular([condition_index(z) for z in samples.values()])
        for name, z in ((name, z) for name, z in samples.items() if z.size):
            colour = colours[name] if is_shared else COLOURS[0]
            ax.plot(z.real, z.imag, ".", color=colour, alpha=0.5, ms=4)
            mean = np.array([0, z.mean()])
            ax.plot(
                mean.real,
                mean.imag,
                "-o",
                markevery=[1],
                ms=4,
                color=colour,
                label=name if is_shared else None,
            )
            if z.size >= FEWEST:
                outline = confidence_region(z, is_circular)
                ax.fill(outline.real, outline.imag, color=colour, alpha=0.2, lw=0)
        limit = float(np.abs(ax.axis()).max())
        ax.axhline(0, color=GREY, lw=0.5)
        ax.axvline(0, color=GREY, lw=0.5)
        title = f"{some['condition'].iloc[0]}, " * is_alone + f"{tag_hz:g} Hz"
        ax.set(title=title, xlim=(-limit, limit), ylim=(-limit, limit), aspect="equal")
    figure.supxlabel("Real part (µV)")
    figure.supylabel("Imaginary part (µV)")
    legend_above(figure, axes)
    caption = (
        "Each subject's fundamental (small dots), and the mean with its 95% confidence region: a "
        "circle, or an ellipse where a condition index rejects circularity. A region that leaves "
        "out the origin is a response in a phase that the subjects share."
    ) + f" The {most} slowest tags are shown." * (rows["tag_hz"].nunique() > most)
    return ReportFigure("tag_complex", f"Complex amplitudes at {channel}", caption, figure)


def against_rate(m: FigureInputs, rows: pd.DataFrame, channel: str) -> ReportFigure:
    """Draw the fundamental's phase, with its fitted line, and its amplitude, for each series."""
    series = series_of(m.study.conditions)[:MOST_SERIES]
    figure, axes = panels(len(series), 2, 0.5 + 3 * len(series), sharex=True)
    fits = m.rows("apparent_latency", channel=channel, harmonic=1)
    subjects = list(rows["subject"].unique())
    for (left, right), one in zip(axes, series, strict=True):
        some = only(rows, condition=list(one.rates_hz), harmonic=1)
        for subject, unsorted in some.groupby("subject", sort=False):
            own = unsorted.sort_values("frequency_hz")
            k = subjects.index(subject)
            style = {"color": COLOURS[k % len(COLOURS)], "lw": 0.8}
            label = str(subject) if len(subjects) <= len(COLOURS) else None
            right.plot(own["frequency_hz"], own["amplitude_uv"], alpha=0.7, label=label, **style)
            for fit in (
                only(fits, subject=subject, condition=one.name)
                .dropna(subset="latency_ms")
                .to_dict("records")
            ):
                _line(left, own, fit, style)
        for (group, own), marker in zip(by_group(some), cycle("s^oDvPX*")):
            means = own.groupby("tag_hz")[["frequency_hz", "amplitude_uv"]].mean().to_numpy()
            right.plot(*means.T, f"k{marker}-", lw=1.8, ms=5, label=f"mean{in_group(group)}")
        title = ", ".join(one.levels.values())
        left.set(title=title, ylabel="Phase, unwrapped (°)")
        right.set(title=title, ylabel="Amplitude (µV)", ylim=(0, None))
        left.locator_params(axis="x", nbins=7)
        if not left.lines:
            left.set_yticks([])
            left.text(0.5, 0.5, "no apparent latency", ha="center", transform=left.transAxes)
    figure.supxlabel("Rate (Hz)")
    legend_above(figure, axes[:, 1])
    caption = (
        "Left: each subject's fundamentals, less the stimulus's phase, and the line whose slope is "
        "their apparent latency. Open dots were not detected singly. Right: the amplitudes at all "
        "rates."
    )
    return ReportFigure(
        "tag_rates", f"Phase and amplitude against rate at {channel}", caption, figure
    )


def _line(ax: Any, rows: pd.DataFrame, fit: dict[Any, Any], style: dict[str, Any]) -> None:
    """Draw a fit and its phases, within half a turn of the first line that was drawn."""
    rows = rows[rows["frequency_hz"].between(fit["lowest_hz"], fit["highest_hz"])]
    hz, phase_deg = rows["frequency_hz"].to_numpy(), rows["phase_deg"].to_numpy()
    is_found = np.asarray(significant(rows["p"]))
    fitted = is_found | (rows["tag_hz"][is_found].nunique() < fit["rates"])
    line = -0.36 * fit["latency_ms"] * (hz - hz[0])
    line += np.angle(np.exp(1j * np.radians(phase_deg - line))[fitted].mean(), deg=True)
    if ax.lines:
        x, y = ax.lines[0].get_data()
        first = np.polyval(np.polyfit(x, y, 1), hz)
        line += 360 * np.round(np.mean(first - line) / 360)
    ax.plot(hz, line, **style)
    unwrapped = line + (phase_deg - line + 180) % 360 - 180
    for marks, face in ((is_found, style["color"]), (fitted & ~is_found, "w")):
        ax.plot(hz[marks], unwrapped[marks], "o", ms=3, color=style["color"], mfc=face)
