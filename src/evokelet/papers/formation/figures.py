"""The figure that holds the paper's leap in R² against a rounded flash period."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from evokelet.papers.claims.published import published
from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    FigureInputs,
    ReportFigure,
    legend_above,
    panels,
)
from evokelet.stats.select import only


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield it where only the 14 Hz period is no whole number of samples."""
    names = {hz: m.study.condition_at(hz) for hz in (8, 14)}
    fitted = set(m.frames["regression"]["condition"]) if "regression" in m.frames else set()
    if set(names.values()) <= fitted and m.study.resample_hz % 8 == 0 != m.study.resample_hz % 14:
        yield _rounding(m, names)


def _rounding(m: FigureInputs, names: dict[int, Any]) -> ReportFigure:
    paper = only(published("formation_table1"), fill="cyclic")
    rows = m.rows("regression", fill="cyclic")
    sources = {
        "Published": None,
        "Period truncated,\nown VEP": only(rows, timing="truncated", template="own"),
        "Period truncated,\nnoise for a VEP": only(rows, timing="truncated", template="noise"),
        "Exact flash times,\nown VEP": only(rows, timing="exact", template="own"),
    }
    figure, axes = panels(1, len(sources), 3.3, sharey=True)
    for ax, (title, ours) in zip(axes[0], sources.items(), strict=True):
        for (x, hz), (shift, weights) in product(
            enumerate(names), ((-0.19, "equal"), (0.19, "fitted"))
        ):
            if ours is None:
                value = only(paper, rate_hz=hz, weights=weights)["mean"].mean()
            else:
                value = only(ours, condition=names[hz], weights=weights)["adj_r2"].mean()
            colour = GREY if weights == "equal" else BLUE
            ax.bar_label(
                ax.bar(x + shift, value, 0.36, color=colour, label=f"{weights} weights"),
                fmt="%.2f",
                size=8,
            )
        ax.set(
            title=title,
            xticks=[0, 1],
            xticklabels=["8 Hz", "14 Hz"],
            xlabel="Flash rate",
            ylim=(0, 1.1),
        )
    axes[0, 0].set_ylabel("Adjusted R² (cyclic fill)")
    legend_above(figure, axes[0])
    sfreq_hz = int(m.study.resample_hz)
    caption = (
        "In the paper's Table 1, fitted weights add nothing at 8 Hz and a great deal at 14 Hz. At "
        f"{sfreq_hz / 1000:g} kHz an 8 Hz period is a whole {sfreq_hz // 8} samples, so copies a "
        "second apart coincide and give the fit no new freedom. A 14 Hz period cut down to "
        f"{sfreq_hz // 14} samples leaves such copies {sfreq_hz % 14} samples apart; their "
        "difference is a derivative, with which the fit can take any phase, whatever the "
        "template. With exact flash times that freedom is gone. So rounding is enough to give the "
        "published pattern. That does not show what the authors' program did."
    )
    return ReportFigure(
        "rounding",
        "Rounding the flash period is enough to give the leap at 14 Hz",
        caption,
        figure,
        is_featured=True,
    )
