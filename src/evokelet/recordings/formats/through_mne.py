"""FIF, GDF and Nihon Kohden, which MNE reads as they are."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import mne
import numpy as np

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Channel, Source

_ROLES: dict[str, Literal["eeg", "trigger"]] = {"eeg": "eeg", "stim": "trigger"}


def open_source(path: Path, reading: Reading) -> Source:
    """Open a file with MNE's reader for its ending."""
    readers = {".gdf": mne.io.read_raw_gdf, ".eeg": mne.io.read_raw_nihon}
    with warnings.catch_warnings(record=True) as caught, mne.utils.catch_logging():
        warnings.simplefilter("always")
        raw = readers.get(path.suffix.lower(), mne.io.read_raw_fif)(path, verbose="warning")
    if any("Invalid tag" in str(warning.message) for warning in caught):
        raise InputError("it ends in the middle of its data. Copy or export it again.")
    sfreq_hz, samples = float(raw.info["sfreq"]), int(raw.n_times)

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        return np.asarray(raw.get_data(list(positions), start, stop, verbose="error"))

    read([0], samples - 1, samples)  # a file that is cut short fails here, and at once
    volts = mne.io.constants.FIFF.FIFF_UNIT_V
    source = Source(
        [
            Channel(
                ch["ch_name"],
                "V" if ch["unit"] == volts else "",
                sfreq_hz,
                samples,
                _ROLES.get(kind, "other"),
                ch["ch_name"] in raw.info["bads"],
            )
            for ch, kind in zip(raw.info["chs"], raw.get_channel_types(), strict=True)
        ],
        read,
        first_sample=int(raw.first_samp),
    )
    for note in raw.annotations:
        label, onset_s = str(note["description"]), float(note["onset"] - raw.first_time)
        source.events.append((label, onset_s))
        if label.casefold().startswith(("bad", "edge")):
            source.holes_s.append((onset_s, onset_s + float(note["duration"])))
    return source
