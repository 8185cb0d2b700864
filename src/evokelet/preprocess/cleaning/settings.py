"""Settings of the cleaning."""

from dataclasses import dataclass
from typing import Annotated, Literal

from evokelet.core.fields import LONGEST_LIST, MILLION, Section, Seed, Text, Within

Components = Annotated[tuple[Annotated[int, Within(0, 10_000)], ...], LONGEST_LIST]


@dataclass(frozen=True, kw_only=True)
class Overrule(Section):
    """What the user knows better, of one subject: in all sessions, or in that of `file`."""

    subject: Text
    file: Text | None = None
    bad_channels: tuple[Text, ...] = ()
    good_channels: tuple[Text, ...] = ()
    remove_components: Components = ()
    keep_components: Components = ()


@dataclass(frozen=True, kw_only=True)
class Cleaning(Section):
    """What is repaired or removed before averaging. Each step is off unless given."""

    bad_channels: Literal["interpolate"] | None = None
    eyes: Literal["ica", "regression"] | None = None
    epochs: Literal["repair", "reject"] | None = None
    eye_channels: tuple[Text, ...] = ()
    components: Annotated[int, Within(2, MILLION)] = 20
    overrule: tuple[Overrule, ...] = ()
    seed: Seed = 0

    @property
    def is_on(self) -> bool:
        """Whether any step is."""
        return bool(self.bad_channels or self.eyes or self.epochs)
