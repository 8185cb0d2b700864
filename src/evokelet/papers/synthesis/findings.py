"""The headline results."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames
from evokelet.report.groups import pooled
from evokelet.stats.select import only, significant


def describe(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "regression" in frames:
        yield from _regression(frames)
        yield _delay(frames)


def _delay(frames: Frames) -> str:
    text = "A delay alone lowers R², so a low one does not show that the SSVEP is no sum."
    if (rows := frames.get("without_delay")) is None or not rows["delay_ms"].any():
        return text
    means = rows.groupby("condition", sort=False)["adj_r2"].mean().dropna()
    parts = ", ".join(f"{r2:z.2f} for {condition}" for condition, r2 in means.items())
    mixed = pooled(rows.drop(columns="condition"))
    return f"{text} With the planted delay taken out, it is {parts or 'undefined'}{mixed}."


def _regression(frames: Frames) -> Iterator[str]:
    rows = only(frames["regression"], weights="equal", fill="cyclic", timing="exact")
    names = {"own": "the subject's own VEP", "other": "another subject's", "noise": "noise"}
    for condition, some in rows.groupby("condition", sort=False):
        means = some.groupby("template")["adj_r2"].mean().dropna()
        parts = ", ".join(
            f"{means[key]:z.2f} with {text}" for key, text in names.items() if key in means
        )
        yield (
            f"An equal-weight sum of VEPs explains {condition} with a mean R² of "
            f"{parts or 'nothing'}{pooled(some)}.{_verdict(frames, str(condition))}"
        )


def _verdict(frames: Frames, condition: str) -> str:
    family = only(frames["tests"], family="R²: own VEP against another's").dropna(subset="p")
    if (test := only(family, condition=condition)).empty:
        return ""
    if not significant(len(family) * family["least_p"].min()):
        return " There are too few subjects to test own against another's."
    return f" Own against another's: p = {test['p_adjusted'].iloc[0]:.2g}."
