"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet.analyses.norms.settings import FOR_RANKS, NO_RESPONSE
from evokelet.core.arrays import Frames
from evokelet.core.wording import counted
from evokelet.report.groups import GROUP
from evokelet.report.text import shown_measures as shown
from evokelet.stats.select import only

MOST = 2


def describe(frames: Frames) -> Iterator[str]:
    """Give the limits of the leading measures, and how many values lie outside them."""
    if "norms" not in frames:
        return
    if not len(limits := frames["norms"].dropna(subset="upper")):
        yield f"There are no reference limits: {frames['norms']['note'].iloc[0]}."
        return
    for rows in shown.leading(limits)[:MOST]:
        row = shown.main_row(rows)
        at = f" at {row['at'].replace('=', ' ')}" * bool(row["at"])
        start = (
            f"{shown.amount(row['lower'], row, False)} to " if pd.notna(row["lower"]) else "up to "
        )
        few = f", of the {FOR_RANKS} that clinical limits need" * (row["n"] < FOR_RANKS)
        own = only(
            frames["against_norms"],
            **{k: row[k] for k in ("table", "measure", "channel", "within")},
        )
        yield (
            f"The 95% reference limits of {shown.name(row)} ({shown.where(row)}, {row['channel']}) "
            f"are {start}{shown.amount(row['upper'], row)}{at} (n = {row['n']}{few})."
            f"{_outside(own)}"
        )


def _outside(rows: pd.DataFrame) -> str:
    """Count recordings: every eye and visit, each against its own limits."""
    parts = []
    groups = rows[GROUP] if GROUP in rows else pd.Series("", rows.index)
    for group, own in rows[rows["position"] != ""].groupby(groups):
        is_absent = own["position"] == NO_RESPONSE
        beyond = int(own["position"].isin(["above", "below"]).sum())
        text = f"{beyond} of {counted(len(own), 'average')}" + f" in {group!s}" * bool(group)
        parts.append(text + f" ({is_absent.sum()} more with no response)" * bool(is_absent.any()))
    return f" Outside their limits, over all conditions: {'; '.join(parts)}." * bool(parts)
