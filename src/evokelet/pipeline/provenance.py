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

from evokelet.core.errors import InputError
from evokelet.io.checksums import of_text, sha256, write_whole
from evokelet.report.versions.versions import open_version

CACHE = Path(".snakemake", "evokelet")
EDITED, CHECKSUM = "edited", ".checksum"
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

    @classmethod
    def beside(cls, results: Path, log: Path) -> Self:
        """Return the record of the job that has this log."""
        first, *rest = log.relative_to(results).parts if log.is_relative_to(results) else ("",)
        if rest[:1] == ["logs"]:
            log = Path(results, first, "work", "provenance", *rest[1:])
        return cls(results, log.with_suffix(".json"))

    def before(self, state: str, inputs: Iterable[str]) -> dict[str, Any]:
        """Return what a job starts from. `state` must hold all its settings and software.

        Many jobs read one folder under `work/`, so it is known by the checksum that its job left.
        """
        checksums: dict[str, str] = {}
        for path in inputs:
            left = self._is_working(Path(path)) and _left_in(path)
            checksums |= {self._name(Path(path)): left} if left else self._checksums([path])
        return {"job": of_text(state), "inputs": checksums}

    def clear(self) -> None:
        """Record that a job begins, so that what a kill leaves does not pass for a user's edit."""
        write_whole(self.file, "{}")

    def write(self, before: dict[str, Any], outputs: Iterable[str]) -> None:
        """Record a job that has ended well."""
        checksums, by_folder = self._of_outputs(outputs)
        for folder, checksum in by_folder.items():
            Path(folder, CHECKSUM).write_text(checksum, encoding="utf-8")
        write_whole(self.file, json.dumps(before | {"outputs": checksums}, indent=1))

    def has_state(self, state: str) -> bool | None:
        """Tell whether it last ran with these settings and this software; None if it never did."""
        return record["job"] == of_text(state) if (record := self._read()) else None

    def is_current(self, state: str, inputs: Iterable[str], outputs: Iterable[str]) -> bool:
        """Tell whether this job made these outputs from these inputs, as they all are now."""
        if (record := self._read()).get("job") != of_text(state):
            return False
        checksums, by_folder = self._of_outputs(outputs)
        is_whole = all(_left_in(folder) == checksum for folder, checksum in by_folder.items())
        return is_whole and record == self.before(state, inputs) | {"outputs": checksums}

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
        same = self.results / EDITED / file.relative_to(self.results)
        folder = same.parent / str(date.fromtimestamp(file.stat().st_mtime))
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

    def _of_outputs(self, outputs: Iterable[str]) -> tuple[dict[str, str], dict[str, str]]:
        """Return the checksum of each file, and one for each folder under `work/`."""
        each = {output: self._checksums([output]) for output in outputs}
        folders = (k for k in each if self._is_working(Path(k)) and Path(k).is_dir())
        files = {name: checksum for own in each.values() for name, checksum in own.items()}
        return files, {folder: of_text(str(each[folder])) for folder in folders}

    def _checksums(self, paths: Iterable[str]) -> dict[str, str]:
        return {self._name(file): self._checksum(file) for file in _files(paths)}

    def _checksum(self, file: Path) -> str:
        try:
            return sha256(file, CACHE)
        except OSError:
            return ""

    def _name(self, file: Path) -> str:
        """Name a result the same wherever its folder is."""
        if file.is_relative_to(self.results):
            return f"<results>/{file.relative_to(self.results).as_posix()}"
        return file.as_posix()

    def _is_working(self, file: Path) -> bool:
        parts = file.relative_to(self.results).parts if file.is_relative_to(self.results) else ()
        return parts[:1] == (".work",) or parts[1:2] == ("work",)


def _left_in(folder: str) -> str:
    try:
        return Path(folder, CHECKSUM).read_text("utf-8")
    except (OSError, ValueError):
        return ""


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
