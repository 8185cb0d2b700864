"""Settings of the entropy paper's model experiments."""

from dataclasses import dataclass
from typing import Annotated

from evokelet.core.fields import Section, Seed, Within


@dataclass(frozen=True, kw_only=True)
class EntropyModels(Section):
    """The entropy paper's two model experiments."""

    repeats: Annotated[int, Within(1, 100_000)] = 200
    seed: Seed = 0
