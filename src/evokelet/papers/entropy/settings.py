"""Settings of the wavelet entropy."""

from dataclasses import dataclass
from typing import Annotated

from evokelet.core.conditions import Conditions, partner
from evokelet.core.fields import Bootstrap, Section, Seed, Text, Within


@dataclass(frozen=True, kw_only=True)
class Entropy(Section):
    """Wavelet entropy round single stimuli."""

    rest: Text | None = None
    before_s: Annotated[float, Within(0.5, 600)] = 2.0
    after_s: Annotated[float, Within(0.5, 600)] = 2.0
    search_s: Annotated[float, Within(0.25, 600)] = 1.0
    bootstrap: Bootstrap = 500
    seed: Seed = 0


def rests_of(conditions: Conditions, settings: Entropy) -> dict[str, str | None]:
    """Return the rest of the same visit for each condition."""
    rests = [name for name, condition in conditions.items() if condition.is_rest]
    return {name: partner(conditions, name, rests, settings.rest) for name in conditions}
