"""People's values, with the reference limits."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from evokelet.analyses.norms.settings import NO_RESPONSE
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
from evokelet.stats.values import PLACE

KINDS = {True: ("Reference", BLUE), False: ("Others", RED)}


def plot(inputs: FigureInputs) -> Iterator[ReportFigure]:
    """Draw the leading measures, against the first covariate that is a number if there is one."""
    if "norms" not in inputs.frames:
        return
    result = inputs.results["norms"][0]
    points, curves = (pd.DataFrame(result.rows(name)) for name in ("points", "curves"))
    for k, rows in enumerate(shown.leading(inputs.frames["norms"].dropna(subset="upper")), 1):
        records, covariate = rows.to_dict("records"), ""
        figure, axes = wrapped(len(records), shown.across(rows), 2.3)
        for ax, row in zip(axes, records, strict=True):
            own, curve = (only(t, **{key: row[key] for key in PLACE}) for t in (points, curves))
            covariate = curve["covariate"].iloc[0] or covariate
            _panel(ax, own, curve)
            absent = int((own["position"] == NO_RESPONSE).sum())
            about = f"n = {row['n']}" + f"; no response in {absent} of {len(own)}" * bool(absent)
            ax.set_title(f"{shortened(shown.where(row), 36)}\n{about}")
        figure.supylabel(shown.axis_label(records[0]).replace("Interocular ", "Interocular\n"))
        if covariate:
            figure.supxlabel(covariate)
        legend_above(figure, axes)
        others = " Other covariates are at the reference's means." * ("," in records[0]["at"])
        yield ReportFigure(
            f"norms_{k:02}",
            f"Reference limits of {shown.name(records[0])}",
            f"A dot is one person at one visit, at {records[0]['channel']}, and is hollow if "
            "outside their limits, which for a member of the reference are those of the others. "
            f"n counts the reference's people, and no response all "
            f"visits of everyone.{others}",
            figure,
        )


def _panel(ax: Any, points: pd.DataFrame, curve: pd.DataFrame) -> None:
    points = points.dropna(subset="value")
    x = points["x"].to_numpy(float)
    if not curve["covariate"].iloc[0]:
        x = np.where(points["is_member"], 0.25, 0.75) + np.linspace(-0.15, 0.15, len(points))
        ax.set_xticks([])
    lower, upper = (curve[end].astype(float) for end in ("lower", "upper"))
    ax.fill_between(curve["x"], lower.fillna(0), upper, color="#e4e4e4", lw=0, label="95% limits")
    ax.plot(curve["x"], curve["expected"], color=GREY, label="Expected")
    is_outside = points["outside"].eq(True).to_numpy()
    for is_member, (label, colour) in KINDS.items():
        if (own := points["is_member"].to_numpy(bool) == is_member).any():
            values, style = points["value"].to_numpy(float), {"s": 11, "linewidths": 0.7}
            at = own & ~is_outside
            ax.scatter(x[at], values[at], color=colour, alpha=0.6, label=label, **style)
            at = own & is_outside
            ax.scatter(x[at], values[at], facecolors="none", edgecolors=colour, **style)
