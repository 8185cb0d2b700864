"""Describe a study's results, and keep a copy of them if they are new."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from evokelet.analyses.custom.tables import PREFIX
from evokelet.core.errors import InputError
from evokelet.core.result import Result, rows_of
from evokelet.io.checksums import checksum
from evokelet.io.storage.trials import trial_files
from evokelet.pipeline import catalog, leftovers
from evokelet.pipeline.provenance import CACHE, Provenance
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
    opened: Sequence[Result] = (),
    averages: Sequence[Path] = (),
    signals: Sequence[Path] = (),
    trials: Sequence[Path] = (),
    subjects: Sequence[str] = (),
) -> None:
    """Also clear away the averages of subjects, and the results of analyses, that are gone."""
    folder, factors = Path(kept.folder), study.design.in_tables
    for path in tables:
        provenance = Provenance.in_study(folder, f"tables/{path.stem}")
        if provenance.file.exists() and provenance.edited([str(path)]):
            raise InputError(
                f"{path} was changed during the run, so no version was stored. Run the same "
                "command again; it keeps your copy aside."
            )
    declared = {path: catalog.TABLES[path.stem].with_factors(*factors) for path in tables}
    for path, table in declared.items():
        if table.is_open:
            own = catalog.TABLES[path.stem].with_rows(rows_of(opened, path.stem)).columns
            values = tuple((table.columns | own).values())[len(table.key) :]
            declared[path] = replace(table, values=values)
            if path.stem.startswith(PREFIX):  # its text names its rows
                texts = [name for name, column in own.items() if column.type == "string"]
                declared[path] = replace(declared[path], labels=tuple(texts[len(table.key) :]))
    inputs = quality.rows("inputs") if quality else []
    about = {"settings": settings, "inputs": inputs, "software": software}
    about["subjects"] = {
        subject: {
            "stem": own.name,
            "averages": checksum([average], CACHE),
            "trials": checksum(trial_files(signal, own), CACHE),
        }
        for subject, average, signal, own in zip(subjects, averages, signals, trials, strict=True)
    }
    leftovers.clear(folder, list(map(Path, kept.files)))
    publish(folder, describe(name, study, declared, about))
