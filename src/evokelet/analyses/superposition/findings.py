"""The headline results."""

from collections.abc import Iterator

import pandas as pd

from evokelet.analyses.superposition.terms import NO_SUM, NOISY, OUTCOMES, SHIFTED, SUM
from evokelet.core.arrays import Frames
from evokelet.core.wording import listed
from evokelet.report.group_labels import by_label
from evokelet.report.text.findings import at_one_channel
from evokelet.stats.select import only, significant

SAID = {name: f"consistent with {name}" if name in (SUM, SHIFTED) else name for name in OUTCOMES}
NO_PROOF = "Consistent is no proof: a response with an oscillation of its own can pass."
BY_CHANCE = "Up to one true sum in 20 is called no sum."


def describe(frames: Frames) -> Iterator[str]:
    """Count the outcomes of each condition in each group, and say once how far they go."""
    if "superposition_test" not in frames:
        return
    channel, rows = at_one_channel(frames["superposition_test"])
    cautions = {NO_PROOF: (SUM, SHIFTED), BY_CHANCE: (NO_SUM,)}
    for condition, some in by_label(rows).items():
        tested, untested = some.dropna(subset="p_sum"), some[some["p_sum"].isna()]
        texts = [f"Is {condition} a sum of VEPs?"]
        if len(tested):
            texts += [_outcomes(tested, channel), *_gains_and_delays(tested)]
        for text in [k for k, outcomes in cautions.items() if some["outcome"].isin(outcomes).any()]:
            texts.append(text)
            del cautions[text]
        if len(untested):
            whom = f" in {len(untested)} of {len(some)} subjects" * (len(some) > 1)
            texts += [f"At {channel} it could not be tested{whom}.", *untested["note"].unique()]
        yield " ".join(texts)


def _outcomes(rows: pd.DataFrame, channel: str) -> str:
    counts = rows["outcome"].value_counts()
    if len(rows) == 1:
        return f"At {channel} it is {SAID[counts.index[0]]}. {rows['note'].iloc[0]}".strip()
    parts = listed(f"{SAID[name]} in {counts[name]}" for name in OUTCOMES if name in counts)
    text = f"At {channel}, of {len(rows)} subjects, it is {parts}."
    if unlike := significant(only(rows, outcome=NOISY)["p_sum"]).sum():
        text += f" In {unlike} of the last it is at least not the plain sum."
    return text


def _gains_and_delays(rows: pd.DataFrame) -> Iterator[str]:
    if len(shifted := only(rows, outcome=SHIFTED)):
        gains, delays = (
            " to ".join(dict.fromkeys(f"{end:{style}}" for end in (x.min(), x.max())))
            for x, style in ((shifted["gain"], ".2f"), (shifted["delay_ms"], "z.0f"))
        )
        yield f"That other gain is {gains}, and the delay {delays.replace('-', '−')} ms."
