"""The headline results."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames
from evokelet.papers.clusters.settings import PLANTED_SD


def describe(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "cluster_quality" not in frames:
        return
    rows = frames["cluster_quality"].dropna(subset="p_one_group")
    for outcome, some in rows.groupby("outcome", sort=False):
        names = ", ".join(some["clustering"])
        if outcome == "two kinds":
            yield f"The subjects split more tightly than one group would, by: {names}."
            continue
        powers = " to ".join(dict.fromkeys(f"{p:.0%}" for p in some["power"].agg(["min", "max"])))
        verdict = "finds one group" if outcome == "one group" else "is inconclusive"
        yield (
            f"Clustering ({names}) {verdict}: no split is tighter than one group's, and the test "
            f"would find two groups {PLANTED_SD:g} SD apart in {powers} of such studies."
        )
