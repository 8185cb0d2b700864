"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.labels import FEW
from evokelet.report.groups import by_group, in_group
from evokelet.report.text.findings import at_one_channel, highest
from evokelet.stats.select import only, significant


def describe(frames: Frames) -> Iterator[str]:
    """Say in how many subjects each response is detected."""
    if "steady_state" not in frames:
        return
    first = only(frames["steady_state"], harmonic=1)
    channel, _ = at_one_channel(first)
    for condition, rows in first.groupby("condition", sort=False):
        groups = ((g, own) for g, own in by_group(rows) if (own["channel"] == channel).any())
        if texts := [_detected(f"{condition}{in_group(g)}", own, channel) for g, own in groups]:
            yield " ".join(texts)


def _detected(name: str, rows: pd.DataFrame, channel: str) -> str:
    some, count = only(rows, channel=channel), rows["channel"].nunique()
    by_snr, by_phase = (significant(some[column]).sum() for column in ("p_snr", "p_t2circ"))
    if some["snr"].isna().all():  # a difference has none
        return f"{name} at {channel} differs from zero in {_of(by_phase, some)} by T²circ."
    best, snr = highest(rows, "snr")
    where = f" Of {count} channels, the median SNR is highest at {best} ({snr:.1f})."
    phase = f" and in {_of(by_phase, some)} by T²circ, each" if some["p_t2circ"].count() else ","
    return (
        f"The response to {name} at {channel} is detected in {by_snr} of {len(some)} by SNR "
        f"(median {some['snr'].median():.1f}){phase} at p < 0.05.{where * (count > FEW)}"
    )


def _of(found: int, rows: pd.DataFrame) -> str:
    """Count among those with segments enough for T²circ."""
    tested = rows["p_t2circ"].count()
    return f"{found} of {tested}" + " who could be tested" * bool(tested < len(rows))
