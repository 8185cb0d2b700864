"""The step that tests a study's waveforms."""

from dataclasses import dataclass, replace
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.analyses.waveforms.settings import Waveforms
from evokelet.analyses.waveforms.tables import WAVE_CLUSTERS, WAVE_EFFECTS
from evokelet.core.parts import Contents, Part
from evokelet.stats.design import Design
from evokelet.study.factors import design_of
from evokelet.study.settings import Study


@dataclass(frozen=True)
class CompareWaves(Step):
    """`cells` are those to test, and the differences among them.

    `has_measures` tells whether the study's measures are tested too.
    """

    name = "waveforms"
    scope = "study"
    tables = (WAVE_EFFECTS, WAVE_CLUSTERS)

    settings: Waveforms
    design: Design
    cells: tuple[str, ...]
    averages: tuple[Part, ...]
    has_measures: bool = False

    @classmethod
    def of(cls, at: Place) -> Self:
        study, settings = at.study, at.study.uses(Waveforms)
        averages = tuple(replace(at, stem=stem).averages for stem in at.plan.subjects)
        has_measures = any(step.is_tested for step in at.steps)
        return cls(settings, design_of(at.plan), _cells(study, settings), averages, has_measures)

    def run(self) -> Contents:
        from evokelet.analyses.waveforms.group import compare

        return compare(self)


def _cells(study: Study, settings: Waveforms) -> tuple[str, ...]:
    cells = [c for c in study.transient if study.cells[c].base in settings.conditions]
    cells = cells or study.transient
    return (*cells, *(k for k, terms in study.differences.items() if set(terms) <= set(cells)))
