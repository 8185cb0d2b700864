"""The step that measures one subject's responses."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.measures.corrections import Correction, read_corrections
from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.measures.tables import (
    ASYMMETRY,
    INTEROCULAR,
    PEAK_CORRECTIONS,
    PEAKS,
    RELIABILITY,
    STEADY_STATE,
    SUPERPOSITION,
    TRIALS,
)
from evokelet.analyses.steps import Place, Step
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.parts import Contents, Part
from evokelet.papers.synthesis.steps import templates_of


@dataclass(frozen=True)
class MeasureResponses(Step):
    """`templates` are the VEPs whose sums each cell's harmonics are held against."""

    name = "measures"
    tables = (
        PEAKS,
        PEAK_CORRECTIONS,
        INTEROCULAR,
        TRIALS,
        ASYMMETRY,
        RELIABILITY,
        STEADY_STATE,
        SUPERPOSITION,
    )
    is_tested = True

    settings: Measures
    conditions: dict[str, Condition]
    averaging: Averaging
    templates: dict[str, str]
    corrections: tuple[Correction, ...]
    signal: Part
    averages: Part

    @classmethod
    def of(cls, at: Place) -> Self:
        study, who = at.study, at.subject
        settings, templates = study.uses(Measures), templates_of(study, who.conditions)
        corrections = read_corrections(settings.corrections)
        # The first subject's job also gets those of unknown subjects, and refuses them.
        others = {s.name for s in at.plan.subjects.values()} | {e.subject for e in study.exclude}
        own = (
            c
            for c in corrections
            if c.subject == who.name or (at.is_first and c.subject not in others)
        )
        return cls(
            settings,
            who.conditions,
            study.averaging,
            templates,
            tuple(own),
            at.signal,
            at.averages,
        )

    def run(self) -> Contents:
        from evokelet.analyses.measures.subject import measure

        return measure(self)
