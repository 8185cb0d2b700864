"""Figures of the wavelet chains: a scalogram, the counts, and the sweep."""

from collections.abc import Iterator

import numpy as np
import seaborn as sns

from evokelet.publish.figures.bars import subject_bars
from evokelet.publish.figures.canvas import (
    COLOURS,
    Drawing,
    Material,
    legend_above,
    milliseconds,
    panels,
    wrapped,
)
from evokelet.publish.figures.plane import energy_bar, show_plane
from evokelet.stats.select import only
from evokelet.wavelets.chains import chosen_extrema, join
from evokelet.wavelets.family import wavelet_named
from evokelet.wavelets.settings import ChainSettings
from evokelet.wavelets.transform import cwt

TYPES = {1: "rising", 2: "falling", 3: "steady", 4: "rises, then falls", 5: "falls, then rises"}


def draw(m: Material) -> Iterator[Drawing]:
    """Yield the figures."""
    if (settings := m.study.analyses.chains) and "chain_counts" in m.frames:
        yield _scalogram(m, settings)
        yield _counts(m)
        if "sweep_conclusions" in m.frames:
            yield _sweep(m)


def _scalogram(m: Material, settings: ChainSettings) -> Drawing:
    name = m.frames["chain_counts"]["condition"].iloc[0]
    subject, k = m.example(name) or (m.averages[0], 0)
    wavelet, sfreq_hz = wavelet_named(settings.wavelet), m.study.resample_hz
    x, scales = (
        subject.limited(name, m.study.band_hz, sfreq_hz)[k],
        wavelet.scales_for(m.study.band_hz, sfreq_hz),
    )
    chains = join(
        chosen_extrema(x, scales, settings.wavelet, settings.extrema, settings.edges), settings
    )
    some = np.unique(np.geomspace(scales[0], scales[-1], 250).round())
    figure, ((ax,),) = panels(1, 1, 4.4)
    times = milliseconds(x, sfreq_hz)
    mesh = show_plane(
        ax, np.abs(cwt(x, some, settings.wavelet)) ** 2, times, wavelet.frequency_hz(some, sfreq_hz)
    )
    hz, counts = wavelet.frequency_hz(chains.extrema.scale, sfreq_hz), chains.counts()
    for kind, colour in zip(TYPES, COLOURS, strict=False):
        own = chains.types[chains.chain] == kind
        label = f"{kind} {TYPES[kind]} ({counts[kind]})"
        ax.plot(
            times[chains.extrema.sample[own]],
            hz[own],
            ".",
            ms=4 if kind == 3 else 1.6,  # steady chains are mostly single points
            zorder=3 if kind == 3 else 2,
            color=colour,
            label=label,
            rasterized=True,
        )
    ax.set_xlabel("Time from the flash (ms)")
    energy_bar(figure, mesh, ax)
    legend_above(figure, [ax], markerscale=4)
    caption = (
        f"Chains of {settings.extrema} in {name} of {subject.subject} at {subject.channels[k]}."
    )
    if len(wavelet.parts) == 1:
        caption += " A real wavelet makes the energy pulse, so most chains are half-cycle sweeps."
    return Drawing("scalogram", "A scalogram with its chains, by type", caption, figure)


def _counts(m: Material) -> Drawing:
    rows = m.frames["chain_counts"]
    signals, names = rows["signal"].unique(), rows["condition"].unique()
    palette = {name: COLOURS[k % len(COLOURS)] for k, name in enumerate(names)}
    figure, axes = wrapped(len(signals), 3, 2.8, sharey=True)
    for ax, signal in zip(axes, signals, strict=True):
        subject_bars(ax, only(rows, signal=signal), "type", "count", "condition", palette)
        ax.set(title=signal, xlabel="Chain type", ylabel="Chains in an epoch")
    legend_above(figure, axes)
    kinds = "; ".join(f"{kind} {text}" for kind, text in TYPES.items())
    caption = f"Mean ± SEM over subjects, with channels averaged. Types: {kinds}."
    return Drawing("chain_counts", "Chains by type", caption, figure)


def _sweep(m: Material) -> Drawing:
    rows = m.frames["sweep_conclusions"]
    rows = rows.assign(
        balance=(rows["higher"] - rows["lower"]) / rows["cells"],
        text=[f"{a}↑ {b}↓\nof {n}" for a, b, n in rows[["higher", "lower", "cells"]].to_numpy()],
    )
    balance, text = (
        rows.pivot(index="contrast", columns="linking", values=value).loc[
            rows["contrast"].unique(), rows["linking"].unique()
        ]
        for value in ("balance", "text")
    )
    figure, ((ax,),) = panels(1, 1, 1.5 + 0.5 * len(balance))
    bar = {"label": "Share higher, less share lower"}
    sns.heatmap(
        balance,
        annot=text,
        fmt="",
        cmap="PuOr_r",
        vmin=-1,
        vmax=1,
        linewidths=1,
        annot_kws={"size": 8},
        cbar_kws=bar,
        ax=ax,
    )
    ax.set(xlabel="Linking rule", ylabel="")
    ax.set_xticklabels([name.replace("=", "\n") for name in balance.columns], rotation=0)
    caption = (
        "The papers do not give their linking constants. Each cell counts the tests in which the "
        "first of the pair is significantly higher (↑) or lower (↓). A conclusion survives if its "
        "row keeps its colour."
    )
    return Drawing("sweep", "Which conclusions survive other linking rules", caption, figure)
