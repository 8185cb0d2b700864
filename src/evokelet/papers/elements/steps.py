"""The split of each subject's averages, and of one Gaussian bump as its control."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.parts import Contents, Part
from evokelet.papers.elements.settings import Elements
from evokelet.papers.elements.tables import (
    BUMP_CONTROL,
    CHAIN_CLASSES,
    COMPONENTS,
    DECOMPOSITIONS,
    ELEMENTS,
    MAXIMA,
    MAXIMA_HISTOGRAM,
    WAVELET_AGREEMENT,
)
from evokelet.study.settings import Study


@dataclass(frozen=True)
class Split(Step):
    name = "elements"
    has_nulls = True
    tables = (
        ELEMENTS,
        DECOMPOSITIONS,
        COMPONENTS,
        WAVELET_AGREEMENT,
        MAXIMA,
        MAXIMA_HISTOGRAM,
        CHAIN_CLASSES,
    )
    is_tested = True

    settings: Elements
    rates_hz: dict[str, float]
    is_example: bool
    signal: Part
    averages: Part

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(
            at.study.uses(Elements), at.subject.rates_hz, at.is_first, at.signal, at.averages
        )

    def run(self) -> Contents:
        from evokelet.papers.elements.subject import split_averages

        return split_averages(self)


@dataclass(frozen=True)
class Bump(Step):
    name = "bump"
    scope = "study"
    tables = (BUMP_CONTROL,)

    settings: Elements

    @classmethod
    def is_wanted(cls, study: Study) -> bool:
        return bool(study.transient)

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(at.study.uses(Elements))

    def run(self) -> Contents:
        from evokelet.papers.elements.components import bump_control

        return Contents({"bump_control": bump_control(self.settings)})
