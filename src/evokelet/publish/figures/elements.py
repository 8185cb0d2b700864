"""The elements paper's figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap

from evokelet.arrays import Floats
from evokelet.publish.figures.canvas import (
    BLUE,
    COLOURS,
    GREY,
    RED,
    Drawing,
    Material,
    legend_above,
    milliseconds,
    panels,
    wrapped,
)
from evokelet.publish.figures.plane import energy_bar, show_plane
from evokelet.wavelets.elements import Decomposition, split
from evokelet.wavelets.settings import Elements

SHOWN_MS = 500
SHADES = [COLOURS[k] for k in (4, 2, 3, 5, 7)]


def draw(m: Material) -> Iterator[Drawing]:
    """Yield the figures for the first transient and the first steady-state condition."""
    if not (settings := m.study.analyses.elements):
        return
    split_names = (
        set(m.frames["decompositions"]["condition"]) if "decompositions" in m.frames else set()
    )
    for kind, names in (("vep", m.study.transient), ("ssvep", m.study.steady)):
        if name := next((name for name in names if name in split_names), None):
            yield from _example(m, settings, kind, name)
    if "components" in m.frames:
        yield _counts(m)
    if "maxima_histogram" in m.frames:
        yield _histograms(m, settings)


def _example(m: Material, settings: Elements, kind: str, name: str) -> Iterator[Drawing]:
    subject, _ = m.example(name) or (m.averages[0], 0)
    channel = m.channel(
        m.rows("decompositions", subject=subject.subject, condition=name)["channel"]
    )
    x = subject.limited(name, settings.band_hz, settings.sfreq_hz)[subject.channels.index(channel)]
    times = milliseconds(x, settings.sfreq_hz)
    splits = {
        w: split(x, settings.sfreq_hz, w, settings.band_hz, settings.linking)
        for w in settings.wavelets
    }
    inside = (times >= 40) & (times <= 300)
    crests = sorted({float(times[inside][k]) for k in (x[inside].argmax(), x[inside].argmin())})
    who = f"{name} of {subject.subject} at {channel}"

    figure, axes = panels(len(splits), 1, 0.7 + 3.0 * len(splits), sharex=True)
    for ax, (wavelet, parts) in zip(axes[:, 0], splits.items(), strict=True):
        mesh = _plane(ax, parts, crests[0], min(SHOWN_MS, times[-1]))
        ax.set_title(wavelet)
    axes[-1, 0].set_xlabel("Time from the stimulus (ms)")
    energy_bar(figure, mesh, axes)
    legend_above(figure, axes[:, 0], markerscale=6)
    caption = (
        f"The plane of {who}. The shaded regions form the wave at {crests[0]:.0f} ms (dashed line)."
    )
    yield Drawing(
        f"elements_plane_{kind}", f"Chains and regions of {name} (elements Fig. 2)", caption, figure
    )

    figure, axes = panels(
        len(splits), len(crests), 0.7 + 2.6 * len(splits), sharex=True, sharey=True
    )
    for row, (wavelet, parts) in zip(axes, splits.items(), strict=True):
        for ax, latency_ms in zip(row, crests, strict=True):
            _elements(ax, x, times, parts, latency_ms)
            ax.set_title(f"{wavelet}: the wave at {latency_ms:.0f} ms")
    figure.supxlabel("Time from the stimulus (ms)")
    figure.supylabel("Amplitude (µV)")
    caption = (
        f"The average of {who} (black), and the elements of its highest and lowest waves, by their "
        "chains' frequencies."
    )
    yield Drawing(f"elements_{kind}", f"The elements of {name} (elements Fig. 3)", caption, figure)


def _plane(ax: Any, parts: Decomposition, latency_ms: float, last_ms: float) -> Any:
    regions = parts.regions
    times, hz = 1000 * regions.times_s, regions.frequencies_hz
    shown = (times >= 0) & (times <= last_ms)
    mesh = show_plane(ax, regions.plane[:, shown] ** 2, times[shown], hz)
    rows = np.unique(np.geomspace(1, hz.size, 300).astype(int) - 1)
    shade = np.full((rows.size, shown.sum()), np.nan)
    for k, region in enumerate(regions.at(latency_ms / 1000)):
        shade[regions.owner[rows][:, shown] == region] = k % len(SHADES)
    colours = {"cmap": ListedColormap(SHADES), "vmin": -0.5, "vmax": len(SHADES) - 0.5}
    ax.pcolormesh(times[shown], hz[rows], shade, alpha=0.5, rasterized=True, **colours)
    for chains, colour, label in (
        (regions.maxima, "k", "chains of maxima"),
        (regions.minima, BLUE, "chains of minima"),
    ):
        points = chains.extrema.where(shown[chains.extrema.sample])
        at = hz[np.searchsorted(regions.scales, points.scale)]
        ax.plot(times[points.sample], at, ".", ms=1.5, color=colour, label=label, rasterized=True)
    ax.axvline(latency_ms, ls="--", color=RED, lw=1)
    return mesh


def _elements(ax: Any, x: Floats, times: Floats, parts: Decomposition, latency_ms: float) -> None:
    shown = times <= SHOWN_MS
    ax.plot(times[shown], x[shown], color="k", lw=1.4)
    for k, member in enumerate(parts.regions.at(latency_ms / 1000)):
        label = f"{parts.low_hz[member]:.3g}–{parts.high_hz[member]:.3g} Hz"
        ax.plot(
            times[shown],
            parts.elements[member, shown],
            color=COLOURS[k % 6],
            ls=("-", "--", "-.")[k % 3],
            label=label,
        )
    ax.axvline(latency_ms, color=GREY, lw=0.6)
    ax.legend(
        loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, borderaxespad=0, handlelength=1.5
    )


def _counts(m: Material) -> Drawing:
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
    return Drawing(
        "elements_counts", "Elements in a component, against a single bump", caption, figure
    )


def _histograms(m: Material, settings: Elements) -> Drawing:
    subject = m.frames["maxima_histogram"]["subject"].iloc[0]
    samples = (
        m.rows("maxima_histogram", subject=subject)
        .groupby(["channel", "maxima"], sort=False)["samples"]
        .sum()
    )
    channels, top = (
        samples.index.unique("channel"),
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
    return Drawing("maxima_histograms", "Maxima by channel (elements Fig. 4)", caption, figure)
