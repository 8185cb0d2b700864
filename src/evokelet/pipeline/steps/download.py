"""Fetch one run of PhysioNet's EEG Motor Movement/Imagery set, through MNE."""

import sys
from pathlib import Path

from evokelet.core.errors import InputError


def run(file: Path, url: str, folder: str) -> None:
    """MNE checks the file's SHA-256 before it names it, so a broken one never stays."""
    from mne.datasets import eegbci

    subject, run = map(int, file.stem.removeprefix("S").split("R"))
    try:
        eegbci.load_data(
            subject, run, path=folder, update_path=False, base_url=url, verbose="error"
        )
    except (OSError, ValueError) as error:
        if "SHA256" in str(error):
            raise InputError(
                f"{file.name} from {url} does not match its checksum and was discarded. Run "
                "the same command again; if it recurs, check `eegmmidb.url`."
            ) from None
        print(error)
        raise InputError(
            f"PhysioNet's eegmmidb could not be downloaded from {url} "
            f"({type(error).__name__}). Check the network and run the same command again. Or "
            "fetch the set elsewhere, and name the folder that holds S001 as "
            "`eegmmidb.local_copy` or in EVOKELET_DATA."
        ) from None
    size_mb = file.stat().st_size / 1e6
    print(f"Downloaded {file.name} ({size_mb:.1f} MB), checksum correct", file=sys.__stderr__)
