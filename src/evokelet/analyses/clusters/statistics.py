"""The tests between subjects, and the measures that are summarised."""

from collections.abc import Iterator

import pandas as pd

from evokelet.arrays import Row
from evokelet.publish.frames import Frames
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics


def statistics(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows."""
    families = {"clusters": _clusters}
    tests = [row for k, make in families.items() if k in tables for row in make(tables, design)]
    return Statistics((), tests)


def _clusters(tables: Frames, design: Design) -> Iterator[Row]:
    features = tables["cluster_features"] if "cluster_features" in tables else pd.DataFrame()
    for name, rows in tables["clusters"].dropna(subset="cluster").groupby("clustering", sort=False):
        members = dict(zip(rows["subject"], rows["cluster"].astype(int), strict=True))
        values = Measure(
            features[features["clustering"] == name], "value", ("channel", "condition", "feature")
        )
        for row in values.between(f"clusters by {name}", "cluster", members):
            yield {"note": "circular: the clusters were made from these values"} | row
