"""Run a study's tests, and summarise its measures over subjects."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from evokelet.jobs import catalog
from evokelet.jobs.columns import EFFECTS, SUMMARY, TESTS
from evokelet.parts import Contents, Part, read_tables
from evokelet.recordings.labels import mirror_pairs
from evokelet.recordings.settings import ALL
from evokelet.stats.design import Design
from evokelet.steps import Place, Step
from evokelet.study.factors import design_of

if TYPE_CHECKING:
    from evokelet.publish.frames import Frames
    from evokelet.stats.contrasts import Measure


@dataclass(frozen=True)
class Statistics(Step):
    name = "tests"
    scope = "study"
    tables = (SUMMARY, EFFECTS, TESTS)
    uses = catalog.SOURCES

    analyses: tuple[str, ...]
    design: Design
    channels: tuple[str, ...]
    parts: tuple[Part, ...]

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(
            tuple(analysis.name for analysis in catalog.analyses_of(at.study)),
            design_of(at.plan),
            at.study.channels,
            at.parts(*(step for step in at.steps if step.is_tested)),
        )

    def run(self) -> Contents:
        from evokelet.stats.families import with_holm

        frames, made = read_tables(self.parts), Contents()
        design = replace(self.design, mirror_pairs=mirror_pairs(self._channels(frames)))
        for analysis in (one for one in catalog.DECLARED if one.name in self.analyses):
            if found := analysis.statistics(frames, design):
                made.tables["tests"] += with_holm(list(found.tests))
                for measure in found.measures:
                    made.tables["summary"] += measure.summary(design.between)
                    if design.has_factors:
                        self._add_effects(measure, made)
        return made

    def _channels(self, frames: "Frames") -> list[str]:
        """Return the study's channels. Only the results say which `all` stands for."""
        if ALL not in self.channels:
            return list(self.channels)
        columns = (frame["channel"].dropna() for frame in frames.values() if "channel" in frame)
        return list(dict.fromkeys(name for column in columns for name in column.unique()))

    def _add_effects(self, measure: "Measure", made: Contents) -> None:
        """Add a measure's effects, and the cell means that their figure shows."""
        from evokelet.stats.effects import samples
        from evokelet.stats.families import with_holm

        found = list(samples(measure, self.design))
        rows = [row for sample in found for row in sample.effects()]
        made.tables["effects"] += with_holm(rows, by=["effect"])
        made.tables["cell_means"] += [s.cell_means() for s in found if s.model.effects]
