"""Run a study's tests, and summarise its measures over subjects."""

import gc
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from evokelet.jobs import catalog
from evokelet.jobs.columns import EFFECTS, SUMMARY, TESTS
from evokelet.parts import Contents, Part, read_tables
from evokelet.recordings.labels import mirror_pairs
from evokelet.stats.design import Design
from evokelet.steps import Place, Step
from evokelet.study.factors import design_of

if TYPE_CHECKING:
    from evokelet.stats.contrasts import Measure


@dataclass(frozen=True)
class Statistics(Step):
    name = "tests"
    scope = "study"
    tables = (SUMMARY, EFFECTS, TESTS)
    uses = catalog.SOURCES

    analyses: tuple[str, ...]
    design: Design
    parts: tuple[Part, ...]

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(
            tuple(analysis.name for analysis in catalog.analyses_of(at.study)),
            replace(design_of(at.plan), mirror_pairs=mirror_pairs(at.study.channels)),
            at.parts(*(step for step in at.steps if step.is_tested)),
        )

    def run(self) -> Contents:
        from evokelet.stats.families import with_holm

        frames, made = read_tables(self.parts), Contents()
        gc.freeze()  # statsmodels collects garbage for each family, which would be most of the job
        try:
            for analysis in (one for one in catalog.DECLARED if one.name in self.analyses):
                if found := analysis.statistics(frames, self.design):
                    made.tables["tests"] += with_holm(list(found.tests))
                    for measure in found.measures:
                        made.tables["summary"] += measure.summary(self.design.between)
                        if self.design.has_factors:
                            self._add_effects(measure, made)
        finally:
            gc.unfreeze()
        return made

    def _add_effects(self, measure: "Measure", made: Contents) -> None:
        """Add a measure's effects, and the cell means that their figure shows."""
        from evokelet.stats.effects import samples
        from evokelet.stats.families import with_holm

        found = list(samples(measure, self.design))
        rows = [row for sample in found for row in sample.effects()]
        made.tables["effects"] += with_holm(rows, by=["effect"])
        made.tables["cell_means"] += [s.cell_means() for s in found if s.model.effects]
