"""The steps that score one subject's tags, and that sum everyone's harmonics."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.analyses.tagging.series import Series, series_of
from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.tables import APPARENT_LATENCY, TAG_HARMONICS, TAG_SUMS, TAGGING
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.parts import Contents, Part


@dataclass(frozen=True)
class ScoreTags(Step):
    name = "tagging"
    tables = (TAGGING, APPARENT_LATENCY)
    is_tested = True

    settings: Tagging
    conditions: dict[str, Condition]
    series: tuple[Series, ...]
    averaging: Averaging
    signal: Part
    averages: Part

    @classmethod
    def of(cls, at: Place) -> Self:
        study = at.study
        series = tuple(series_of(study.conditions))
        return cls(
            study.uses(Tagging),
            at.subject.conditions,
            series,
            study.averaging,
            at.signal,
            at.averages,
        )

    def run(self) -> Contents:
        from evokelet.analyses.tagging.subject import score

        return score(self)


@dataclass(frozen=True)
class SumHarmonics(Step):
    name = "tag_sums"
    scope = "study"
    tables = (TAG_SUMS, TAG_HARMONICS)
    is_tested = True

    settings: Tagging
    scored: tuple[Part, ...]

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(at.study.uses(Tagging), at.parts(ScoreTags))

    def run(self) -> Contents:
        from evokelet.analyses.tagging.group import sum_harmonics

        return sum_harmonics(self)
