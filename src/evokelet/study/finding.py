"""From the paths that a user names to recordings, their marker files and their subjects."""

import re
from collections.abc import Sequence
from pathlib import Path

from evokelet.errors import InputError
from evokelet.recordings.companions import companions, main_file, marker_file_beside
from evokelet.recordings.formats.choice import ENDINGS
from evokelet.recordings.settings import Reading, Run
from evokelet.recordings.text import clean
from evokelet.study.datasets import bids_entries
from evokelet.study.sheet import Entry

_SUBJECT = re.compile(
    r"(?<![^\W_])(?:sub|subj|subject|participant|patient|pat)[-_ ]?\d+|(?<![^\W_])[sp]\d+|"
    r"^sub-[a-z0-9]+",
    re.IGNORECASE,
)


def is_bids(path: Path) -> bool:
    """Tell whether a path is the root of a BIDS data set."""
    return (path / "dataset_description.json").is_file()


def find_recordings(paths: Sequence[Path], reading: Reading) -> list[Entry]:
    """Return an entry for each recording among these files and folders, companions apart."""
    entries: list[Entry] = []
    files: list[Path] = []
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder. Check the path.")
        if is_bids(path):
            entries += bids_entries(path, (), reading)
        elif path.is_dir():
            inside = (f for f in sorted(path.rglob("*")) if not f.name.startswith("."))
            files += [f for f in inside if f.is_file() and _is_recording(f)]
        else:
            files.append(path)
    files = list(dict.fromkeys(main_file(file).absolute() for file in files))
    events = {file: marker_file_beside(file) for file in files}
    taken = {*events.values(), *(other for file in files for other in companions(file))}
    files = [file for file in files if file not in taken]
    for file, subject in zip(files, subject_names(files), strict=True):
        beside = events[file]
        run = Run(file=str(file), events=str(beside) if beside else None, reading=reading)
        entries.append(Entry(subject, "", run))
    if not entries:
        named = ", ".join(map(str, paths))
        raise InputError(f"{named}: no recording was found. These endings are read: {ENDINGS}")
    return entries


def _is_recording(file: Path) -> bool:
    return Path(file.name.lower().removesuffix(".gz")).suffix in ENDINGS.split()


def subject_names(files: Sequence[Path]) -> list[str]:
    """Name each file's subject: by a code such as S01 in its name or folder, or else by its name.

    Files are pooled only where such a code says so, since pooling two people is the worse fault.
    """
    names = []
    stems = [file.name.removesuffix(".gz").rpartition(".")[0].casefold() for file in files]
    for k, file in enumerate(files):
        stem = file.name[: len(stems[k])]
        codes = [_SUBJECT.search(stem), _SUBJECT.fullmatch(file.parent.name)]
        # P100 and P300 are waves, not people.
        code = next((m[0] for m in codes if m and not re.fullmatch(r"(?i)p[1-3]00", m[0])), "")
        if not code and stems.count(stems[k]) > 1:
            twins = {other.parent for other, s in zip(files, stems, strict=True) if s == stems[k]}
            stem = f"{file.parent.name} {stem}" if len(twins) > 1 else file.name
        names.append(clean(code.removeprefix("sub-") or stem).lstrip("# ") or f"subject {k + 1}")
    spellings: dict[str, str] = {}
    return [spellings.setdefault(name.casefold(), name) for name in names]
