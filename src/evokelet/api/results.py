"""A study's results, or a stored version of them, as data frames."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from evokelet.api.frames import typed
from evokelet.core.errors import InputError, did_you_mean
from evokelet.report.versions.versions import PACKAGE, Version, open_version

if TYPE_CHECKING:
    import mne


@dataclass(frozen=True)
class Results:
    """What `open_results` gives."""

    version: str
    tables: Mapping[str, pd.DataFrame]
    settings: dict[str, Any] = field(repr=False)
    _stored: Version | None = field(default=None, repr=False, compare=False)

    def epochs(self, subject: str, condition: str | None = None) -> "mne.Epochs":
        """Return a subject's averaged trials, preprocessed, with `events` as their metadata.

        They are those of one condition or cell; or of all, over the times that all have. No
        baseline is taken off. They need the study's ``work`` folder.
        """
        from evokelet.api.stored import epochs

        return epochs(self._stored, subject, condition)

    def evokeds(self, subject: str) -> dict[str, "mne.Evoked"]:
        """Return a subject's averages and difference waves, by condition."""
        from evokelet.api.stored import evokeds

        return evokeds(self._stored, subject)


class _Tables(Mapping[str, pd.DataFrame]):
    """Reads a table when it is asked for."""

    def __init__(self, version: Version) -> None:
        self._version = version

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in (known := self._version.resources):
            raise KeyError(f"there is no table {name!r}.{did_you_mean(str(name), known)}")
        columns = {column["name"]: column["type"] for column in known[name]["schema"]["fields"]}
        return typed(self._version.rows(name), columns)

    def __iter__(self) -> Iterator[str]:
        return iter(self._version.resources)

    def __len__(self) -> int:
        return len(self._version.resources)

    def __repr__(self) -> str:
        return f"<{', '.join(self)}>"


def open_results(path: str | PathLike[str]) -> Results:
    """Open ``results/STUDY``, or one of its ``versions/``, from this release or an earlier one.

    Returns
    -------
    An object with ``tables``, a data frame for each name; ``version``, such as ``"0001"``; and
    ``settings``, the study's, with the defaults filled in. Each column has its declared type, so
    the subjects ``007`` and ``NA`` stay themselves. An empty cell is missing. Its methods
    ``epochs(subject)`` and ``evokeds(subject)`` give MNE's objects.
    """
    folder = Path(path).expanduser()
    if not (folder / PACKAGE).exists() and (inside := sorted(folder.glob(f"*/{PACKAGE}"))):
        raise InputError(f"{folder} holds results. Name one of them, such as {inside[0].parent}.")
    version = open_version(folder)
    package = version.package
    return Results(package["version"], _Tables(version), package["evokelet"]["settings"], version)
