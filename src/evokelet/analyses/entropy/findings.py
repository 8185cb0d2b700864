"""The headline results."""

from collections.abc import Iterator

from evokelet.publish.frames import Frames
from evokelet.stats.select import only, significant


def findings(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "reaction_times" not in frames:
        return
    rows = only(frames["reaction_times"], form="sliding")
    for name in ("WE", "RWE"):
        tests = only(frames["tests"], family=f"{name}: stimulus against sham")[
            "p_adjusted"
        ].dropna()
        tied = (
            "With no rest recording, there are no shams to show whether it is tied to the stimulus."
        )
        if len(tests):
            tied = (
                f"It stands out from sham stimuli in {significant(tests).sum()} of {len(tests)} "
                "channels."
            )
        extreme = "lowest" if name == "WE" else "highest"
        yield (
            f"{name} is {extreme} at a median of {rows[f't_{name.lower()}_ms'].median():.0f} ms. "
            f"{tied}"
        )
    without = rows.loc[rows["background"] == "before stimulus", "subject"].unique()
    if 0 < len(without) < rows["subject"].nunique():
        yield (
            f"{', '.join(without)} have no rest recording; their background is the time before "
            "each stimulus."
        )
