"""Write a study's report."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.locations import TEMPLATES
from evokelet.core.parts import Contents, Needed, Part, read_rows
from evokelet.core.stored import Evokeds
from evokelet.papers.claims.published import PUBLISHED, papers
from evokelet.pipeline import catalog
from evokelet.pipeline.steps.average import MakeAverages
from evokelet.pipeline.steps.figures import Draw
from evokelet.pipeline.steps.grand import AverageSubjects
from evokelet.pipeline.steps.tests import Statistics
from evokelet.pipeline.steps.version import StoreVersion
from evokelet.report.versions.versions import open_version
from evokelet.study.factors import between_of
from evokelet.study.settings import Study


@dataclass(frozen=True)
class WritePage(Step):
    """`between` has each factor's level by subject."""

    name = "page"
    scope = "study"
    uses = (*catalog.SOURCES, TEMPLATES, PUBLISHED)

    study: Study
    averages: tuple[Part, ...]
    between: dict[str, dict[str, str]]
    tests: tuple[Part, ...]
    package: Needed
    figures: Needed
    captions: Part
    grand_averages: tuple[Needed, ...]
    path: str

    @classmethod
    def of(cls, at: Place) -> Self:
        made = StoreVersion.package_at(at), Draw.folder_at(at), at.part(Draw)
        grand = (AverageSubjects.folder_at(at),) * at.study.has_subjects
        given = at.parts(MakeAverages), between_of(at.plan), at.parts(Statistics)
        return cls(at.study, *given, *made, grand, str(cls.page_at(at)))

    @staticmethod
    def page_at(at: Place) -> Needed:
        """Return the study's report."""
        return Needed(f"{at.folder}/report.html")

    def run(self) -> Contents:
        """Also keep the study's summary, for the front page and the terminal."""
        from evokelet.report.frames import read_frames
        from evokelet.report.groups import with_groups
        from evokelet.report.pages.pages import Words, study_page
        from evokelet.report.text.cleaning import cleaning_methods
        from evokelet.report.text.findings import showing
        from evokelet.report.text.methods import People, methods

        study, version = self.study, open_version(Path(self.package))
        paths = (version.folder / resource["path"] for resource in version.resources.values())
        frames, analyses = read_frames(paths, catalog.TABLES), catalog.analyses_of(study)
        everyone = [one for one in map(Evokeds, self.averages) if one.lengths_s]
        names = {one.subject for one in everyone}
        between = {f: {s: own[s] for s in own if s in names} for f, own in self.between.items()}
        people = People(everyone, between)
        software = version.package["evokelet"]["software"]
        texts: list[str] = []
        for one in (one for one in analyses if one.was_done(frames)):
            settings = study.analyses[one.name]
            texts += [*one.methods(settings, study), *one.methods_from(settings, study, frames)]
        # A lab looks for its peaks and harmonics first, and the terminal shows only the start.
        leading = sorted(analyses, key=lambda a: not (study.recordings and a.name == "measures"))
        grouped = with_groups(frames, self.between)
        if (primary := study.design.primary) and primary.channel:
            grouped = showing(grouped, primary.channel)
        words = Words(
            [row["text"] for row in read_rows(self.tests, "first_findings")]
            + [text for analysis in leading for text in analysis.findings(grouped)]
            + [row["text"] for row in read_rows(self.tests, "last_findings")],
            methods(study, people, frames, software, texts, cleaning_methods(study, frames)),
            self.captions.rows("captions"),
            papers(),
        )
        page, summary = study_page(version, study, frames, people, words)
        Path(self.path).write_text(page, encoding="utf-8")
        return Contents({"summary": [summary]})
