"""The headline results."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames
from evokelet.report.groups import pooled
from evokelet.stats.select import only


def describe(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "chain_counts" not in frames:
        return
    rows = only(frames["chain_counts"], signal="native")
    means = rows.groupby("type")
    count, fragments = means["count"].mean(), means["fragments"].mean()
    text = (
        f"An average has {count[1]:.0f} rising, {count[2]:.0f} falling and "
        f"{count[3] - fragments[3]:.0f} steady chains, in the mean{pooled(rows)}."
    )
    more = f" Another {fragments[3]:.0f} are single points, which the counts include as steady."
    yield text + more * bool(round(fragments[3]))
