"""The regression on the own VEP and on noise, and that on another subject's."""

from dataclasses import dataclass, replace
from typing import Self

from evokelet.analyses.synthesis.settings import Synthesis
from evokelet.analyses.synthesis.tables import CORRELATION, REGRESSION
from evokelet.arrays import Floats
from evokelet.parts import Contents, Part
from evokelet.steps import Place, Step
from evokelet.stored import Limits


@dataclass(frozen=True)
class Regress(Step):
    name = "synthesis"
    tables = (REGRESSION, CORRELATION)
    is_tested = True

    settings: Synthesis
    rates_hz: dict[str, float]
    limits: Limits
    pooled: Part
    averages: Part

    @classmethod
    def of(cls, at: Place) -> Self:
        limits = Limits(at.study.band_hz, at.study.resample_hz)
        return cls(at.study.uses(Synthesis), at.subject.rates_hz, limits, at.pooled, at.averages)

    def run(self) -> Contents:
        from evokelet.analyses.synthesis.subject import regress

        return regress(self)

    @staticmethod
    def constructed(part: Part, condition: str) -> Floats | None:
        """Return channels × samples of the chosen model's fit, if the subject has a template."""
        fitted: Floats | None = part.array(f"constructed/{condition}")
        return fitted


@dataclass(frozen=True)
class Control(Step):
    """It is a job of its own, so that a new subject does not rerun their neighbour's chains."""

    name = "control"
    tables = (REGRESSION,)
    is_tested = True

    own: Regress
    own_fits: Part
    other: Part | None

    @classmethod
    def of(cls, at: Place) -> Self:
        """Take the next subject who has a template; the last takes the first."""
        template = at.study.uses(Synthesis).template
        stems = [stem for stem, s in at.plan.subjects.items() if template in s.conditions]
        other = None
        if len(stems) > 1 and at.stem in stems:
            other = replace(at, stem=stems[(stems.index(at.stem) + 1) % len(stems)]).averages
        return cls(Regress.of(at), at.part(Regress), other)

    def run(self) -> Contents:
        from evokelet.analyses.synthesis.subject import control

        return control(self)
