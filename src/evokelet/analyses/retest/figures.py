"""Bland–Altman plots of the leading measures."""

from collections.abc import Iterator

import pandas as pd

from evokelet.analyses.retest.settings import HALVES
from evokelet.report.figures.canvas import (
    BLUE,
    GREY,
    RED,
    FigureInputs,
    ReportFigure,
    legend_above,
    shortened,
    wrapped,
)
from evokelet.report.text import shown_measures as shown
from evokelet.stats.select import only
from evokelet.stats.values import INTEROCULAR, PLACE


def plot(inputs: FigureInputs) -> Iterator[ReportFigure]:
    """Draw each person's difference against their mean."""
    if "retest" not in inputs.frames:
        return
    pairs = pd.DataFrame(inputs.results["retest"][0].rows("pairs"))
    table = inputs.frames["retest"].dropna(subset="icc")
    for k, rows in enumerate(
        shown.leading(table[~table["measure"].str.startswith(INTEROCULAR)]), 1
    ):
        records = rows.to_dict("records")
        figure, axes = wrapped(len(records), shown.across(rows), 2.3)
        for ax, row in zip(axes, records, strict=True):
            own = only(pairs, **{key: row[key] for key in PLACE})
            changes = own["second"] - own["first"]
            ax.axhline(0, color=GREY, linewidth=0.6)
            ax.scatter(own["first"] + changes / 2, changes, 12, BLUE, alpha=0.6, linewidths=0)
            ax.axhline(changes.mean(), color=RED, label="Bias")
            for end in changes.mean() + 1.96 * changes.std() * pd.Series([-1, 1]):
                ax.axhline(end, color=RED, linestyle="--", label="95% limits of agreement")
            about = f"ICC {row['icc']:z.2f}, n = {row['n']}".replace("-", "−")
            ax.set_title(f"{shortened(shown.where(row), 36)}\n{about}")
        first = records[0]
        figure.supxlabel(shown.axis_label(first, "mean of the two:"))
        figure.supylabel("Second minus first" + f" ({shown.unit(first)})" * bool(shown.unit(first)))
        legend_above(figure, axes)
        over = "replicates" if first["over"] == "replicate" else first["over"]
        halves = " The ICC is stepped up to all the trials; the differences are not."
        yield ReportFigure(
            f"retest_{k:02}",
            f"Bland–Altman plot of {shown.name(first)} over {over}",
            f"A dot is one person's first two values at {first['channel']}. The limits of "
            f"agreement are the bias ± 1.96 SD of the differences.{halves * (over == HALVES)}",
            figure,
        )
