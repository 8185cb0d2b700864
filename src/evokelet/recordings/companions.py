"""The other files that belong to a recording, so that a change to any of them causes a rerun."""

import re
from contextlib import suppress
from pathlib import Path

from evokelet.errors import InputError
from evokelet.recordings.text import decode

_BESIDE = {".set": (".fdt",), ".eeg": (".21e", ".log", ".pnt")}


def sibling(path: Path, *suffixes: str) -> Path | None:
    """Return the file of the same name with one of these endings, in either case."""
    options = (path.with_suffix(s) for suffix in suffixes for s in (suffix, suffix.upper()))
    return next((option for option in options if option.is_file()), None)


def main_file(path: Path) -> Path:
    """Return the header of a recording that was named by its data or marker file."""
    headers = {".eeg": ".vhdr", ".dat": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}
    header = headers.get(path.suffix.lower())
    return (sibling(path, header) if header else None) or path


def companions(path: Path) -> list[Path]:
    """Return the files that are read along with a recording. Missing ones fail when it is read."""
    suffix = path.suffix.lower()
    found = [sibling(path, ending) for ending in _BESIDE.get(suffix, ())]
    if suffix == ".vhdr":
        with suppress(InputError):
            found += brainvision_files(path, read_sections(path, None, []), [])
    if suffix == ".fif":
        parts = (path.with_stem(f"{path.stem}-{k}") for k in range(1, 20))
        found += [part for part in parts if part.is_file()]
    found += [bids_sidecar(path, kind) for kind in ("events", "channels")]
    return [file for file in found if file]


def marker_file_beside(path: Path) -> Path | None:
    """Return a file that is named as this recording's markers, such as `x-eve.fif`."""
    stem = Path(path.name.removesuffix(".gz")).stem
    if bids_sidecar(path, "events"):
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
    if not (path.name.startswith("sub-") and path.stem.endswith("_eeg")):
        return None
    beside = path.with_name(f"{path.stem.removesuffix('eeg')}{kind}.tsv")
    if beside.is_file():
        return beside
    if not any((folder / "dataset_description.json").is_file() for folder in path.parents):
        return None
    from mne_bids import get_bids_path_from_fname

    found = get_bids_path_from_fname(path.absolute(), check=False).find_matching_sidecar(
        kind, ".tsv", on_error="ignore"
    )
    return Path(found) if found else None
