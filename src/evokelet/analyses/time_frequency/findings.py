"""The headline results."""

from collections.abc import Iterator

from evokelet.analyses.time_frequency.settings import NOT_MEASURED
from evokelet.core.arrays import Frames
from evokelet.report.groups import by_group, in_group
from evokelet.report.text.clusters import cluster_findings
from evokelet.report.text.findings import at_one_channel, typical
from evokelet.stats.select import only

MOST = 4


def describe(frames: Frames) -> Iterator[str]:
    """Give the windows' means at one channel, and the clusters; or say why there are none."""
    if "band_power" not in frames:
        if "quality" in frames:
            yield from only(frames["quality"], check=NOT_MEASURED)["warning"][:1]
        return
    channel, rows = at_one_channel(frames["band_power"])
    sets = [
        (condition, group, own)
        for condition, some in rows.dropna().groupby("condition", sort=False)
        for group, own in by_group(some)
    ]
    for condition, group, own in sets if len(sets) <= MOST else ():
        parts = [
            f"{window} {typical(one['total_db'], '.1f')} dB (induced "
            f"{typical(one['induced_db'], '.1f')} dB, PPC {typical(one['ppc'], '.2f')})"
            for window, one in own.groupby("window", sort=False)
        ]
        yield (
            f"At {channel}{in_group(group)}, power in {condition} against its baseline "
            f"(n = {own['subject'].nunique()}): {'; '.join(parts)}."
        )
    if frames["band_power"]["subject"].nunique() > 1:
        yield from cluster_findings(frames, "tf", "Time–frequency maps")
