"""What made each result, kept with the results: a job's settings, software, inputs and outputs.

A job is up to date if all four are as they were when it ran. Files are known by their content.
"""

import filecmp
import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any, Self
from zipfile import BadZipFile, ZipFile

from evokelet.core.errors import InputError
from evokelet.io.checksums import of_text, sha256, write_whole
from evokelet.report.versions.versions import open_version

CACHE = Path(".snakemake", "evokelet")
EDITED = "edited"
_OF_FILE_MANAGERS = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Provenance:
    """One job's record, which is the `file`, in a folder of `results`."""

    results: Path
    file: Path

    @classmethod
    def in_study(cls, folder: Path, job: str) -> Self:
        """Return the record of a study's job, which is named as in `tables/peaks`."""
        return cls(folder.parent, folder / "work" / "provenance" / f"{job}.json")

    def before(self, job: object, inputs: Iterable[str]) -> dict[str, Any]:
        """Return what a job starts from. Its `repr` must hold all its settings and software."""
        return {"job": of_text(repr(job)), "inputs": self._checksums(inputs)}

    def clear(self) -> None:
        """Record that a job begins, so that what a kill leaves does not pass for a user's edit."""
        write_whole(self.file, "{}")

    def write(self, before: dict[str, Any], outputs: Iterable[str]) -> None:
        """Record a job that has ended well."""
        record = before | {"outputs": self._checksums(outputs)}
        write_whole(self.file, json.dumps(record, indent=1))

    def is_current(self, job: object, inputs: Iterable[str], outputs: Iterable[str]) -> bool:
        """Tell whether this job made these outputs from these inputs, as they all are now."""
        record = self._read()
        if record.get("job") != of_text(repr(job)):
            return False
        return record == self.before(job, inputs) | {"outputs": self._checksums(outputs)}

    def edited(self, outputs: Iterable[str]) -> list[Path]:
        """Return the results that were changed, or put into a job's folder, since it ran."""
        files = [f for f in _files(outputs) if f.is_file() and f.is_relative_to(self.results)]
        if not self.file.exists():  # as in results of 0.2, whose tables have checksums elsewhere
            return [file for file in files if _is_edited_table(file)]
        record = self._read()
        return [
            file
            for file in files
            if record and not self._is_working(file)
            if self._checksum(file) != record["outputs"].get(self._name(file))
        ]

    def keep(self, file: Path) -> Path:
        """Copy an edited result to where no run touches it, and return the copy."""
        place = self.results / EDITED / file.relative_to(self.results)
        folder = place.parent / str(date.fromtimestamp(file.stat().st_mtime))
        copies = (Path(f"{folder}{f'-{k}' * (k > 1)}", file.name) for k in count(1))
        copy = next(c for c in copies if not c.exists() or filecmp.cmp(c, file, shallow=False))
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
        return copy

    def _read(self) -> dict[str, Any]:
        try:
            record = json.loads(self.file.read_bytes())
            return {key: record[key] for key in ("job", "inputs", "outputs")}
        except (OSError, ValueError, KeyError, TypeError):
            return {}

    def _checksums(self, paths: Iterable[str]) -> dict[str, str]:
        return {self._name(file): self._checksum(file) for file in _files(paths)}

    def _checksum(self, file: Path) -> str:
        try:
            if file.suffix == ".zip" and self._is_working(file):
                with ZipFile(file) as part:  # it may be large, and lists its members' checksums
                    return of_text(str([(m.filename, m.file_size, m.CRC) for m in part.filelist]))
            return sha256(file, CACHE)
        except (OSError, BadZipFile):
            return ""

    def _name(self, file: Path) -> str:
        """Name a result the same wherever its folder is."""
        if file.is_relative_to(self.results):
            return f"<results>/{file.relative_to(self.results).as_posix()}"
        return file.as_posix()

    def _is_working(self, file: Path) -> bool:
        parts = file.relative_to(self.results).parts if file.is_relative_to(self.results) else ()
        return parts[:1] == (".work",) or parts[1:2] == ("work",)


def _is_edited_table(file: Path) -> bool:
    if file.parent.name == "tables":
        with suppress(InputError):
            version = open_version(file.parents[1])
            return file.stem in version.resources and version.is_edited(file.stem)
    return False


def _files(paths: Iterable[str]) -> list[Path]:
    """Return the paths with each folder's files in its place, but none that the system adds."""
    files = []
    for path in map(Path, paths):
        if path.is_dir():
            found = (file for file in sorted(path.rglob("[!.]*")) if file.is_file())
            files += [file for file in found if file.name.lower() not in _OF_FILE_MANAGERS]
        else:
            files.append(path)
    return files
