"""Write the run's claims table and front page."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.locations import TEMPLATES
from evokelet.core.parts import Needed, Part, read_rows
from evokelet.papers.claims.published import PUBLISHED, papers
from evokelet.pipeline.columns import CLAIMS
from evokelet.pipeline.steps.page import WritePage
from evokelet.report.versions.tsv import write_tsv


@dataclass(frozen=True)
class WriteIndex(Step):
    name = "index"
    scope = "run"
    uses = (TEMPLATES, PUBLISHED)

    pages: tuple[Needed, ...]
    summaries: tuple[Part, ...]
    page: str
    claims: str

    @classmethod
    def of(cls, at: Place) -> Self:
        studies, results = [replace(at, name=name) for name in at.project.plans], at.project.results
        return cls(
            tuple(map(WritePage.page_at, studies)),
            tuple(study.part(WritePage) for study in studies),
            f"{results}/index.html",
            f"{results}/claims.tsv",
        )

    def run(self) -> None:
        """Cover all studies of the config."""
        from evokelet.papers.claims.trial import run_claims
        from evokelet.report.pages.pages import front_page

        studies = read_rows(self.summaries, "summary")
        rows = run_claims(studies)
        write_tsv(Path(self.claims), list(CLAIMS.columns), rows)
        Path(self.page).write_text(front_page(studies, papers(), rows), encoding="utf-8")
