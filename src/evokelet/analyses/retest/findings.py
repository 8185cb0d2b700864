"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.report.text import shown_measures as shown

MOST = 2


def describe(frames: Frames) -> Iterator[str]:
    """Give the ICC and the smallest real change of the leading measures."""
    if "retest" not in frames:
        return
    for rows in shown.leading(frames["retest"].dropna(subset="icc"))[:MOST]:
        row = shown.main_row(rows)
        ends = f"95% CI {row['icc_low']:z.2f} to {row['icc_high']:z.2f}, "
        numbers = f"{row['icc']:z.2f} ({ends * pd.notna(row['icc_low'])}n = {row['n']}"
        note = f", {row['note']}" * bool(row["note"])
        is_counted = row["over"] in ("replicate", "visit", "session", "timepoint", "run", "day")
        over = row["over"] + "s" * is_counted
        yield (
            f"Over {over}, {shown.name(row)} ({shown.where(row)}, {row['channel']}) has an ICC of "
            f"{numbers.replace('-', '−')}{note}). Its smallest "
            f"real change is {shown.amount(row['smallest_change'], row)}."
        )
