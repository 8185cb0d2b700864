"""Clearing away the results that a study no longer has."""

import shutil
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.pipeline.provenance import Provenance
from evokelet.report.versions.versions import open_version, stored_versions
from evokelet.study.subjects import file_stem

OF_SOME_STUDIES = {"norms.json": "save_norms", "people": "person_pages", "time_frequency": "tfr"}
"""The files and folders that only some settings give, each with its job."""


@dataclass(frozen=True)
class Kept:
    """A study's folder, and the results that its present settings keep there."""

    folder: str
    files: tuple[str, ...]

    def has_leftovers(self) -> bool:
        """Tell whether there are others, as a run with other settings leaves if it stops short."""
        try:
            return any(file.exists() for file in find(Path(self.folder), [*map(Path, self.files)]))
        except InputError:  # the last version cannot be opened, as the job will say
            return True


def find(folder: Path, keep: Collection[Path]) -> dict[Path, str]:
    """Return what an earlier run wrote among a study's results, and is not to be kept.

    Each file comes with its job's name. It is known as ours by that job's log or the last version.
    """
    stems = {log.stem for log in folder.glob("logs/average/*.log")}
    tables = {log.stem for log in folder.glob("logs/tables/*.log")}
    for last in map(open_version, stored_versions(folder)[-1:]):
        stems |= {file_stem(row["subject"]) for row in last.package["evokelet"]["inputs"]}
        tables |= set(last.resources)
    written = {folder / f"averages/{stem}-ave.fif": f"average/{stem}" for stem in stems}
    written |= {folder / f"tables/{name}.tsv": f"tables/{name}" for name in tables}
    written |= {
        folder / name: job
        for name, job in OF_SOME_STUDIES.items()
        if (folder / f"logs/{job}.log").exists()
    }
    kept = {path for path in keep if path.exists()}
    return {
        file: job
        for file, job in written.items()
        # Two spellings can be one file, as on Windows.
        if file not in kept and not (file.exists() and any(map(file.samefile, kept)))
    }


def clear(folder: Path, keep: Collection[Path]) -> None:
    """Delete what `find` gives, but keep a copy of what was edited.

    Call this before the next version is stored. The log goes too: a user's later file of that
    name is then safe.
    """
    for file, job in find(folder, keep).items():
        provenance = Provenance.in_study(folder, job)
        for edited in provenance.edited([str(file)]):
            provenance.keep(edited)
        if file.is_dir():
            shutil.rmtree(file)
        for path in (file, provenance.file, folder / f"logs/{job}.log"):
            path.unlink(missing_ok=True)
    for path in (*folder.glob("work/*.zip"), *folder.glob("work/*/*.zip")):
        if path.is_file():  # an intermediate file of 0.2; a subject's folder may end so too
            path.unlink()
