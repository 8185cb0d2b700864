"""The headline results."""

from collections.abc import Iterator

from evokelet.analyses.superposition.terms import NOISY, OUTCOMES, SHIFTED
from evokelet.publish.findings import at_one_channel
from evokelet.publish.frames import Frames
from evokelet.publish.wording import listed
from evokelet.stats.select import only, significant


def findings(frames: Frames) -> Iterator[str]:
    """Count the outcomes of each steady-state condition."""
    if "superposition_test" not in frames:
        return
    channel, rows = at_one_channel(frames["superposition_test"])
    for condition, some in rows.groupby("condition", sort=False):
        start, counts = f"Is {condition} a sum of VEPs? At {channel}", some["outcome"].value_counts()
        if len(some) == 1:
            text = f"{start} it is {counts.index[0]}. {some['note'].iloc[0]}".strip()
        else:
            parts = listed(f"{name} in {counts[name]}" for name in OUTCOMES if name in counts)
            text = f"{start}, of {len(some)} subjects, it is {parts}."
            if unlike := significant(only(some, outcome=NOISY)["p_sum"]).sum():
                text += f" In {unlike} of the last it is at least not the plain sum."
        if len(shifted := only(some, outcome=SHIFTED)):
            gains, delays = (
                " to ".join(dict.fromkeys(f"{end:{style}}" for end in (x.min(), x.max())))
                for x, style in ((shifted["gain"], ".2f"), (shifted["delay_ms"], "z.0f"))
            )
            text += f" That other gain is {gains}, and the delay {delays.replace('-', '−')} ms."
        yield text
