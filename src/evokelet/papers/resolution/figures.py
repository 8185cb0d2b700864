"""The resolution paper's figures, and a map of which pairs resolve."""

import math
from collections.abc import Iterator

import numpy as np
import seaborn as sns

from evokelet.papers.resolution.pairs import scale_grid, scalograms
from evokelet.papers.resolution.settings import Resolution
from evokelet.report.figures.canvas import BLUE, RED, FigureInputs, ReportFigure, panels, wrapped
from evokelet.signal.wavelets.family import wavelet_named

WAVELETS = ("morlet", "wave")


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the figures."""
    yield _map(m)
    yield _outcomes(m, m.study.uses(Resolution))
    yield _crossings(m)


def _map(m: FigureInputs) -> ReportFigure:
    figure, axes = panels(1, 2, 4.3)
    for ax, wavelet in zip(axes[0], WAVELETS, strict=True):
        rows = m.rows("resolution_map", wavelet=wavelet)
        shares = 100 * rows.pivot(
            index="frequency_2_hz", columns="frequency_1_hz", values="resolved_share"
        )
        shares = shares.rename(index="{:.3g}".format, columns="{:.3g}".format)[::-1]
        sns.heatmap(
            shares,
            vmin=0,
            vmax=100,
            cmap="cividis",
            cbar=False,
            annot=len(shares) < 8,
            fmt=".0f",
            ax=ax,
        )
        ax.set(title=wavelet, xlabel="Lower frequency (Hz)", ylabel="Higher frequency (Hz)")
        ax.tick_params(axis="y", rotation=0)
    figure.colorbar(axes[0, 0].collections[0], ax=axes, label="Pairs of amplitudes resolved (%)")
    caption = "Yellow pairs are told apart at every amplitude tried, and dark blue ones at none."
    return ReportFigure("resolution_map", "Which two rhythms can be told apart", caption, figure)


def _outcomes(m: FigureInputs, settings: Resolution) -> ReportFigure:
    pairs = m.rows("resolution_pairs", wavelet="morlet")
    pairs = pairs[pairs["frequency_1_hz"] < pairs["frequency_2_hz"]]
    examples = (
        pairs.groupby("outcome")
        .head(1)
        .sort_values("outcome", key=lambda kinds: kinds.map({"masked": 0, "resolved": 1}))
    )
    wavelet = wavelet_named("morlet", settings.omega0)
    figure, axes = wrapped(len(examples), 3, 2.6)
    for ax, pair in zip(axes, examples.to_dict("records"), strict=True):
        omegas = (
            math.tau
            * np.array([pair["frequency_1_hz"], pair["frequency_2_hz"]])
            / settings.sfreq_hz
        )
        scales = scale_grid(wavelet, omegas)[1:]
        for k, unit, style in zip(
            (1, 2), scalograms(wavelet, omegas, scales), ("-", "--"), strict=True
        ):
            size = pair[f"amplitude_{k}"]
            label = f"{pair[f'frequency_{k}_hz']:.3g} Hz × {size:g}"
            ax.plot(scales, size**2 * unit, style, color=(BLUE, RED)[k - 1], label=label)
        ax.margins(y=0.3)
        ax.set(
            title=pair["outcome"],
            xlabel="Scale (samples)",
            ylabel="Mean W² (amplitude² × samples)",
            ylim=(0, None),
        )
        ax.legend(loc="upper left", fontsize=8)
    caption = (
        "The first Morlet pair with each outcome. A masked peak would show at equal amplitudes; an "
        "absorbed one would not."
    )
    return ReportFigure("resolution_outcomes", "The outcomes (resolution Fig. 1)", caption, figure)


def _crossings(m: FigureInputs) -> ReportFigure:
    figure, axes = panels(1, 2, 3.4)
    for ax, wavelet in zip(axes[0], WAVELETS, strict=True):
        pairs = m.rows("resolution_pairs", wavelet=wavelet, outcome="resolved")
        points = pairs.assign(apart=pairs["scale_1"] - pairs["scale_2"])[
            ["apart", "crossing_scale"]
        ].drop_duplicates()
        ax.plot(points["apart"], points["crossing_scale"], ".", ms=3, color=BLUE)
        r = m.rows("resolution_summary", wavelet=wavelet)["crossing_r"].iloc[0]
        ax.set(
            title=f"{wavelet}: r = {r:.2f}",
            xlabel="Distance between the peaks, |Δa| (samples)",
            ylabel="Crossing scale (samples)",
        )
    caption = (
        "Each resolved pair; many coincide. The paper draws the signed distance, which mirrors "
        "this."
    )
    return ReportFigure(
        "resolution_crossings", "Where two scalograms cross (resolution Fig. 2)", caption, figure
    )
