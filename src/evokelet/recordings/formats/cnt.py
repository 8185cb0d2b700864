"""The two formats that end in .cnt: Neuroscan's and ANT Neuro's. MNE decodes both."""

import os
import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryFile

import mne
import numpy as np

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.recordings.formats.through_mne import from_raw
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Source, check_extent, truncated

_HEADER_BYTES, _CHANNEL_BYTES = 900, 75
_RESTARTS = (0xB, 0xE)
"""Neuroscan's codes for a DC correction and for a recording that was stopped and resumed."""


def open_source(path: Path, reading: Reading) -> Source:
    """Open a .cnt file of either maker."""
    with path.open("rb") as file:
        head = file.read(_HEADER_BYTES)
    if head.startswith((b"RIFF", b"RF64")):
        return _ant(path, head)
    if len(head) < _HEADER_BYTES or not head.startswith(b"Version"):
        raise InputError("it is neither Neuroscan's .cnt nor ANT Neuro's. Export it again.")
    return _neuroscan(path, head)


def _neuroscan(path: Path, head: bytes) -> Source:
    (count,) = struct.unpack_from("<H", head, 370)
    (claimed,) = struct.unpack_from("<i", head, 864)
    (end,) = struct.unpack_from("<I", head, 886)
    check_extent(count, 1)
    start, size = _HEADER_BYTES + _CHANNEL_BYTES * count, path.stat().st_size
    if not start < end <= size - 9:
        raise truncated("bytes", end + 9, size)
    with path.open("rb") as file:
        file.seek(end)
        kind, length, _ = struct.unpack("<BII", file.read(9))
        if length > size - end - 9:
            raise truncated("bytes", end + 9 + length, size)
        table = file.read(length)
    width = next((w for w in (2, 4) if claimed * count * w == end - start), None)
    notes = []
    if width is None:
        width = _sample_bytes(path, start, end, count)
        notes.append(f"The header gives no sample size; the values show it to be {8 * width} bits.")
    raw = mne.io.read_raw_cnt(
        path, data_format=f"int{8 * width}", recompute_n_samples=size < 2e9, verbose="error"
    )
    source = from_raw(raw)
    # The header's coordinates are places on the screen.
    source.channels = [replace(c, position_m=None) for c in source.channels]
    source.notes += notes
    for at in range(0, len(table) - 7, 8 if kind == 1 else 19):
        flags, offset = struct.unpack_from("<Bi", table, at + 3)
        sample = offset if kind == 3 else (offset - start) // (count * width)
        if flags >> 4 in _RESTARTS and 0 < sample < raw.n_times:
            source.holes_s.append((sample / raw.info["sfreq"],) * 2)
    return source


def _sample_bytes(path: Path, start: int, end: int, count: int) -> int:
    """Tell 32-bit samples by their upper halves, which hardly move; 16-bit neighbours both do."""
    frames = (end - start) // (4 * count)
    glance = min(frames, 2000)
    offset = start + 4 * count * ((frames - glance) // 2)
    halves = np.fromfile(path, "<i2", 2 * count * glance, offset=offset).reshape(-1, count, 2)
    lower, upper = (np.abs(np.diff(halves.astype(int), axis=0)) > 1).sum(axis=(0, 1))
    return 4 if upper < 0.2 * lower else 2


def _ant(path: Path, head: bytes) -> Source:
    if not find_spec("antio"):
        raise InputError(
            "ANT Neuro's .cnt needs the package antio, which is under the LGPL and so is not "
            "installed with evokelet. Run: pip install 'evokelet[ant]'"
        )
    from antio import read_cnt
    from antio.parser import read_info

    (claimed,) = struct.unpack_from("<Q" if head.startswith(b"RF64") else "<I", head.ljust(12), 4)
    if claimed > path.stat().st_size:
        raise truncated("bytes", claimed, path.stat().st_size)
    raw = mne.io.read_raw_ant(path, impedance_annotation="BAD_impedance", verbose="error")
    source = from_raw(raw)
    read_unchecked = source.read

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        with _complaints_raised():
            return read_unchecked(positions, start, stop)

    source.read = read
    references = read_info(read_cnt(path))[2]
    source.channels = [
        replace(c, reference=reference)
        for c, reference in zip(source.channels, references, strict=True)
    ]
    source.holes_s += [(t, t) for label, t in source.events if label.startswith("Amplifier ")]
    return source


@contextmanager
def _complaints_raised() -> Iterator[None]:
    """ANT's C library tells of garbled samples only on standard error, and then returns them."""
    with TemporaryFile() as log:
        kept = os.dup(2)
        os.dup2(log.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)
        log.seek(0)
        if re.search(rb"checksum error|unknown compression", log.read()):
            raise InputError("its samples are garbled. Copy or export it again.")
