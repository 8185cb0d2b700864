"""The entropy paper's model experiments."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from evokelet.core.result import Result
from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    RED,
    WIDTH,
    FigureInputs,
    ReportFigure,
    panels,
)
from evokelet.signal.entropy import SFREQ_HZ, band_labels


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield Figs. 1 and 2."""
    for result in m.results["entropy_models"]:
        yield _tones(result)
        yield _autoregression(result)


def _tones(result: Result) -> ReportFigure:
    x, halves, seconds = (result.array(name) for name in ("tones", "halves", "seconds"))
    figure = Figure(figsize=(WIDTH, 4.4), layout="constrained")
    axes = figure.subplot_mosaic(
        [["signal", "spectra"], ["entropy", "spectra"]], width_ratios=[3, 2]
    )
    axes["signal"].plot(np.arange(x.size) / SFREQ_HZ, x, lw=0.4)
    axes["signal"].set(xlabel="Time (s)", ylabel="Signal (arbitrary units)")
    axes["entropy"].plot(np.arange(seconds.size) + 0.5, seconds, "o-", ms=3)
    axes["entropy"].set(xlabel="Time (s)", ylabel="WE (nat)", xlim=axes["signal"].get_xlim())
    levels = np.arange(halves.shape[1])
    for shift, shares, colour, label in zip(
        (-0.2, 0.2), halves, (BLUE, RED), ("2 + 7 Hz", "13 Hz"), strict=True
    ):
        axes["spectra"].barh(levels + shift, shares, 0.4, color=colour, label=label)
    axes["spectra"].set(
        yticks=levels,
        yticklabels=band_labels(levels.size),
        xlabel="Share of the energy",
        ylabel="Band (Hz)",
    )
    axes["spectra"].legend()
    caption = "Two tones and then one, the entropy of each second, and each half's energy spectrum."
    return ReportFigure("entropy_tones", "Entropy of tones (entropy Fig. 1)", caption, figure)


def _autoregression(result: Result) -> ReportFigure:
    x, rwe = result.array("ar"), result.array("rwe")
    figure, axes = panels(3, 1, 5.0, sharex=True)
    axes[0, 0].plot(x, lw=0.4)
    axes[0, 0].set(title="AR(1), then AR(2)", ylabel="Signal\n(arbitrary units)")
    window = x.size / rwe.shape[1]
    for order, ax, values in zip((1, 2), axes[1:, 0], rwe, strict=True):
        ax.bar((np.arange(values.size) + 0.5) * window, values, 0.9 * window)
        ax.set(title=f"Against the spectrum of AR({order})", ylabel="RWE (nat)")
    for ax in axes[:, 0]:
        ax.axvline(x.size / 2, color=GREY, ls="--")
    axes[2, 0].set_xlabel("Sample")
    caption = "The first of the repeats. Relative entropy is small on the half that gave the base."
    return ReportFigure(
        "entropy_autoregression",
        "Relative entropy of two processes (entropy Fig. 2)",
        caption,
        figure,
    )
