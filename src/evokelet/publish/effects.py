"""What a report says of the design's effects: its findings and its methods."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from evokelet.publish.frames import Frames
from evokelet.publish.measure_words import Tables, place_text, unit_of
from evokelet.publish.wording import counted, listed
from evokelet.stats.select import significant
from evokelet.stored import singled_out

MOST_FAULTS = 3


def methods(tested: pd.DataFrame) -> str:
    """Describe the models that gave these rows."""
    kinds = set(tested["method"])
    within = ", and with Greenhouse and Geisser's correction within subjects"
    mixed = (
        " Where cells were missing, a linear mixed model took its place, with random effects for "
        "the subject and for the subject by each effect within subjects (REML; Kenward and Roger's "
        "covariance; Satterthwaite's degrees of freedom)."
    )
    return (
        "Main effects and interactions were tested for each measure and channel by ANOVA with type "
        f"III sums of squares (statsmodels){within * (kinds != {'ANOVA'})}."
        f"{mixed * ('mixed model' in kinds)} Holm's correction applied to each effect on each "
        "measure, over channels, components and conditions, and not over measures. Effect sizes "
        "are partial η², with 95% intervals from the noncentral F distribution."
    )


def p_text(p: float) -> str:
    """Write a p-value, with the digits that tell it from 0.05."""
    return "p < 0.0001" if p < 1e-4 else f"p = {p:.{3 if 0.045 < p < 0.055 else 2}g}"


def _is_shown(effects: pd.DataFrame) -> "pd.Series[bool]":
    """Mark the rows of a few channels, or of the one that stands for a dense cap."""
    names = [name for name in effects["channel"].unique() if name]
    return effects["channel"].isin(["", *singled_out(names, ())])


def clearest(effects: pd.DataFrame) -> pd.DataFrame:
    """Return the row with the smallest p of each effect that passes Holm's correction anywhere.

    On a dense cap, the shown channel goes first. Far from it the waves are inverted, so the window
    of P100 holds the flanks of other waves, and a delay can pass for a large lead.
    """
    ranked = effects.assign(is_elsewhere=~_is_shown(effects))[significant(effects["p_adjusted"])]
    passed: pd.DataFrame = ranked.sort_values(["is_elsewhere", "p"], kind="stable")
    return passed.drop_duplicates("effect").sort_index()


def interactions_first(effects: "pd.Series[str]") -> "pd.Series[int]":
    """Return a key to sort by: an interaction can be the whole cause of its factors' effects."""
    return -effects.str.count(" × ")


def findings(frames: Frames, tables: Tables) -> Iterator[str]:
    """Give each effect's clearest result, with the number of tests that it is the best of."""
    if (effects := frames.get("effects")) is None:
        return
    tested, is_shown = effects.dropna(subset="p"), _is_shown(effects)
    is_dense = not is_shown.all()
    best = clearest(effects).sort_values("effect", key=interactions_first, kind="stable")
    for row in best.to_dict("records"):
        own = tested[tested["effect"] == row["effect"]]
        passed = own[significant(own["p_adjusted"])]
        where = f", at {counted(passed['channel'].nunique(), 'channel')}" * is_dense
        is_first = row["p"] <= passed["p"].min() or not row["channel"]
        start = "The clearest" if is_first else f"The clearest at {row['channel']}"
        place = place_text(row if is_first else row | {"channel": ""}, tables)
        yield (
            f"Effect of {row['effect']}: {len(passed)} of {len(own)} tests pass Holm's "
            f"correction{where}. {start} is on {place}: {_result(row)}."
        )
    if rest := [name for name in tested["effect"].unique() if name not in set(best["effect"])]:
        yield f"No test of {listed(rest)} passes Holm's correction."
    faults = effects[is_shown & effects["note"].str.startswith("cannot be estimated")]
    for row in faults.drop_duplicates("note").head(MOST_FAULTS).to_dict("records"):
        yield f"The model of {place_text(row, tables)} {row['note']}."


def _result(row: dict[Any, Any]) -> str:
    text = (
        f"F({row['df1']:.3g}, {row['df2']:.4g}) = {row['statistic']:.1f}, adjusted "
        f"{p_text(row['p_adjusted'])}, n = {row['n']:.0f}, partial η² = {row['partial_eta2']:.2f} "
        f"(95% interval {row['eta2_low']:.2f} to {row['eta2_high']:.2f})"
    )
    if row["contrast"]:
        values = (row[key] for key in ("difference", "difference_low", "difference_high"))
        size, low, high = (f"{value:.3g}".replace("-", "−") for value in values)
        text += f"; {row['contrast']} is {f'{size} {unit_of(row)}'.strip()} ({low} to {high})"
    alone = row["p_unpooled"] * row["p_adjusted"] / row["p"] if row["p"] else 0.0
    if pd.notna(alone) and not significant(alone):
        text += ". It passes only if the groups vary alike"
    return text
