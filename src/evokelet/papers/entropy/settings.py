"""Settings of the wavelet entropy, and of its model experiments."""

from dataclasses import dataclass
from typing import Annotated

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


@dataclass(frozen=True, kw_only=True)
class EntropyModels(Section):
    """The entropy paper's two model experiments."""

    repeats: Annotated[int, Within(1, 100_000)] = 200
    seed: Seed = 0
