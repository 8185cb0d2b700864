"""Recordings as MNE opens them, and the formats for which its readers serve as they are."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import mne
import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.io.events.spans import is_bad, mark_bad
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Channel, Source, check_extent

_ROLES: dict[str, Literal["eeg", "trigger"]] = {"eeg": "eeg", "csd": "eeg", "stim": "trigger"}
_UNITS = {"csd": "V/m²", "mag": "T", "grad": "T/m"}


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a file with whichever of MNE's readers its ending names."""
    try:
        source = from_raw(mne.io.read_raw(path, verbose="error"))
    except ImportError as error:
        raise InputError(f"MNE needs another package to read it: {error}") from None
    source.notes.append(
        f"evokelet has not been tested on {path.suffix} files. Check the amplitudes and markers."
    )
    return source


def from_raw(raw: Any, factors: Floats | float = 1.0) -> Source:
    """Wrap a recording that MNE has opened, with each channel times its factor."""
    samples = int(raw.n_times)
    gains = np.broadcast_to(factors, len(raw.ch_names))[:, None]

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        values = raw.get_data(list(positions), start, stop, verbose="error")
        return np.asarray(values * gains[list(positions)])

    check_extent(len(raw.ch_names), samples / raw.info["sfreq"])
    read([0], samples - 1, samples)  # a file that is cut short fails here, and at once
    source = Source(channels_of(raw.info, samples), read, first_sample=int(raw.first_samp))
    for note in raw.annotations:
        label, onset_s = str(note["description"]), float(note["onset"] - raw.first_time)
        only = [raw.ch_names.index(name) for name in note.get("ch_names", ())]
        source.events.append((label, onset_s))
        add_annotation(source, label, onset_s, float(note["duration"]), only)
    return source


def add_annotation(
    source: Source, label: str, onset_s: float, duration_s: float, only: Sequence[int] = ()
) -> None:
    """Mark the span of an annotation that MNE takes for bad, in all channels or in `only` some."""
    if not label.casefold().startswith(("bad", "edge")):
        return
    if duration_s or is_bad(label):
        mark_bad(source, onset_s, onset_s + duration_s, only)
    else:
        source.bad_spans_s.append((onset_s, onset_s))


def channels_of(info: Any, samples: int) -> list[Channel]:
    """Return the channels that MNE's measurement info describes."""
    fiff = mne.io.constants.FIFF
    averaged = {
        name
        for projector in info["projs"]
        if projector["active"] and projector["kind"] == fiff.FIFFV_PROJ_ITEM_EEG_AVREF
        for name in projector["data"]["col_names"]
        if name not in info["bads"]
    }
    channels = []
    for ch, kind in zip(info["chs"], info.get_channel_types(), strict=True):
        x, y, z = ch["loc"][:3].tolist()
        is_placed = kind == "eeg" and 0 < math.hypot(x, y, z) < math.inf
        channels.append(
            Channel(
                ch["ch_name"],
                "V" if ch["unit"] == fiff.FIFF_UNIT_V else _UNITS.get(kind, ""),
                float(info["sfreq"]),
                samples,
                _ROLES.get(kind, "other"),
                ch["ch_name"] in info["bads"],
                "average" if ch["ch_name"] in averaged else "",
                (x, y, z) if is_placed else None,
                kind == "eog",
            )
        )
    return channels
