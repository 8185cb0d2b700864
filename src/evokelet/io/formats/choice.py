"""Choosing the reader for a file."""

from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.io.companions import is_recording_folder, sibling
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Source

_LEFT_TO_MNE = ".ahdr .con .data .ds .lay .mefd .nedf .ns3 .nxe .sqd"
ENDINGS = (
    ".edf .bdf .rec .vhdr .set .fif .gdf .cnt .cdt .dat .raw .mff .eeg .xdf .xdfz .csv .tsv .txt "
    f".asc .mat .npy {_LEFT_TO_MNE}"
)


def check_present(path: Path) -> None:
    """Refuse a path that holds nothing to read."""
    if is_recording_folder(path):
        return
    if path.is_dir():
        raise InputError("it is a folder. Name a recording in it.")
    if not path.is_file():
        raise InputError("there is no such file. Check the path.")
    if path.stat().st_size == 0:
        raise InputError("the file is empty. Copy or export it again.")


def open_format(path: Path, reading: ReaderOptions) -> Source:
    """Open a file with the reader that its ending names."""
    # Each reader brings its own library, so only the one that is needed is imported.
    match path.name.lower().removesuffix(".gz").rpartition(".")[2]:
        case "edf" | "bdf" | "rec":
            from evokelet.io.formats.edf import open_source
        case "vhdr":
            from evokelet.io.formats.brainvision import open_source
        case "set":
            from evokelet.io.formats.eeglab import open_source
        case "fif":
            from evokelet.io.formats.fif import open_source
        case "gdf":
            from evokelet.io.formats.gdf import open_source
        case "cnt":
            from evokelet.io.formats.cnt import open_source
        case "raw" | "mff":
            from evokelet.io.formats.egi import open_source
        case "cdt":
            from evokelet.io.formats.curry import open_source
        case "dat" if sibling(path, ".dap"):
            from evokelet.io.formats.curry import open_source
        case "dat" if not _is_bci2000(path):
            raise InputError(
                "its header is missing. Put the .vhdr, .set, .dap or .lay file beside it. If it is "
                "a table of text, give it the ending .txt."
            )
        case ending if f".{ending}" in (".dat", *_LEFT_TO_MNE.split()):
            from evokelet.io.formats.through_mne import open_source
        case "eeg":
            from evokelet.io.formats.nihon import open_source
        case "xdf" | "xdfz":
            from evokelet.io.formats.xdf import open_source
        case "csv" | "tsv" | "txt" | "asc":
            from evokelet.io.formats.delimited import open_source
        case "mat" | "npy":
            from evokelet.io.formats.matrix import open_source
        case _:
            raise InputError(f"its ending is not that of a known format. Export one of: {ENDINGS}")
    return open_source(path, reading)


def _is_bci2000(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(9).startswith((b"BCI2000V", b"HeaderLen"))
