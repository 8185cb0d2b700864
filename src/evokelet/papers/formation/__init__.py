"""The formation paper: its claims, and its tables and its leap in R² beside this run's."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from evokelet.analyses.declaration import Analysis
from evokelet.analyses.steps import Place, Step
from evokelet.core.fields import Section
from evokelet.core.parts import Contents, Part, read_tables
from evokelet.papers.chains.steps import CountChains
from evokelet.papers.claims.published import PUBLISHED
from evokelet.papers.formation.tables import FORMATION_TABLE1, FORMATION_TABLE2, FORMATION_TABLE3
from evokelet.papers.nulls import FORMATION_RATES_HZ
from evokelet.papers.synthesis.steps import Regress
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure


@dataclass(frozen=True)
class LayOut(Step):
    name = "formation"
    scope = "study"
    tables = (FORMATION_TABLE1, FORMATION_TABLE2, FORMATION_TABLE3)
    uses = (PUBLISHED,)

    rates_hz: dict[str, int]
    results: tuple[Part, ...]

    @classmethod
    def is_wanted(cls, study: Study) -> bool:
        return "synthesis" in study.analyses and all(map(study.condition_at, FORMATION_RATES_HZ))

    @classmethod
    def of(cls, at: Place) -> Self:
        rates_hz = {at.study.condition_at(hz) or "": hz for hz in FORMATION_RATES_HZ}
        return cls(rates_hz, at.parts(Regress, CountChains))

    def run(self) -> Contents:
        from evokelet.papers.formation.rows import paper_tables

        return Contents(paper_tables(read_tables(self.results), self.rates_hz))


class PublishedShape(Analysis[Section]):
    name = "formation"
    gives = "The formation paper's tables"
    settings = Section
    steps = (LayOut,)
    is_implied = True

    def figures(self, material: "FigureInputs") -> Iterable["ReportFigure"]:
        from evokelet.papers.formation.rounding import draw

        return draw(material)


ANALYSIS = PublishedShape()
