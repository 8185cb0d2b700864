"""Whole data sets in place of a sample sheet: two public sets."""

import os
from collections.abc import Collection
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.io.settings import Run
from evokelet.study.settings import Cvep, Eegmmidb, Exclusion
from evokelet.study.sheet import Entry, expand

EEGMMIDB_RUNS = {"eyes-open": 1, "eyes-closed": 2, "task": 3}
CVEP_RELEASE = "pyntbci-1.8.3"
"""Later releases lack the recordings."""

CVEP_ARRAYS = {f"{k:02d}": f"thielen2021_sub-{k:02d}.npz" for k in range(1, 6)}


def download_folder(data: str) -> Path:
    """Return where MNE's fetcher puts the set, when it is told to use the project's `data`."""
    return Path(data, "raw", "MNE-eegbci-data", "files", "eegmmidb", "1.0.0")


def eegmmidb_entries(
    source: Eegmmidb, conditions: Collection[str], data: str, exclude: Collection[Exclusion]
) -> list[Entry]:
    """List the runs in a local copy, where rest runs may be missing, or else those to download."""
    copy = _local_copy(source.local_copy, "eegmmidb", "S[0-9][0-9][0-9]")
    entries, excluded = [], {e.subject for e in exclude if not (e.channel or e.condition)}
    for subject in (f"S{number:03d}" for number in source.subjects):
        for condition in conditions:
            name = Path(subject, f"{subject}R{EEGMMIDB_RUNS.get(condition, 3):02d}.edf")
            file = (copy or download_folder(data)) / name
            if copy is None or file.is_file() or subject in excluded:
                entries.append(Entry(subject, "", Run(file=str(file), conditions=(condition,))))
            elif condition == "task":
                raise InputError(
                    f"{file} is missing from the local copy of PhysioNet's eegmmidb. Add it, take "
                    "that subject out of `eegmmidb.subjects`, or name no copy and let it download."
                )
    return entries


def cvep_files(data: str) -> dict[str, str]:
    """Return each subject's recording of flash sequences, which the workflow writes."""
    return {subject: f"{data}/raw/cvep/sub-{subject}_raw.fif" for subject in CVEP_ARRAYS}


def cvep_copy(source: Cvep) -> Path | None:
    """Return the folder that holds the authors' files, if there is one here."""
    copy = _local_copy(source.local_copy, "cvep", "thielen2021_*.npz")
    for name in CVEP_ARRAYS.values():
        if copy and not (copy / name).is_file():
            raise InputError(
                f"{copy / name} is missing from the local copy of the cvep recordings. Add it, or "
                "name no copy and let them download."
            )
    return copy


def cvep_entries(source: Cvep, data: str) -> list[Entry]:
    """List the five people's recordings, having checked any local copy."""
    cvep_copy(source)
    return [Entry(subject, "", Run(file=file)) for subject, file in cvep_files(data).items()]


def _local_copy(named: str | None, folder: str, pattern: str) -> Path | None:
    """Return the copy that is named, or else one in or at `EVOKELET_DATA`, known by its files."""
    if named:
        return Path(expand(named))
    shared = os.environ.get("EVOKELET_DATA")
    options = (Path(shared, folder), Path(shared)) if shared else ()
    return next((option for option in options if any(option.glob(pattern))), None)
