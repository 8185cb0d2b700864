"""Run a study's tests, and summarise its measures over subjects."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Row
from evokelet.core.errors import InputError
from evokelet.core.labels import mirror_pairs
from evokelet.core.parts import Contents, Part, read_tables
from evokelet.io.settings import ALL
from evokelet.pipeline import catalog
from evokelet.pipeline.columns import EFFECTS, SUMMARY, TESTS
from evokelet.stats.design import Design
from evokelet.study.factors import design_of
from evokelet.study.primary import is_effect, is_measured, unmeasured
from evokelet.study.settings import Primary

if TYPE_CHECKING:
    from evokelet.report.frames import Frames
    from evokelet.report.text.outcomes import Said
    from evokelet.stats.study_wide import Outcome, Tested


@dataclass(frozen=True)
class Statistics(Step):
    name = "tests"
    scope = "study"
    tables = (SUMMARY, EFFECTS, TESTS)
    uses = catalog.SOURCES

    analyses: tuple[str, ...]
    design: Design
    primary: Primary | None
    has_waveforms: bool
    channels: tuple[str, ...]
    parts: tuple[Part, ...]

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(
            tuple(analysis.name for analysis in catalog.analyses_of(at.study)),
            design_of(at.plan),
            at.study.design.primary,
            "wave_effects" in at.tables,
            at.study.channels,
            at.parts(*(step for step in at.steps if step.is_tested)),
        )

    def run(self) -> Contents:
        frames = read_tables(self.parts)
        summary, tested, said = self.on(frames)
        samples = {id(s): s for one in tested.outcomes if (s := one.sample) and s.model.effects}
        tables = {
            "summary": summary,
            "effects": tested.effects,
            "tests": [{k: row[k] for k in TESTS.columns if k in row} for row in tested.tests],
            "cell_means": [sample.cell_means() for sample in samples.values()],
            "quoted": [one.sample.place for one in said.quoted if one.sample],
            "first_findings": [{"text": text} for text in said.first],
            "last_findings": [{"text": text} for text in said.last],
        }
        return Contents(tables)

    def on(self, frames: "Frames") -> tuple[list[Row], "Tested", "Said"]:
        """Return the summary of the subjects' tables, their tests, and what the findings say."""
        from evokelet.report.text.outcomes import findings
        from evokelet.stats.study_wide import Tested

        design = replace(self.design, mirror_pairs=mirror_pairs(self._channels(frames)))
        tested, summary = Tested(design, 1 + self.has_waveforms), list[Row]()
        between = design.all_between | design.between
        for analysis in (one for one in catalog.DECLARED if one.name in self.analyses):
            if found := analysis.statistics(frames, design):
                found = replace(found, measures=list(found.measures))
                summary += (row for measure in found.measures for row in measure.summary(between))
                tested.add(found)
        if self.primary and summary and (fault := unmeasured(self.primary, summary, design.bases)):
            raise InputError(fault)
        tested.correct(self._is_primary)
        return summary, tested, findings(tested, catalog.TABLES, self.primary is not None)

    def _is_primary(self, outcome: "Outcome") -> bool:
        return (
            self.primary is not None
            and is_measured(self.primary, outcome.row, outcome.conditions)
            and is_effect(self.primary, outcome.factors)
        )

    def _channels(self, frames: "Frames") -> list[str]:
        """Return the study's channels. Only the results say which `all` stands for."""
        if ALL not in self.channels:
            return list(self.channels)
        columns = (frame["channel"].dropna() for frame in frames.values() if "channel" in frame)
        return list(dict.fromkeys(name for column in columns for name in column.unique()))
