"""The analysis's settings."""

from dataclasses import dataclass, field

from evokelet.core.fields import Section, Text

HALVES, REPLICATE = "halves", "replicate"
FEWEST = 3
"""An interval needs this many people."""


@dataclass(frozen=True, kw_only=True)
class Retest(Section):
    """How well each measure repeats: over a factor such as `visit`, `replicate` or `halves`."""

    over: Text = HALVES
    reference: dict[Text, Text] = field(default_factory=dict)
