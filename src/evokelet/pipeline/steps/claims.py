"""Try each paper's claims on one study's tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.parts import Needed, Part
from evokelet.papers.claims import nulls
from evokelet.papers.claims.published import PUBLISHED
from evokelet.pipeline import catalog
from evokelet.pipeline.columns import CLAIMS
from evokelet.report.versions.tsv import write_tsv
from evokelet.study.settings import Study


@dataclass(frozen=True)
class TryClaims(Step):
    name = "claims"
    scope = "study"
    uses = (*catalog.SOURCES, PUBLISHED)

    study_name: str
    study: Study
    written: tuple[Needed, ...]
    with_nulls: tuple[Part, ...]
    path: str

    @classmethod
    def of(cls, at: Place) -> Self:
        written, parts = tuple(map(at.table, at.tables)), at.parts(*nulls.STEPS)
        return cls(at.name, at.study, written, parts, str(at.table("claims")))

    def run(self) -> None:
        """Write a row for each claim that the study's protocol fits."""
        from evokelet.papers.claims.trial import try_claims
        from evokelet.report.frames import read_frames

        frames = read_frames(self.written, catalog.TABLES)
        rows = try_claims(
            self.study_name, self.study, frames, nulls.read_nulls(self.with_nulls, catalog.TABLES)
        )
        write_tsv(Path(self.path), list(CLAIMS.columns), rows)
