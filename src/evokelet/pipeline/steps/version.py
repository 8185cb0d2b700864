"""Describe a study's results, and keep a copy of them if they are new."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from evokelet.core.errors import InputError
from evokelet.core.result import Result
from evokelet.pipeline import catalog, leftovers
from evokelet.pipeline.provenance import Provenance
from evokelet.report.versions.package import describe
from evokelet.report.versions.versions import publish
from evokelet.study.settings import Study


def run(
    tables: Sequence[Path],
    name: str,
    study: Study,
    settings: dict[str, Any],
    software: dict[str, str],
    kept: leftovers.Kept,
    quality: Result | None = None,
) -> None:
    """Also clear away the averages of subjects, and the tables of analyses, that are gone."""
    folder, factors = Path(kept.folder), (study.design.within, study.design.between)
    for path in tables:
        provenance = Provenance.in_study(folder, f"tables/{path.stem}")
        if provenance.file.exists() and provenance.edited([str(path)]):
            raise InputError(
                f"{path} was changed during the run, so no version was stored. Run the same "
                "command again; it keeps your copy aside."
            )
    declared = {path: catalog.TABLES[path.stem].with_factors(*factors) for path in tables}
    inputs = quality.rows("inputs") if quality else []
    about = {"settings": settings, "inputs": inputs, "software": software}
    leftovers.clear(folder, list(map(Path, kept.files)))
    publish(folder, describe(name, study, declared, about))
