"""Describe a study's results, and keep a copy of them if they are new."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.errors import InputError
from evokelet.core.parts import Needed, Part, read_rows
from evokelet.pipeline import catalog, leftovers, software
from evokelet.pipeline.provenance import Provenance
from evokelet.pipeline.steps.average import MakeAverages
from evokelet.pipeline.steps.figures import Draw
from evokelet.pipeline.steps.quality import GatherQuality
from evokelet.report.versions.package import describe
from evokelet.report.versions.versions import PACKAGE, publish
from evokelet.study.settings import Study


@dataclass(frozen=True)
class StoreVersion(Step):
    """`reused` are the averages that some study reads as its recordings."""

    name = "version"
    scope = "study"
    uses = catalog.SOURCES

    study_name: str
    study: Study
    settings: dict[str, Any]
    software: dict[str, str]
    written: tuple[Needed, ...]
    figures: Needed
    quality: tuple[Part, ...]
    averages: tuple[Needed, ...]
    reused: tuple[str, ...]
    folder: str

    @classmethod
    def of(cls, at: Place) -> Self:
        written = tuple(map(at.table, ("claims", *at.tables)))
        figures, quality = Draw.folder_at(at), at.parts(GatherQuality)
        places = (replace(at, stem=stem) for stem in at.plan.subjects)
        averages = tuple(Needed(MakeAverages.file_at(place)) for place in places)
        everyone = (who for plan in at.project.plans.values() for who in plan.subjects.values())
        files = (run.file for who in everyone for run in who.runs)
        reused = tuple(file for file in files if file.endswith("-ave.fif"))
        made = written, figures, quality, averages, reused
        versions = software.versions(software.NAMED)
        return cls(at.name, at.study, at.plan.written, versions, *made, at.folder)

    @staticmethod
    def package_at(at: Place) -> Needed:
        """Return the study's data package."""
        return Needed(f"{at.folder}/{PACKAGE}")

    def has_work_left(self) -> bool:
        """A run with other settings may have stopped short, and left files that these lack."""
        try:
            return any(file.exists() for file in leftovers.find(Path(self.folder), self._kept()))
        except InputError:  # the last version cannot be opened, as the job will say
            return True

    def run(self) -> None:
        """Also clear away the averages of subjects, and the tables of analyses, that are gone."""
        tables = {
            path: catalog.TABLES[path.stem].in_study(self.study) for path in map(Path, self.written)
        }
        for path in tables:
            provenance = Provenance.in_study(Path(self.folder), f"tables/{path.stem}")
            if provenance.file.exists() and provenance.edited([str(path)]):
                raise InputError(
                    f"{path} was changed during the run, so no version was stored. Run the same "
                    "command again; it keeps your copy aside."
                )
        about = {
            "settings": self.settings,
            "inputs": read_rows(self.quality, "inputs"),
            "software": self.software,
        }
        leftovers.clear(Path(self.folder), self._kept())
        publish(Path(self.folder), describe(self.study_name, self.study, tables, about))

    def _kept(self) -> list[Path]:
        return list(map(Path, self.written + self.averages + self.reused))
