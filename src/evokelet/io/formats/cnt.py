"""The two formats that end in .cnt: Neuroscan's, and ANT Neuro's, which antio decodes.

MNE's reader of ANT's is not used: it crashes on a file that has no details of its subject.
"""

import os
import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryFile
from typing import Literal

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.io.formats import neuroscan
from evokelet.io.formats.through_mne import add_annotation
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Channel, Source, check_extent, truncated


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a .cnt file of either maker."""
    with path.open("rb") as file:
        head = file.read(neuroscan.HEADER_BYTES)
    if head.startswith((b"RIFF", b"RF64")):
        return _ant(path, head)
    if len(head) < neuroscan.HEADER_BYTES or not head.startswith(b"Version"):
        raise InputError("it is neither Neuroscan's .cnt nor ANT Neuro's. Export it again.")
    return neuroscan.open_cnt(path, head)


def _ant(path: Path, head: bytes) -> Source:
    if not find_spec("antio"):
        raise InputError(
            "ANT Neuro's .cnt needs the package antio, which is under the LGPL and so is not "
            "installed with evokelet. Run: pip install 'evokelet[ant]'"
        )
    from antio import read_cnt
    from antio.parser import read_data, read_info, read_triggers

    (claimed,) = struct.unpack_from("<Q" if head.startswith(b"RF64") else "<I", head.ljust(12), 4)
    if claimed > path.stat().st_size:
        raise truncated("bytes", claimed, path.stat().st_size)
    with _complaints_raised():  # opening decodes the first second
        cnt = read_cnt(path)
    sfreq_hz, samples = float(cnt.get_sample_frequency()), int(cnt.get_sample_count())
    check_extent(cnt.get_channel_count(), samples / sfreq_hz)
    channels = [
        Channel(label, unit, sfreq_hz, samples, _role(label), reference=reference)
        for label, unit, reference, *_ in zip(*read_info(cnt), strict=True)
    ]

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        with _complaints_raised():
            return np.asarray(read_data(read_cnt(path), start, stop)[list(positions)], float)

    source = Source(channels, read)
    onsets, durations, labels, _, breaks = read_triggers(cnt)
    marks = [
        ("BAD_impedance" if label.casefold() == "impedance" else label, at, length)
        for label, at, length in zip(labels, onsets, durations, strict=True)
    ]
    lost = list(zip(breaks["start"], breaks["stop"], strict=False))
    marks += [("BAD_disconnection", start, max(stop - start, 0)) for start, stop in lost]
    for label, at, length in marks:
        source.events.append((label, at / sfreq_hz))
        add_annotation(source, label, at / sfreq_hz, length / sfreq_hz)
    source.bad_spans_s += [(at / sfreq_hz,) * 2 for at in (*breaks["start"], *breaks["stop"])]
    return source


def _role(label: str) -> Literal["eeg", "other"]:
    return "other" if re.fullmatch(r"BIP\d+", label) else "eeg"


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
