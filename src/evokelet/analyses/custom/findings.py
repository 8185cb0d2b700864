"""The headline results."""

from collections.abc import Iterator

from evokelet.analyses.custom.tables import PREFIX
from evokelet.core.arrays import Frames
from evokelet.report.text.findings import at_one_channel
from evokelet.stats.select import only

MOST = 6


def describe(frames: Frames) -> Iterator[str]:
    """Give each function's means at one channel, if they are few. Groups are not pooled."""
    for name in (name for name in frames if name.startswith(PREFIX) and "summary" in frames):
        rows = only(frames["summary"], table=name, pooled_over="").dropna(subset="mean")
        if rows.empty:
            continue
        channel, rows = at_one_channel(rows)
        parts = []
        for row in rows.to_dict("records"):
            mean = f"{row['mean']:.4g}" + f" ± {row['sd']:.3g}" * (row["n"] > 1)
            where = ", ".join(filter(None, [row["condition"], row["within"], f"n = {row['n']}"]))
            parts.append(f"{row['measure']} {mean.replace('-', '−')} ({where})")
        said = "; ".join(parts) if len(parts) <= MOST else "its means are in the table `summary`"
        yield f"The lab's own analysis {name}{f' at {channel}' * bool(channel)}: {said}."
