"""Run a study's tests, and summarise its measures over subjects."""

import gc
from dataclasses import dataclass
from typing import Self

from evokelet.jobs import catalog
from evokelet.jobs.columns import SUMMARY, TESTS
from evokelet.parts import Contents, Part, read_tables
from evokelet.recordings.labels import mirror_pairs
from evokelet.stats.design import Design
from evokelet.steps import Place, Step


@dataclass(frozen=True)
class Statistics(Step):
    name = "tests"
    scope = "study"
    tables = (SUMMARY, TESTS)
    uses = catalog.SOURCES

    analyses: tuple[str, ...]
    design: Design
    parts: tuple[Part, ...]

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(
            tuple(analysis.name for analysis in catalog.analyses_of(at.study)),
            Design(
                at.plan.groups,
                mirror_pairs(at.study.channels),
                at.plan.between,
                at.plan.within,
                {name: cell.base for name, cell in at.study.cells.items()},
            ),
            at.parts(*(step for step in at.steps if step.is_tested)),
        )

    def run(self) -> Contents:
        from evokelet.stats.families import with_holm

        frames, made = read_tables(self.parts), Contents()
        gc.freeze()  # statsmodels collects garbage for each family, which would be most of the job
        for analysis in (one for one in catalog.DECLARED if one.name in self.analyses):
            if found := analysis.statistics(frames, self.design):
                made.tables["tests"] += with_holm(list(found.tests))
                made.tables["summary"] += [row for m in found.measures for row in m.summary()]
        return made
