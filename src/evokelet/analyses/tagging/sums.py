"""Which of a tag's harmonics to sum, and each person's sum (Retter, Rossion and Schiltz, 2021).

The harmonics are chosen on the grand average, in which each subject's condition counts once. So
the choice is blind to any difference between conditions or groups. It is not blind to a person's
own noise, so a person's p is for the harmonics that everyone else would have chosen.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.analyses.tagging import noise
from evokelet.analyses.tagging.settings import FIRST, Tagging
from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints, Row

MOST_MISSES = 2
"""In a row. After more, a harmonic that stands out is taken for chance."""


@dataclass(frozen=True)
class Response:
    """One subject's response to one tag in one condition.

    `around` is channels × harmonics × neighbourhood; `noise_power` and `counts` are as
    `noise.level_power` gives them. `choosing` are its channels in the grand average, and `mains`
    the harmonics that mains noise could pass for.
    """

    subject: str
    condition: str
    channels: list[str]
    choosing: list[int]
    harmonics: list[int]
    mains: list[int]
    around: Floats
    noise_power: Floats
    counts: Ints

    def places(self, harmonics: Sequence[int]) -> list[int]:
        """Return the positions of some harmonics."""
        return [self.harmonics.index(h) for h in harmonics]


def summed(
    responses: list[Response], given: list[int], settings: Tagging
) -> tuple[list[Row], list[Row]]:
    """Return one tag's rows of the choice and of the sums. `given` harmonics replace the choice."""
    common = sorted(set.intersection(*(set(r.harmonics) for r in responses)))
    mains = {h for r in responses for h in r.mains if h > 1}
    open_to = [k for k, h in enumerate(common) if h not in mains]
    by_subject: dict[str, Floats] = {}
    for r in (r for r in responses if r.choosing):
        own = r.around[r.choosing][:, r.places(common)].mean(axis=0, dtype=float)
        by_subject[r.subject] = by_subject.get(r.subject, 0) + own

    def z_without(subject: str | None) -> Floats:
        others = [own for name, own in by_subject.items() if name != subject]
        return (
            noise.scores(np.sum(others, axis=0), settings).z
            if others
            else np.full(len(common), np.nan)
        )

    def choice(subject: str | None) -> list[int]:
        if given:
            return [h for h in common if h in given]
        count = how_many(z_without(subject)[open_to], settings.choice_z)
        return [common[k] for k in open_to[:count]]

    chosen, tested = choice(None), {s: choice(s) for s in {r.subject for r in responses}}
    choices = [
        {"harmonic": h, "z": z, "summed": "yes" if h in chosen else "no"}
        for h, z in zip(common, z_without(None), strict=True)
    ]
    return choices, [
        row for r in responses for row in _rows(r, chosen, tested[r.subject], settings)
    ]


def how_many(z: Floats, least_z: float) -> int:
    """Count the harmonics up to the last that stands out, or the first few if none does."""
    count = 0
    for k in np.flatnonzero(ties.exceeds(z, least_z)).tolist():
        if k - count > MOST_MISSES:
            break
        count = k + 1
    return count or FIRST


def _rows(r: Response, chosen: list[int], tested: list[int], settings: Tagging) -> Iterator[Row]:
    around, at = r.around[:, r.places(chosen)].astype(float), r.places(tested)
    sums = noise.scores(around, settings).corrected.sum(axis=1)
    z = noise.scores(around.sum(axis=1), settings).z
    amplitudes = r.around[:, at, around.shape[-1] // 2].astype(float)
    both = zip(amplitudes, r.noise_power[:, at], strict=True)
    p = np.array([noise.p_of_sum(own, power, r.counts[at]) for own, power in both])
    adjusted = noise.across_channels(p)
    powers = around[..., around.shape[-1] // 2] ** 2 - r.noise_power[:, r.places(chosen)]
    for k, channel in enumerate(r.channels):
        yield {
            "subject": r.subject,
            "channel": channel,
            "condition": r.condition,
            "harmonics": ", ".join(map(str, chosen)),
            "sum_uv": sums[k] if chosen else None,
            "sum_power_uv2": powers[k].sum() if chosen else None,
            "z": z[k],
            "p": p[k],
            "p_adjusted": adjusted[k],
            "tested_harmonics": ", ".join(map(str, tested)),
        }
