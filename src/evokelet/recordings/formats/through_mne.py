"""FIF and GDF, which MNE reads."""

import math
import struct
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import mne
import numpy as np

from evokelet.arrays import Floats
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Channel, Source, check_extent, truncated
from evokelet.recordings.text import clean, code_page

_ROLES: dict[str, Literal["eeg", "trigger"]] = {"eeg": "eeg", "stim": "trigger"}
_GDF_UNITS = {4256: "V", 4274: "mV", 4275: "µV", 4276: "nV"}
_GDF_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}


def open_source(path: Path, reading: Reading) -> Source:
    """Open a GDF file."""
    return _open_gdf(path, reading)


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
    """Make a hole of an annotation that MNE takes for bad, in all channels or in `only` some."""
    if label.casefold().startswith(("bad", "edge")):
        for holes in [source.channel_holes_s.setdefault(k, []) for k in only] or [source.holes_s]:
            holes.append((onset_s, onset_s + duration_s))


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
        # Some files hold positions in other units, or on a unit sphere.
        is_placed = kind == "eeg" and 0.03 < math.hypot(x, y, z) < 0.2
        channels.append(
            Channel(
                ch["ch_name"],
                "V" if ch["unit"] == fiff.FIFF_UNIT_V else "",
                float(info["sfreq"]),
                samples,
                _ROLES.get(kind, "other"),
                ch["ch_name"] in info["bads"],
                "average" if ch["ch_name"] in averaged else "",
                (x, y, z) if is_placed else None,
            )
        )
    return channels


def _open_gdf(path: Path, reading: Reading) -> Source:
    """MNE takes most spellings of a unit for volts, so its scaling is undone and the unit read."""
    notes: list[str] = []
    names = _gdf_labels_and_units(path, reading.encoding, notes)
    raw = mne.io.read_raw_gdf(path, stim_channel=None, verbose="error")
    source = from_raw(raw, 1 / raw._raw_extras[0]["units"])
    source.channels = [
        replace(channel, label=label, unit=unit, role=None)
        for channel, (label, unit) in zip(source.channels, names, strict=True)
    ]
    source.notes += notes
    return source


def _gdf_labels_and_units(
    path: Path, encoding: str | None, notes: list[str]
) -> list[tuple[str, str]]:
    with path.open("rb") as file:
        fixed = file.read(256)
        is_old = float(fixed[4:8]) < 1.9
        records, _, _, count = struct.unpack_from("<qIIH", fixed, 236)
        check_extent(count, 1)
        fields = file.read(256 * count)
    sizes, kinds = np.frombuffer(fields, "<i4", 2 * count, 216 * count).reshape(2, -1).tolist()
    record = sum(size * _GDF_BYTES[kind] for size, kind in zip(sizes, kinds, strict=True))
    if records > (held := (path.stat().st_size - 256 * (count + 1)) // record):
        raise truncated("records", records, held)
    width = 8 if is_old else 6
    labels = [fields[16 * k :][:16].split(b"\0")[0] for k in range(count)]
    units = [fields[96 * count + width * k :][:width].split(b"\0")[0] for k in range(count)]
    page = code_page(b"\n".join(labels + units), encoding, notes)
    codes = [0] * count if is_old else np.frombuffer(fields, "<u2", count, 102 * count).tolist()
    return [
        (
            clean(label.decode(page, "replace")),
            _GDF_UNITS.get(code) or clean(unit.decode(page, "replace")),
        )
        for label, unit, code in zip(labels, units, codes, strict=True)
    ]
