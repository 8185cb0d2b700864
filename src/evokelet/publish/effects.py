"""What a report says of the design's effects: its findings and its methods."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from evokelet.publish.frames import Frames
from evokelet.publish.wording import listed
from evokelet.stats.select import significant

MOST_FAULTS = 3

METHODS = (
    "Main effects and interactions were tested for each measure and channel by ANOVA with type III "
    "sums of squares (statsmodels), and with Greenhouse and Geisser's correction within subjects. "
    "Where cells were missing, a linear mixed model took its place, with random effects for the "
    "subject and for the subject by each effect within subjects (REML; Kenward and Roger's "
    "covariance; Satterthwaite's degrees of freedom). Holm's correction applied to each effect on "
    "each measure, over channels and components. Effect sizes are partial η², with 95% intervals "
    "from the noncentral F distribution."
)


def p_text(p: float) -> str:
    """Write a p-value, with the digits that tell it from 0.05."""
    return "p < 0.0001" if p < 1e-4 else f"p = {p:.{3 if 0.045 < p < 0.055 else 2}g}"


def clearest(effects: pd.DataFrame) -> pd.DataFrame:
    """Return the row with the smallest p of each effect that passes Holm's correction anywhere."""
    passed: pd.DataFrame = effects[significant(effects["p_adjusted"])]
    return passed.sort_values("p", kind="stable").drop_duplicates("effect").sort_index()


def interactions_first(effects: "pd.Series[str]") -> "pd.Series[int]":
    """Return a key to sort by: an interaction can be the whole cause of its factors' effects."""
    return -effects.str.count(" × ")


def place_text(row: dict[Any, Any]) -> str:
    """Write which measure a row is of, and where."""
    where = ", ".join(filter(None, [row["table"], row["within"]]))
    channel = f" at {row['channel']}" if row["channel"] else ""
    return f"{row['measure']}{channel} ({where})"


def findings(frames: Frames) -> Iterator[str]:
    """Give each effect's clearest result, with the number of tests that it is the best of."""
    if (effects := frames.get("effects")) is None:
        return
    tested = effects.dropna(subset="p")
    best = clearest(tested).sort_values("effect", key=interactions_first, kind="stable")
    for row in best.to_dict("records"):
        own = tested[tested["effect"] == row["effect"]]
        yield (
            f"Effect of {row['effect']}: {significant(own['p_adjusted']).sum()} of {len(own)} "
            f"tests pass Holm's correction. The clearest is on {place_text(row)}: {_result(row)}."
        )
    if rest := [name for name in tested["effect"].unique() if name not in set(best["effect"])]:
        yield f"No test of {listed(rest)} passes Holm's correction."
    faults = effects[effects["note"].str.startswith("cannot be estimated")]
    for row in faults.drop_duplicates("note").head(MOST_FAULTS).to_dict("records"):
        yield f"The model of {place_text(row)} {row['note']}."


def _result(row: dict[Any, Any]) -> str:
    text = (
        f"F({row['df1']:.3g}, {row['df2']:.4g}) = {row['statistic']:.1f}, adjusted "
        f"{p_text(row['p_adjusted'])}, n = {row['n']:.0f}, partial η² = {row['partial_eta2']:.2f} "
        f"(95% interval {row['eta2_low']:.2f} to {row['eta2_high']:.2f})"
    )
    if row["contrast"]:
        values = (row[key] for key in ("difference", "difference_low", "difference_high"))
        size, low, high = (f"{value:.3g}".replace("-", "−") for value in values)
        text += f"; {row['contrast']} is {size} ({low} to {high})"
    alone = row["p_unpooled"] * row["p_adjusted"] / row["p"] if row["p"] else 0.0
    if pd.notna(alone) and not significant(alone):
        text += ". It passes only if the groups vary alike"
    return text
