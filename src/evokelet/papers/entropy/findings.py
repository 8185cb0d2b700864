"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.wording import counted
from evokelet.report.groups import pooled
from evokelet.stats.select import only, significant


def describe(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "reaction_times" not in frames:
        return
    rows = only(frames["reaction_times"], form="sliding")
    for name in ("WE", "RWE"):
        tests = only(frames["tests"], family=f"{name}: stimulus against sham").dropna(subset="p")
        extreme = "lowest" if name == "WE" else "highest"
        yield (
            f"{name} is {extreme} at a median of {rows[f't_{name.lower()}_ms'].median():.0f} ms"
            f"{pooled(rows)}. {_tied(tests)}"
        )
    without = rows.loc[rows["background"] == "before stimulus", "subject"].unique()
    if 0 < len(without) < rows["subject"].nunique():
        yield (
            f"{', '.join(without)} have no rest recording; their background is the time before "
            "each stimulus."
        )


def _tied(tests: pd.DataFrame) -> str:
    if tests.empty:
        return (
            "With no rest recording, there are no shams to show whether it is tied to the stimulus."
        )
    count, noun = significant(tests["p_adjusted"]).sum(), "channel"
    if tests["condition"].nunique() > 1:
        noun = "test"
    text = f"It stands out from sham stimuli in {count} of {counted(len(tests), noun)}"
    if count or not (before := significant(tests["p"]).sum()):
        return f"{text}."
    floor = " One subject's p cannot go under 1 / `bootstrap`, which may be too large to pass."
    return f"{text}, and in {before} before correction.{floor * bool(tests['n'].max() == 1)}"
