"""Describe a study's results, and keep a copy of them if they are new."""

import sys
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

from evokelet.jobs import catalog
from evokelet.jobs.figures import Draw
from evokelet.jobs.quality import GatherQuality
from evokelet.parts import Needed, Part, read_rows
from evokelet.publish.package import describe
from evokelet.publish.versions import PACKAGE, publish
from evokelet.steps import Place, Step
from evokelet.study.settings import Study

SOFTWARE = (
    *("evokelet", "snakemake", "numpy", "scipy", "pandas", "mne", "edfio", "numba", "pywavelets"),
    *("scikit-learn", "statsmodels", "matplotlib"),
)


@dataclass(frozen=True)
class StoreVersion(Step):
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
    folder: str

    @classmethod
    def of(cls, at: Place) -> Self:
        written = tuple(map(at.table, ("claims", *at.tables)))
        figures, quality = Draw.folder_at(at), at.parts(GatherQuality)
        return cls(
            at.name, at.study, at.plan.written, _software(), written, figures, quality, at.folder
        )

    @staticmethod
    def package_at(at: Place) -> Needed:
        """Return the study's data package."""
        return Needed(f"{at.folder}/{PACKAGE}")

    def run(self) -> None:
        """Also clear away the tables of an analysis that is now off; the last version has them."""
        tables = {
            path: catalog.TABLES[path.stem].in_study(self.study) for path in map(Path, self.written)
        }
        about = {
            "settings": self.settings,
            "inputs": read_rows(self.quality, "inputs"),
            "software": self.software,
        }
        publish(Path(self.folder), describe(self.study_name, self.study, tables, about))
        for stale in set(catalog.TABLES) - {path.stem for path in tables}:
            Path(self.folder, "tables", f"{stale}.tsv").unlink(missing_ok=True)


@cache
def _software() -> dict[str, str]:
    return {"python": sys.version.split()[0]} | {name: version(name) for name in SOFTWARE}
