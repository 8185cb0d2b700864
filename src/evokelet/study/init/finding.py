"""From the paths that a user names to recordings and their marker files."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.core.levels import levels_in_name
from evokelet.io.companions import companions, is_recording_folder, main_file, marker_file_beside
from evokelet.io.formats.choice import ENDINGS
from evokelet.io.settings import ReaderOptions, Run
from evokelet.study.bids import bids_entries
from evokelet.study.sheet import Entry


def is_bids(path: Path) -> bool:
    """Tell whether a path is the root of a BIDS data set."""
    return (path / "dataset_description.json").is_file()


def find_recordings(
    paths: Sequence[Path], reading: ReaderOptions, notes: list[str], people: Path | None = None
) -> list[Entry]:
    """Return an entry for each recording among these files and folders, companions apart.

    Only those of a BIDS data set have a subject yet. `notes` gains a sentence for each reason
    that files were left out for.
    """
    others: dict[Path, str] = {}
    entries: list[Entry] = []
    files: list[Path] = []
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder. Check the path.")
        if is_bids(path):
            entries += bids_entries(path, (), reading, notes, people_file=people)
            named = (f for f in _inside(path) if re.fullmatch(r"sub-.*_(i?e|m)eg", f.stem))
            reason = "it is no raw EEG in a format that BIDS allows"
            others |= {f: reason for f in named if f.suffix != ".json"}
        elif path.is_dir() and not is_recording_folder(path):
            for file in _inside(path):
                if reason := _why_not(file):
                    others[file] = reason
                else:
                    files.append(file)
        else:
            files.append(path)
    files = list(dict.fromkeys(main_file(file).absolute() for file in files))
    events = {file: marker_file_beside(file) for file in files}
    taken = {*events.values(), *(other for file in files for other in companions(file))}
    taken.add(people and people.absolute())
    files = [file for file in files if file not in taken]
    for file in files:
        beside = events[file]
        run = Run(file=str(file), events=str(beside) if beside else None, reading=reading)
        entries.append(Entry("", "", run, levels_in_name(file)))
    listed = [Path(entry.run.file).absolute() for entry in entries]
    used = {*taken, *listed, *(other for file in listed for other in companions(file))}
    left = {file: reason for file, reason in others.items() if file.absolute() not in used}
    for reason in dict.fromkeys(left.values()):
        notes.append(f"Left out {', '.join(str(f) for f in left if left[f] == reason)}: {reason}.")
    if not entries:
        first = f"{', '.join(map(str, paths))}: no recording was found."
        raise InputError("\n".join([f"{first} These endings are read: {ENDINGS}", *notes]))
    return entries


def _inside(folder: Path) -> Iterator[Path]:
    """Yield all that a folder holds. A hidden, linked or recording folder comes as one."""
    for path in sorted(folder.iterdir()):
        is_one = path.name.startswith(".") or path.is_symlink() or is_recording_folder(path)
        yield from _inside(path) if path.is_dir() and not is_one else [path]


def _why_not(path: Path) -> str:
    """Say why something that was found in a folder is no recording, if it is none."""
    if path.name.startswith("."):
        return "hidden"
    if not path.exists():
        return "a link to nothing"
    if path.is_dir() and not is_recording_folder(path):
        return "a link to a folder, which is read only if it is named"
    if Path(path.name.lower().removesuffix(".gz")).suffix not in ENDINGS.split():
        return "not a recording by its ending, nor part of one"
    return ""
