"""Choosing the reader for a file."""

from pathlib import Path

from evokelet.errors import InputError
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Source

ENDINGS = ".edf .bdf .vhdr .set .fif .gdf .eeg .xdf .csv .tsv .txt .mat .npy"


def check_present(path: Path) -> None:
    """Refuse a path that holds nothing to read."""
    if not path.is_file():
        raise InputError("there is no such file. Check the path.")
    if path.stat().st_size == 0:
        raise InputError("the file is empty. Copy or export it again.")


def open_format(path: Path, reading: Reading) -> Source:
    """Open a file with the reader that its ending names."""
    # Each reader brings its own library, so only the one that is needed is imported.
    match path.name.lower().removesuffix(".gz").rpartition(".")[2]:
        case "edf" | "bdf" | "rec":
            from evokelet.recordings.formats.edf import open_source
        case "vhdr":
            from evokelet.recordings.formats.brainvision import open_source
        case "set":
            from evokelet.recordings.formats.eeglab import open_source
        case "fif":
            from evokelet.recordings.formats.fif import open_source
        case "gdf":
            from evokelet.recordings.formats.through_mne import open_source
        case "eeg":
            from evokelet.recordings.formats.nihon import open_source
        case "xdf" | "xdfz":
            from evokelet.recordings.formats.xdf import open_source
        case "csv" | "tsv" | "txt" | "asc":
            from evokelet.recordings.formats.delimited import open_source
        case "mat" | "npy":
            from evokelet.recordings.formats.matrix import open_source
        case _:
            raise InputError(f"its ending is not that of a known format. Export one of: {ENDINGS}")
    return open_source(path, reading)
