"""A subject's trials and averages from a study's folder, if they are still those of a version."""

from collections.abc import Sequence
from pathlib import Path

import mne

from evokelet.core.conditions import as_cells
from evokelet.core.errors import InputError, did_you_mean, first_few
from evokelet.io.checksums import checksum
from evokelet.io.saving import read_averages
from evokelet.io.storage.signals import read_signal
from evokelet.io.storage.trials import read_trials, trial_files
from evokelet.io.to_mne import as_epochs
from evokelet.report.versions.versions import Version


def epochs(version: Version | None, subject: str, condition: str | None) -> mne.EpochsArray:
    """Return the trials of a condition's cells, or of all conditions that have single trials."""
    assert version
    study, known = _study(version), _known(version, subject)
    signal, own = (study / "work" / step / known["stem"] for step in ("signal", "trials"))
    _require(version, f"trials of '{subject}'", trial_files(signal, own), known["trials"])
    trials = read_trials(own, read_signal(signal))
    cells = {k: c for k, c in as_cells(trials.conditions).items() if k in trials.evokeds.lengths_s}
    if not cells:
        raise InputError(f"every condition of '{subject}' was left out. See the table `quality`.")
    if condition is None:
        names = [name for name in cells if trials.has_single(name)] or list(cells)
    else:
        names = [name for name, cell in cells.items() if condition in (name, cell.base)]
    return as_epochs(trials, names or [str(condition)])


def evokeds(version: Version | None, subject: str) -> dict[str, mne.Evoked]:
    """Return the averages."""
    assert version
    known = _known(version, subject)
    file = _study(version) / "averages" / f"{known['stem']}-ave.fif"
    _require(version, f"averages of '{subject}'", [file], known["averages"])
    return read_averages(file)


def _study(version: Version) -> Path:
    folder = version.folder.resolve()
    return folder.parents[1] if folder.parent.name == "versions" else folder


def _known(version: Version, subject: str) -> dict[str, str]:
    subjects: dict[str, dict[str, str]] | None = version.package["evokelet"].get("subjects")
    if subjects is None:
        raise InputError(
            f"{version.folder} is from an earlier release, which did not record the trials and "
            "averages that its tables came from. Run the study again, and open results/STUDY; or "
            "open a file in `averages` with `mne.read_evokeds`."
        )
    if subject not in subjects:
        held = first_few(list(map(repr, subjects)), 8) or "none"
        raise InputError(
            f"there is no subject {subject!r}.{did_you_mean(str(subject), subjects)} "
            f"The study has {held}."
        )
    return subjects[subject]


def _require(version: Version, what: str, files: Sequence[Path], expected: str) -> None:
    """Refuse files that are gone, or that a later run has replaced."""
    number, study = version.package["version"], _study(version)
    is_stored = study != version.folder.resolve()
    if lost := [file for file in files if not file.is_file()]:
        raise InputError(
            f"the {what} are not kept in a version, and {lost[0]} is gone. Run the study again "
            "to make them."
        )
    if checksum(files) != expected:
        remedy = (
            f"Open {study} for the latest, or run the study again with this version's `settings`."
            if is_stored
            else "Run the study to its end, and open its results again."
        )
        raise InputError(f"the {what} have changed since version {number} was made. {remedy}")
