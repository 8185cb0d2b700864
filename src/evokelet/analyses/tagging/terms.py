"""The frequencies at which tags can give a response: harmonics, and n·f1 + m·f2."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

from evokelet.core.events.periods import divides, is_oddball


@dataclass(frozen=True)
class Term:
    """A sum of whole multiples of tags: `parts` has each multiple and its tag.

    `shared` are the other terms that lie within a bin of it, and so cannot be told from it.
    """

    parts: tuple[tuple[int, float], ...]
    shared: tuple["Term", ...] = ()

    @property
    def hz(self) -> float:
        """Its frequency, if the monitor keeps time."""
        return sum(count * hz for count, hz in self.parts)

    @property
    def name(self) -> str:
        """Such as `3*1.2` or `2*7.5-8.5`."""
        words = (
            f"{'-' if count < 0 else '+'}{f'{abs(count)}*' * (abs(count) > 1)}{hz:g}"
            for count, hz in self.parts
        )
        return "".join(words).removeprefix("+")

    @property
    def harmonic(self) -> int | None:
        """Which harmonic of its tag it is; None for intermodulation."""
        return self.parts[0][0] if len(self.parts) == 1 else None

    @property
    def tag_hz(self) -> float | None:
        """The tag whose harmonic it is."""
        return self.parts[0][1] if len(self.parts) == 1 else None

    def is_of(self, tags_hz: Sequence[float]) -> bool:
        """Tell whether it is made of these tags alone."""
        return all(hz in tags_hz for _, hz in self.parts)

    def multiple_of(self, tag_hz: float | None) -> int:
        """Return how many times it holds a tag."""
        return sum(count for count, hz in self.parts if hz == tag_hz)


def least_s(tags_hz: Sequence[float]) -> float:
    """Return the shortest sequence that puts the tags two bins from each other, and from 0 Hz."""
    return 2 / min(b - a for a, b in pairwise([0, *sorted(tags_hz)]))


def terms_of(
    tags_hz: Sequence[float], others_hz: Sequence[float], top_hz: float, order: int, bin_hz: float
) -> list[Term]:
    """Return the terms up to `top_hz` that lie a bin apart, in order of frequency.

    Of those that coincide, a tag comes before a harmonic, a faster tag's harmonic before a slower
    one's, and a harmonic before intermodulation. The terms of `others_hz` come last of all.
    """
    every = sorted([*tags_hz, *others_hz], reverse=True)
    harmonics = [
        Term(((h, hz),)) for hz in every for h in range(1, math.floor(top_hz / hz + 1e-9) + 1)
    ]
    mixed = [t for t in _mixed(every, order) if bin_hz <= t.hz <= top_hz + 1e-9]
    kept: list[Term] = []
    for term in sorted(harmonics + mixed, key=lambda t: (not t.is_of(tags_hz), t.harmonic != 1)):
        near = (k for k, other in enumerate(kept) if abs(other.hz - term.hz) < 0.98 * bin_hz)
        if (k := next(near, None)) is None:
            kept.append(term)
        else:
            kept[k] = replace(kept[k], shared=(*kept[k].shared, term))
    return sorted(kept, key=lambda term: term.hz)


def _mixed(tags_hz: Sequence[float], order: int) -> Iterator[Term]:
    """Yield n·f1 + m·f2, the lowest orders first. Two tags in a whole ratio have none."""
    pairs = [(slow, fast) for fast, slow in combinations(tags_hz, 2) if not divides(slow, fast)]
    for total in range(2, order + 1):
        for slow, fast in pairs:
            for n in range(1, total):
                m = total - n
                yield Term(((n, slow), (m, fast)))
                yield Term(((n, slow), (-m, fast)))
                yield Term(((m, fast), (-n, slow)))


def is_oddballs(term: Term, other: Term) -> bool:
    """Tell whether two terms coincide by the design of an oddball stream."""
    slow, fast = other.tag_hz, term.tag_hz
    return bool(slow and fast and is_oddball(slow, fast))
