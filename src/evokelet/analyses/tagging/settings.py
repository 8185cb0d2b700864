"""Settings of frequency tagging."""

from dataclasses import dataclass, field
from typing import Annotated

from annotated_types import MinLen

from evokelet.core.fields import LONGEST_LIST, Count, Frequency, Positive, Section, Text, Within

Bin = Annotated[int, Within(1, 2000)]

LEVEL_HZ = 1.25
"""Noise bins further off than this span EEG's rhythms."""

FIRST = 4
"""So many of a tag's harmonics are taken where nothing may, or can, be chosen from the data."""


@dataclass(frozen=True, kw_only=True)
class Tagging(Section):
    """Responses at each tag's harmonics and their combinations, against neighbouring bins."""

    max_hz: Frequency | None = None
    intermodulation_order: Annotated[int, Within(1, 10)] = 3
    noise_bins: tuple[Bin, Bin] = (2, 11)
    drop_extremes: bool = True
    harmonics: dict[Text, Annotated[tuple[Count, ...], MinLen(1), LONGEST_LIST]] = field(
        default_factory=dict
    )
    choice_z: Positive = 3.1
    channels: tuple[Text, ...] = ()
    longest_latency_ms: Annotated[float, Within(10, 2000)] = 250.0

    def top_hz(self, tags_hz: tuple[float, ...]) -> float:
        """Return the highest frequency that is scored with these tags."""
        return max(self.max_hz or max(40.0, 3 * max(tags_hz)), *tags_hz)

    def given_for(self, tag_hz: float) -> list[int]:
        """Return the harmonics that are set for a tag, if any are."""
        return next(
            (sorted(set(h)) for key, h in self.harmonics.items() if as_hz(key) == tag_hz), []
        )


def as_hz(key: str) -> float | None:
    """Return the tag that a key of `harmonics` names."""
    try:
        return float(key)
    except ValueError:
        return None
