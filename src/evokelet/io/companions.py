"""The other files that belong to a recording, so that a change to any of them causes a rerun."""

import os
import re
from contextlib import suppress
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.io.fif_outline import first_part, later_parts
from evokelet.io.text import decode

FOLDER_FORMATS = (".mff", ".mefd", ".ds")
"""The endings of the formats whose recording is a folder."""

_BESIDE = {
    ".set": (".fdt", ".dat"),
    ".eeg": (".21e", ".log", ".pnt"),
    ".cnt": (".evt", ".seg"),
    ".cdt": (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"),
    ".dat": (".dap", ".rs3", ".cef", ".ceo"),
    ".data": (".head",),
    ".lay": (".dat",),
    ".ahdr": (".eeg", ".amrk"),
}
_HEADERS = {
    ".eeg": (".vhdr", ".ahdr"),
    ".dat": (".vhdr", ".set", ".lay"),
    ".vmrk": (".vhdr",),
    ".fdt": (".set",),
    **dict.fromkeys((".dap", ".rs3", ".cef", ".ceo"), (".dat",)),
}


def sibling(path: Path, *suffixes: str) -> Path | None:
    """Return the file of the same name with one of these endings, in either case."""
    options = (path.with_suffix(s) for suffix in suffixes for s in (suffix, suffix.upper()))
    return next((option for option in options if option.is_file()), None)


def is_recording_folder(path: Path) -> bool:
    """Tell whether a path is a folder that is one recording, as EGI's `.mff` is."""
    return path.suffix.lower() in FOLDER_FORMATS and path.is_dir()


def main_file(path: Path) -> Path:
    """Return the file or folder that stands for a recording that was named by one of its parts."""
    if folder := next(filter(is_recording_folder, path.parents), None):
        return folder
    if _is_fif(path):
        return first_part(path)
    if path.stem.lower().endswith(".cdt") and path.with_suffix("").is_file():
        return path.with_suffix("")
    return sibling(path, *_HEADERS.get(path.suffix.lower(), ())) or path


def companions(path: Path) -> list[Path]:
    """Return the files that are read along with a recording. Missing ones fail when it is read."""
    suffix = path.suffix.lower()
    found = [sibling(path, ending) for ending in _BESIDE.get(suffix, ())]
    if is_recording_folder(path):
        found += [f for f in sorted(path.rglob("*")) if f.is_file() and f.name[0] != "."]
    if suffix == ".vhdr":
        with suppress(InputError):
            found += brainvision_files(path, read_sections(path, None, []), [])
    if _is_fif(path):
        found += later_parts(path)
    found += [file for kind in ("events", "channels") for file in _nearest_sidecars(path, kind)]
    if electrodes := bids_electrodes(path):
        found += [electrodes, coordinate_system(electrodes)]
    return [file for file in found if file]


def _is_fif(path: Path) -> bool:
    return path.name.lower().endswith((".fif", ".fif.gz"))


def marker_file_beside(path: Path) -> Path | None:
    """Return a file that is named as this recording's markers, such as `x-eve.fif`."""
    stem = Path(path.name.removesuffix(".gz")).stem
    if _nearest_sidecars(path, "events"):
        return None
    endings = ["-eve.fif", "_eve.fif", ".eve", "-eve.txt"] + [
        f"{joint}{word}.{ending}"
        for joint in "_-."
        for word in ("events", "markers")
        for ending in ("tsv", "csv", "txt", "xlsx")
    ]
    stems = (stem, re.sub(r"[-_](raw|eeg)$", "", stem))
    options = (path.with_name(start + ending) for start in stems for ending in endings)
    return next((option for option in options if option.is_file()), None)


def read_sections(path: Path, encoding: str | None, notes: list[str]) -> dict[str, dict[str, str]]:
    """Read a BrainVision header or marker file, with its sections and keys in lower case."""
    sections: dict[str, dict[str, str]] = {}
    section: dict[str, str] = {}
    for line in decode(path.read_bytes(), encoding, notes).split("\n"):
        if title := re.fullmatch(r"\[(.+)\]", line.strip()):
            section = sections.setdefault(title[1].casefold(), {})
        elif "=" in line and not line.lstrip().startswith(";"):
            key, value = line.split("=", 1)
            section[key.strip().casefold()] = value.strip()
    return sections


def brainvision_files(
    path: Path, header: dict[str, dict[str, str]], notes: list[str]
) -> tuple[Path, Path | None]:
    """Return a header's data and marker files, also where the three were renamed."""
    common = header.get("common infos", {})

    def locate(key: str, *suffixes: str) -> Path | None:
        if not (stated := common.get(key, "").replace("$b", path.stem)):
            return sibling(path, *suffixes)
        named = path.parent / re.split(r"[\\/]", stated)[-1]
        # The header's own namesake comes first: after a renaming, the file that the header
        # names may be another recording's.
        found = sibling(path, named.suffix, *suffixes) or named
        if not found.is_file():
            raise InputError(f"its companion '{named.name}' is missing. Put it beside the header.")
        if found != named:
            notes.append(f"The header names '{named.name}'; '{found.name}' was read in its place.")
        return found

    data = locate("datafile", ".eeg", ".dat")
    if data is None:
        raise InputError("it names no data file. Check that it is a BrainVision header.")
    return data, locate("markerfile", ".vmrk")


def bids_sidecar(path: Path, kind: str) -> Path | None:
    """Return a BIDS recording's events or channels file, its own or an inherited one."""
    found = _nearest_sidecars(path, kind)
    if len(found) > 1:
        raise InputError(
            f"both {found[0]} and {found[1]} apply to it, where BIDS allows one in a folder. "
            "Remove one, or give the recording its own."
        )
    return found[0] if found else None


def bids_electrodes(path: Path) -> Path | None:
    """Return a BIDS recording's table of positions. Of several spaces, the head's own is taken."""

    def rank(table: Path) -> tuple[bool, bool]:
        is_of_head = re.search(r"(?i)space-(captrak|eeglab|ctf)", table.name)
        return coordinate_system(table) is None, not is_of_head and "space-" in table.name

    found = _inherited(path, "electrodes.tsv", any_space=True) if _is_bids(path) else []
    return min(found, key=rank, default=None)


def coordinate_system(electrodes: Path) -> Path | None:
    """Return the `coordsystem.json` that says how a table of positions is to be read."""
    if not electrodes.name.endswith("electrodes.tsv"):
        return None
    return next(iter(_inherited(electrodes, "coordsystem.json")), None)


def _is_bids(path: Path) -> bool:
    return path.name.startswith("sub-") and path.stem.endswith("_eeg")


def _nearest_sidecars(path: Path, kind: str) -> list[Path]:
    if not _is_bids(path):
        return []
    beside = path.with_name(f"{path.stem.removesuffix('eeg')}{kind}.tsv")
    if beside.is_file():
        return [beside]
    return _inherited(path, f"{kind}.tsv") if _folders_to_root(path) else []


def _inherited(path: Path, ending: str, any_space: bool = False) -> list[Path]:
    """Apply BIDS's inheritance principle.

    A file applies if it lies in or above the recording's folder and the recording has all its
    entities. The lowest wins; within a folder, the one with the most entities.
    """

    def entities(file: Path) -> set[str]:
        return {x for x in _entities(file) if not (any_space and x.startswith("space-"))}

    for folder in _folders_to_root(path) or [path.absolute().parent]:
        files = sorted([*folder.glob(f"*_{ending}"), *folder.glob(ending)])
        if fits := [file for file in files if entities(file) <= _entities(path)]:
            most = max(len(entities(file)) for file in fits)
            fits = [file for file in fits if len(entities(file)) == most]
            return fits if path.is_absolute() else [Path(os.path.relpath(fit)) for fit in fits]
    return []


def _folders_to_root(path: Path) -> list[Path]:
    """Return the folders from a file's own up to its data set's; none if it is in no data set."""
    folders = list(Path(os.path.normpath(path.absolute())).parents)
    roots = (k for k, f in enumerate(folders) if (f / "dataset_description.json").is_file())
    return folders[: next(roots, -1) + 1]


def _entities(path: Path) -> set[str]:
    return {re.sub(r"^run-0+(?=\d)", "run-", entity) for entity in path.stem.split("_")[:-1]}
