"""EGI's simple binary (.raw) and its .mff folders, which MNE decodes."""

import struct
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
from defusedxml import ElementTree

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.recordings.formats.through_mne import from_raw
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Source, check_extent, truncated

_SAMPLE_BYTES = {2: 2, 4: 4, 6: 8}


def open_source(path: Path, reading: Reading) -> Source:
    """Open a continuous recording. Each event code is a marker."""
    source = _mff(path) if path.is_dir() else _simple_binary(path)
    # MNE gives the events as channels too, which would count them twice.
    source.channels = [
        replace(c, role="other") if c.role == "trigger" else c for c in source.channels
    ]
    return source


def _simple_binary(path: Path) -> Source:
    with path.open("rb") as file:
        head = file.read(36).ljust(36, b"\0")
    version, count, bits, extent, claimed, codes = struct.unpack(">i18xH2xHHIH", head)
    if version in (3, 5, 7):
        raise InputError("it is segmented. Export the continuous recording from Net Station.")
    if version not in _SAMPLE_BYTES:
        raise InputError("it is not EGI's simple binary. Check its ending, or export it again.")
    check_extent(count, claimed and 1)
    held = (path.stat().st_size - 36 - 4 * codes) // ((count + codes) * _SAMPLE_BYTES[version])
    if held < claimed:
        raise truncated("samples", claimed, max(held, 0))
    raw = mne.io.read_raw_egi(path, verbose="error")
    # Where the file holds the converter's steps, MNE scales them to µV and calls that volts.
    in_steps = bool(bits and extent) and raw.info["chs"][0]["cal"] == extent / 2.0**bits
    source = from_raw(raw, np.r_[[1e-6 if in_steps else 1.0] * count, [1.0] * codes])
    # MNE reports an event at every sample for which it lasts.
    on = {(label, round(time_s * raw.info["sfreq"])) for label, time_s in source.events}
    source.events = [
        (label, at / raw.info["sfreq"]) for label, at in sorted(on) if (label, at - 1) not in on
    ]
    source.holes_s += [(t, t) for label, t in source.events if label == "epoc" and t > 0]
    return source


def _mff(path: Path) -> Source:
    for name in ("info.xml", "signal1.bin"):
        if not (path / name).is_file():
            raise InputError(f"its {name} is missing. Copy the whole folder again.")
    for file in sorted(path.glob("Events*.xml")):
        try:  # MNE would go on without this file's markers
            ElementTree.parse(file)
        except ElementTree.ParseError:
            raise InputError(f"its '{file.name}' is cut short or garbled. Copy it again.") from None
    with redirect_stdout(None):  # mffpy prints
        raw = mne.io.read_raw_egi(path, verbose="error")
        source, sfreq_hz = from_raw(raw), raw.info["sfreq"]
    layout, read_filled = raw._raw_extras[0], source.read
    pauses = list(zip(layout["last_samps"][:-1], layout["first_samps"][1:], strict=True))
    source.holes_s = [(int(start) / sfreq_hz, int(stop) / sfreq_hz) for start, stop in pauses]
    source.holes_s += [(stop_s, stop_s) for _, stop_s in source.holes_s]
    source.events = [event for event in source.events if event[0] != "BAD_ACQ_SKIP"]

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        """MNE fills a pause with zeros, which would pass for a flat channel."""
        with redirect_stdout(None):
            data = read_filled(positions, start, stop)
        for first, last in pauses:
            data[:, max(first - start, 0) : max(last - start, 0)] = np.nan
        return data

    source.read = read
    return source
