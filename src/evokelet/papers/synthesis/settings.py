"""Settings of the VEP-to-SSVEP regression."""

from dataclasses import dataclass

from evokelet.core.fields import Section, Seed, Text
from evokelet.signal.sums.settings import SumModel


@dataclass(frozen=True, kw_only=True)
class Synthesis(Section):
    """Which condition is the single-flash response, and which model builds `constructed`."""

    template: Text | None = None
    model: SumModel = SumModel()
    seed: Seed = 0
