"""FIF and GDF, which MNE reads."""

import struct
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import mne
import numpy as np

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Channel, Source, check_extent, truncated
from evokelet.recordings.text import clean, code_page

_ROLES: dict[str, Literal["eeg", "trigger"]] = {"eeg": "eeg", "stim": "trigger"}
_GDF_UNITS = {4256: "V", 4274: "mV", 4275: "µV", 4276: "nV"}
_GDF_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}


def open_source(path: Path, reading: Reading) -> Source:
    """Open a FIF or GDF file."""
    if path.suffix.lower() == ".gdf":
        return _open_gdf(path, reading)
    with warnings.catch_warnings(record=True) as caught, mne.utils.catch_logging():
        warnings.simplefilter("always")
        raw = mne.io.read_raw_fif(path, verbose="warning")
    if any("Invalid tag" in str(warning.message) for warning in caught):
        raise InputError("it ends in the middle of its data. Copy or export it again.")
    return from_raw(raw)


def from_raw(raw: Any, factors: Floats | float = 1.0) -> Source:
    """Wrap a recording that MNE has opened, with each channel times its factor."""
    sfreq_hz, samples = float(raw.info["sfreq"]), int(raw.n_times)
    gains = np.broadcast_to(factors, len(raw.ch_names))[:, None]

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        values = raw.get_data(list(positions), start, stop, verbose="error")
        return np.asarray(values * gains[list(positions)])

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
