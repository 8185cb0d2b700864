"""The tests between the two clusters."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames, Row
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics


def summarize(tables: Frames, design: Design) -> Statistics:
    """Return the tests. Nothing is summarised."""
    return Statistics((), list(_clusters(tables)) if "clusters" in tables else [])


def _clusters(tables: Frames) -> Iterator[Row]:
    features = tables["cluster_features"]
    for name, rows in tables["clusters"].dropna(subset="cluster").groupby("clustering", sort=False):
        members = dict(zip(rows["subject"], rows["cluster"].astype(int), strict=True))
        values = Measure(
            features[features["clustering"] == name], "value", ("channel", "condition", "feature")
        )
        for row in values.between(f"clusters by {name}", "cluster", members):
            yield {"note": "circular: the clusters were made from these values"} | row
