"""The regression on the own VEP and on noise, and that on another subject's."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Floats
from evokelet.core.parts import Contents, Part
from evokelet.core.stored import Limits
from evokelet.papers import nulls
from evokelet.papers.synthesis.settings import Synthesis
from evokelet.papers.synthesis.tables import (
    CORRELATION,
    REGRESSION,
    REGRESSION_WEIGHTS,
    WITHOUT_DELAY,
)
from evokelet.study.settings import Study


def templates_of(study: Study, cells: Iterable[str]) -> dict[str, str]:
    """Return the VEP of the same visit and eye for each of these cells that is steady-state."""
    named = settings.template if (settings := study.has(Synthesis)) else None
    steady = (name for name in cells if study.conditions[name].is_steady)
    return {k: vep for k in steady if (vep := study.partner(k, study.transient, named))}


@dataclass(frozen=True)
class Regress(Step):
    """The `claimed` conditions also get a null."""

    name = "synthesis"
    has_nulls = True
    tables = (REGRESSION, REGRESSION_WEIGHTS, WITHOUT_DELAY, CORRELATION)
    is_tested = True

    settings: Synthesis
    rates_hz: dict[str, float]
    templates: dict[str, str]
    limits: Limits
    signal: Part
    averages: Part
    claimed: tuple[str, ...]
    truth: Part | None

    @classmethod
    def of(cls, at: Place) -> Self:
        limits = Limits(at.study.band_hz, at.study.resample_hz)
        templates = templates_of(at.study, at.subject.conditions)
        rates_hz = {name: at.subject.rates_hz[name] for name in templates}
        return cls(
            at.study.uses(Synthesis),
            rates_hz,
            templates,
            limits,
            at.signal,
            at.averages,
            nulls.formation_cells(at.study),
            at.truth if at.study.simulate else None,
        )

    def run(self) -> Contents:
        from evokelet.papers.synthesis.subject import regress

        return regress(self)

    @staticmethod
    def constructed(part: Part, condition: str, is_null: bool = False) -> Floats | None:
        """Return channels × samples of the chosen model's fit, if the subject has a template."""
        fitted: Floats | None = part.array(f"{nulls.PREFIX * is_null}constructed/{condition}")
        return fitted


@dataclass(frozen=True)
class Control(Step):
    """It is a job of its own, so that a new subject does not rerun their neighbour's chains."""

    name = "control"
    tables = (REGRESSION,)
    is_tested = True

    own: Regress
    own_fits: Part
    others: dict[str, Part]

    @classmethod
    def of(cls, at: Place) -> Self:
        """Take the next subject who has each template; the last takes the first."""
        own, stems, others = Regress.of(at), list(at.plan.subjects), {}
        place = stems.index(at.stem)
        for template in dict.fromkeys(own.templates.values()):
            following = (*stems[place + 1 :], *stems[:place])
            stem = next((s for s in following if template in at.plan.subjects[s].conditions), None)
            if stem and template in at.subject.conditions:
                others[template] = replace(at, stem=stem).averages
        return cls(own, at.part(Regress), others)

    def run(self) -> Contents:
        from evokelet.papers.synthesis.subject import control

        return control(self)
