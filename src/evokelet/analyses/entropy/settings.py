"""Settings of the wavelet entropy, and of its model experiments."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge

from evokelet.fields import Count, Section, Seed, Text


@dataclass(frozen=True, kw_only=True)
class Entropy(Section):
    """Wavelet entropy round single stimuli."""

    rest: Text | None = None
    before_s: Annotated[float, Ge(0.5)] = 2.0
    after_s: Annotated[float, Ge(0.5)] = 2.0
    search_s: Annotated[float, Ge(0.25)] = 1.0
    bootstrap: Annotated[int, Ge(20)] = 500
    seed: Seed = 0


@dataclass(frozen=True, kw_only=True)
class EntropyModels(Section):
    """The entropy paper's two model experiments."""

    repeats: Count = 200
    seed: Seed = 0
