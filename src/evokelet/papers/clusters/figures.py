"""The formation paper's cluster profiles."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from evokelet.core.result import rows_of
from evokelet.report.figures.canvas import (
    BLUE,
    RED,
    FigureInputs,
    ReportFigure,
    legend_above,
    wrapped,
)
from evokelet.stats.select import only

MOST_LABELS = 18
TITLES = {
    "correlation": "Clusters by largest correlation (formation Fig. 3)",
    "chains": "Clusters by chains of types 1 and 2 (formation Fig. 4)",
    "residuals": "Clusters by the residuals' chains",
}


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield a figure for each clustering that was made."""
    if "clusters" not in m.frames:
        return
    features = pd.DataFrame(rows_of(m.results["clusters"], "cluster_features"))
    for name, members in (
        m.frames["clusters"].dropna(subset="cluster").groupby("clustering", sort=False)
    ):
        rows = only(features, clustering=name)
        label = (
            rows["channel"] if name == "correlation" else rows["channel"] + " " + rows["feature"]
        )
        yield _profiles(m, str(name), rows.assign(feature=label).merge(members, on="subject"))


def _profiles(m: FigureInputs, name: str, rows: pd.DataFrame) -> ReportFigure:
    conditions = rows["condition"].unique()
    features = rows["feature"].unique()
    step = -(-len(features) // MOST_LABELS)
    height = 2.8 if name == "correlation" and step == 1 else 3.6
    figure, axes = wrapped(len(conditions), 2, height - (len(conditions) > 4), sharey=True)
    x = np.arange(len(features))
    for ax, condition in zip(axes, conditions, strict=True):
        for cluster, colour, marker in ((1, BLUE, "o"), (2, RED, "s")):
            some = only(rows, condition=condition, cluster=cluster)
            values = some.groupby("feature")["value"].agg(["mean", "sem"]).reindex(features)
            mean, sem = values["mean"], values["sem"].fillna(0)
            style = {
                "color": colour,
                "label": f"cluster {cluster} (n = {some['subject'].nunique()})",
            }
            if step == 1:
                ax.errorbar(
                    x + 0.1 * cluster - 0.15, mean, sem, marker=marker, ms=4, capsize=2, **style
                )
            else:
                ax.plot(x, mean, **style)
                ax.fill_between(x, mean - sem, mean + sem, fc=colour, alpha=0.2)
        ax.set_title(condition)
        if name == "correlation" and len(features) <= 8:
            ax.set_xticks(x, features)
        else:
            ax.set_xticks(
                x[::step], features[::step], rotation=60, ha="right", rotation_mode="anchor"
            )
    figure.supxlabel(
        ("Channel" if name == "correlation" else "Channel and chains")
        + f" (1 in {step} is named)" * (step > 1)
    )
    figure.supylabel("Largest correlation r" if name == "correlation" else "Chains in an epoch")
    legend_above(figure, axes)
    quality = m.rows("cluster_quality", clustering=name).iloc[0]
    caption = (
        "Mean ± SEM of each cluster. K-means splits any data, so the gap between the lines proves "
        f"nothing by itself. Silhouette {quality['silhouette']:.2f}, bootstrap stability "
        f"{quality['stability']:.2f}, and p = {quality['p_one_group']:.2g} against a single group, "
        f"with a power of {quality['power']:.0%}. Outcome: {quality['outcome']}."
    )
    return ReportFigure(f"clusters_{name}", TITLES[name], caption, figure)
