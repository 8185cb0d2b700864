"""Where a study does not fit the analysis, as far as its settings show."""

from collections.abc import Iterator
from itertools import combinations

from evokelet.analyses.tagging.series import series_of
from evokelet.analyses.tagging.settings import Tagging, as_hz
from evokelet.analyses.tagging.terms import least_s
from evokelet.core.events.periods import divides
from evokelet.core.wording import listed
from evokelet.study.checks import unknown_channels
from evokelet.study.settings import Study

ROUNDED = 0.01
"""A ratio of tags that misses a whole number by less than this share was probably meant as one."""


def problems(settings: Tagging, study: Study) -> Iterator[tuple[str, str]]:
    """Yield the path of each setting that cannot work, and a sentence on it."""
    tagged = {name: c for name, c in study.conditions.items() if c.all_tags_hz}
    if not tagged:
        yield "analyses.tagging", "needs a condition with `tags_hz` or `rate_hz`. Add one."
    for name, condition in tagged.items():
        tags_hz, settle_s = condition.all_tags_hz, study.averaging.settle_s
        needed_s = least_s(tags_hz) + settle_s
        if condition.tags_hz and condition.train_s and condition.train_s < needed_s - 1e-9:
            yield (
                f"conditions.{name}",
                f"has sequences of {condition.train_s:g} s, but settling and telling "
                f"{listed(f'{hz:g}' for hz in tags_hz)} Hz from their neighbours take "
                f"{needed_s:.3g} s. Record longer sequences, or correct `tags_hz` or `train_s`.",
            )
    near, far = settings.noise_bins
    if 2 * (far - near + 1 - settings.drop_extremes) < 4:
        yield (
            "analyses.tagging.noise_bins",
            "leaves fewer than four bins. Give a range like [2, 11].",
        )
    yield from unknown_channels("analyses.tagging.channels", settings.channels, study)
    for key, harmonics in settings.harmonics.items():
        path, tag_hz = f"analyses.tagging.harmonics.{key}", as_hz(key) or 0.0
        sets = [c.all_tags_hz for c in tagged.values() if tag_hz in c.all_tags_hz]
        if not sets:
            known = sorted({hz for c in tagged.values() for hz in c.all_tags_hz})
            yield path, f"is no tag. Use one of: {', '.join(f'{hz:g}' for hz in known)}."
        elif max(harmonics) * tag_hz > (top_hz := min(map(settings.top_hz, sets))) + 1e-9:
            yield path, f"goes beyond {top_hz:g} Hz. Raise `max_hz`."
        faster = {hz for tags_hz in sets for hz in tags_hz if hz > tag_hz}
        if taken := [h for h in harmonics if any(divides(hz, h * tag_hz) for hz in faster)]:
            yield (
                path,
                f"has {listed(taken)}, which a faster tag's harmonics hold. Leave those out.",
            )


def warnings(study: Study) -> Iterator[str]:
    """Warn of a tag that looks rounded, and of a latency from unlike conditions."""
    for cell in study.cells.values():
        for fast, slow in combinations(cell.all_tags_hz, 2):
            ratio = round(fast / slow)
            if ratio > 1 and not divides(slow, fast) and abs(fast / slow / ratio - 1) < ROUNDED:
                yield (
                    f"In '{cell.base}', {slow:g} Hz is nearly but not quite one in {ratio} of "
                    f"{fast:g} Hz. If it is meant to be, write {fast / ratio:.6g}: a rounded tag "
                    "misses its response."
                )
    for series in series_of(study.conditions):
        pairs = combinations(series.rates_hz.items(), 2)
        if same := next(((a, b) for (a, hz), (b, other) in pairs if hz == other), None):
            yield (
                f"The apparent latency takes both '{same[0]}' and '{same[1]}', which have one "
                "rate. If their stimuli differ, tell the conditions apart with `factors`."
            )
