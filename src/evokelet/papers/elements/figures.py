"""The elements paper's figures."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap

from evokelet.core.arrays import Floats, Row
from evokelet.core.result import Result
from evokelet.papers.elements.example import SHOWN_MS
from evokelet.papers.elements.settings import Elements
from evokelet.report.figures.canvas import (
    BLUE,
    COLOURS,
    GREY,
    RED,
    FigureInputs,
    ReportFigure,
    legend_above,
    panels,
    wrapped,
)
from evokelet.report.figures.plane import energy_bar, show_plane
from evokelet.report.figures.traces import as_recorded

SHADES = [COLOURS[k] for k in (4, 2, 3, 5, 7)]


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the figures for the first transient and the first steady-state condition."""
    settings, result = m.study.uses(Elements), m.results["elements"][0]
    for ids in result.rows("examples"):
        yield from _example(m, result, ids, settings.wavelets)
    if "components" in m.frames:
        yield _counts(m)
    if "maxima_histogram" in m.frames:
        yield _histograms(m, settings)


def _example(
    m: FigureInputs, result: Result, ids: Row, wavelets: Sequence[str]
) -> Iterator[ReportFigure]:
    kind, name, crests = ids["kind"], ids["condition"], ids["crests_ms"]
    who = f"{name} of {ids['subject']} at {ids['channel']}"
    subject = next(s for s in m.averages if s.subject == ids["subject"])

    figure, axes = panels(len(wavelets), 1, 0.7 + 3.0 * len(wavelets), sharex=True)
    for ax, wavelet in zip(axes[:, 0], wavelets, strict=True):
        mesh = _plane(ax, result, f"{kind}/{wavelet}", crests[0])
        ax.set_title(wavelet)
    axes[-1, 0].set_xlabel("Time from the stimulus (ms)")
    energy_bar(figure, mesh, axes)
    legend_above(figure, axes[:, 0], markerscale=6)
    caption = (
        f"The plane of {who}. The shaded regions form the wave at {crests[0]:.0f} ms (dashed line)."
    )
    yield ReportFigure(
        f"elements_plane_{kind}", f"Chains and regions of {name} (elements Fig. 2)", caption, figure
    )

    figure, axes = panels(
        len(wavelets), len(crests), 0.7 + 2.6 * len(wavelets), sharex=True, sharey=True
    )
    for row, wavelet in zip(axes, wavelets, strict=True):
        for k, (ax, latency_ms) in enumerate(zip(row, crests, strict=True)):
            own = (result.array(f"{kind}/{wavelet}/{key}/{k}") for key in ("elements", "bands"))
            elements, bands_hz = own
            _elements(ax, result.array(f"{kind}/signal"), elements, bands_hz, latency_ms)
            as_recorded(ax, subject, name, subject.channels.index(ids["channel"]), SHOWN_MS)
            ax.set_title(f"{wavelet}: the wave at {latency_ms:.0f} ms")
    figure.supxlabel("Time from the stimulus (ms)")
    figure.supylabel("Amplitude (µV)")
    caption = (
        f"The average of {who} (black), and the elements of its highest and lowest waves, by their "
        "chains' frequencies."
    ) + " Grey is the average before its band-pass." * bool(subject[name].before)
    yield ReportFigure(
        f"elements_{kind}", f"The elements of {name} (elements Fig. 3)", caption, figure
    )


def _plane(ax: Any, result: Result, prefix: str, latency_ms: float) -> Any:
    energy, member, times, hz = (
        result.array(f"{prefix}/{key}") for key in ("energy", "member", "times_ms", "hz")
    )
    mesh = show_plane(ax, energy, times, hz)
    colours = {"cmap": ListedColormap(SHADES), "vmin": -0.5, "vmax": len(SHADES) - 0.5}
    ax.pcolormesh(times, hz, member % len(SHADES), alpha=0.5, rasterized=True, **colours)
    for name, colour in (("maxima", "k"), ("minima", BLUE)):
        style = {"ms": 1.5, "color": colour, "label": f"chains of {name}", "rasterized": True}
        ax.plot(*result.array(f"{prefix}/{name}"), ".", **style)
    ax.axvline(latency_ms, ls="--", color=RED, lw=1)
    return mesh


def _elements(
    ax: Any, signal: Floats, elements: Floats, bands_hz: Floats, latency_ms: float
) -> None:
    ax.plot(*signal, color="k", lw=1.4)
    for k, (element, (low, high)) in enumerate(zip(elements, bands_hz, strict=True)):
        style = {"color": COLOURS[k % 6], "ls": ("-", "--", "-.")[k % 3]}
        ax.plot(signal[0], element, label=f"{low:.3g}–{high:.3g} Hz", **style)
    ax.axvline(latency_ms, color=GREY, lw=0.6)
    ax.legend(
        loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, borderaxespad=0, handlelength=1.5
    )


def _counts(m: FigureInputs) -> ReportFigure:
    rows = m.frames["components"]
    wavelets, compared = list(rows["wavelet"].unique()), "wavelet_agreement" in m.frames
    figure, axes = wrapped(len(wavelets) + compared, 3, 2.7)
    for ax, wavelet in zip(axes, wavelets, strict=False):
        for shift, table, colour, label in (
            (-0.2, "components", BLUE, "VEP components"),
            (0.2, "bump_control", GREY, "one Gaussian bump"),
        ):
            shares = m.rows(table, wavelet=wavelet)["elements"].value_counts(normalize=True)
            ax.bar(shares.index + shift, 100 * shares, 0.4, color=colour, label=label)
        ax.set(
            title=wavelet,
            xlabel="Elements",
            ylabel="Share (%)",
            xticks=range(int(rows["elements"].max()) + 2),
        )
    if compared:
        axes[-1].hist(
            m.frames["wavelet_agreement"]["r"].dropna(), np.linspace(-1, 1, 21), color=BLUE
        )
        axes[-1].set(title="agreement", xlabel="r between the wavelets", ylabel="Components")
        axes[-1].locator_params(axis="y", integer=True)
    legend_above(figure, axes)
    caption = (
        "A bump has one source, so its count is what the method gives by itself. Agreement is the "
        "correlation between the sums of a component's elements by the two wavelets."
    )
    return ReportFigure(
        "elements_counts", "Elements in a component, against a single bump", caption, figure
    )


def _histograms(m: FigureInputs, settings: Elements) -> ReportFigure:
    subject = m.frames["maxima_histogram"]["subject"].iloc[0]
    samples = (
        m.rows("maxima_histogram", subject=subject)
        .groupby(["channel", "maxima"], sort=False)["samples"]
        .sum()
    )
    channels, top = (
        m.singled_out(samples.index.unique("channel")),
        int(samples.index.get_level_values("maxima").max()),
    )
    figure, axes = wrapped(len(channels), 4, 2.0, sharey=True)
    fine = np.linspace(-0.5, top + 1, 200)
    for ax, channel in zip(axes, channels, strict=True):
        counts = samples[channel].sort_index()
        values, shares = counts.index.to_numpy(), counts.to_numpy() / counts.sum()
        mean = values @ shares
        sd = np.sqrt((values - mean) ** 2 @ shares)
        ax.bar(values, 100 * shares, color=BLUE)
        if sd > 0:
            ax.plot(
                fine,
                100 * np.exp(-(((fine - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi)),
                color=RED,
            )
        ax.set(title=channel, xticks=range(top + 2))
    low, high = settings.count_band_hz
    figure.supxlabel(f"Maxima in {low:g}–{high:g} Hz at one sample")
    figure.supylabel("Samples (%)")
    caption = f"Subject {subject}, all rates together, with a normal curve of the same mean and SD."
    if len(channels) < len(samples.index.unique("channel")):
        caption += " The other channels are in `maxima_histogram`."
    return ReportFigure("maxima_histograms", "Maxima by channel (elements Fig. 4)", caption, figure)
