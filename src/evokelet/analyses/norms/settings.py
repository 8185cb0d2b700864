"""The analysis's settings."""

from dataclasses import dataclass, field

from evokelet.core.fields import Section, Text

OUTSIDE = 0.05
"""The share of healthy people who fall outside the limits."""

CONFIDENCE = 0.9
"""That of a limit's interval, as laboratories report it."""

NO_RESPONSE = "no response"

FOR_RANKS, TO_VERIFY = 120, 20
"""The people that ISCEV's guide asks for to set limits, and to verify those of others."""


@dataclass(frozen=True, kw_only=True)
class Norms(Section):
    """Reference limits for every measure, and each person against them."""

    reference: dict[Text, Text] = field(default_factory=dict)
    file: Text | None = None
