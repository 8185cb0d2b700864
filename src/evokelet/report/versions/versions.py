"""Stored result versions: numbered copies of a study's tables, figures and description."""

import hashlib
import json
import os
import shutil
import warnings
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from evokelet.core.errors import InputError
from evokelet.report.versions.package import FORMAT_VERSION
from evokelet.report.versions.tsv import read_tsv

PACKAGE = "datapackage.json"


@dataclass(frozen=True)
class Version:
    """A folder with a data package. It describes itself, so old ones need no catalog."""

    folder: Path
    package: dict[str, Any]

    @property
    def resources(self) -> dict[str, dict[str, Any]]:
        """The tables' descriptions, by name."""
        return {resource["name"]: resource for resource in self.package["resources"]}

    def rows(self, name: str) -> list[dict[str, str]]:
        """Return one table."""
        path = self.folder / self.resources[name]["path"]
        if not path.is_file():
            raise InputError(f"{path} is missing from its version. Restore it from a backup.")
        if self.is_edited(name):
            text = f"{path} is not the table that version {self.package['version']} describes."
            remedy = "Run evokelet again, or if it is a stored version, restore it from a backup."
            warnings.warn(f"{text} {remedy}", stacklevel=2)
        return read_tsv(path)

    def is_edited(self, name: str) -> bool:
        """Tell whether a table differs from its description, in more than its line endings."""
        resource = self.resources[name]
        data = (self.folder / resource["path"]).read_bytes()
        forms = (data, data.replace(b"\r\n", b"\n"))
        return all(f"sha256:{hashlib.sha256(x).hexdigest()}" != resource["hash"] for x in forms)


def open_version(path: Path) -> Version:
    """Open a version's folder, a study's results, or the datapackage.json of either."""
    file = path if path.is_file() else path / PACKAGE
    try:
        package = json.loads(file.read_bytes())
        found = int(package["evokelet"]["format_version"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} holds no readable {PACKAGE} from evokelet. Name a folder such as "
            "results/STUDY/versions/0001."
        ) from None
    if found > FORMAT_VERSION:
        raise InputError(
            f"{path} is in results format {found}, and this evokelet reads up to {FORMAT_VERSION}. "
            "Upgrade evokelet."
        )
    return Version(file.parent, package)


def stored_versions(study_folder: Path) -> list[Path]:
    """Return the versions' folders, oldest first."""
    found = (path for path in study_folder.glob("versions/*") if path.name.isdecimal())
    return sorted(found, key=lambda path: int(path.name))


def publish(study_folder: Path, package: dict[str, Any]) -> None:
    """Write the data package, and add a version if its tables differ from the last one's."""
    stored = stored_versions(study_folder)
    last = open_version(stored[-1]).package if stored else None
    if last and _hashes(last) == _hashes(package):
        package = package | {key: last[key] for key in ("version", "created")}
    else:
        number = int(stored[-1].name) + 1 if stored else 1
        created = datetime.now(UTC).isoformat(timespec="seconds")
        package = package | {"version": f"{number:04d}", "created": created}
        _store(study_folder, package)
    _write(study_folder / PACKAGE, package)


def _hashes(package: dict[str, Any]) -> dict[str, str]:
    return {resource["name"]: resource["hash"] for resource in package["resources"]}


def _write(path: Path, package: dict[str, Any]) -> None:
    text = json.dumps(package, indent=1, ensure_ascii=False)
    path.write_text(f"{text}\n", encoding="utf-8", newline="\n")


def _store(study_folder: Path, package: dict[str, Any]) -> None:
    """Build the copy elsewhere and rename it in, so that it is there whole or not at all."""
    draft = study_folder / "work" / "next-version"
    shutil.rmtree(draft, ignore_errors=True)
    try:
        tables = [study_folder / resource["path"] for resource in package["resources"]]
        for file in [*tables, *study_folder.glob("figures/[!.]*")]:
            (draft / file.parent.name).mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, draft / file.parent.name / file.name)
        _write(draft / PACKAGE, package)
        for file in draft.rglob("*.*"):
            with file.open("r+b") as stream:
                os.fsync(stream.fileno())
        (study_folder / "versions").mkdir(exist_ok=True)
        draft.rename(study_folder / "versions" / package["version"])
    finally:
        shutil.rmtree(draft, ignore_errors=True)
