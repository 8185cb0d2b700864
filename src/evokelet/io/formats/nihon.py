"""Nihon Kohden: an .EEG file, with channel names in .21E and markers in .LOG.

MNE decodes it, through links in a folder of their own, since it finds only companions with
upper-case endings and reads only UTF-8. It also types any label with a Z, such as OZ, as no EEG.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from shutil import copyfile
from tempfile import TemporaryDirectory

import mne
import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.core.spelling import clean
from evokelet.io.companions import sibling
from evokelet.io.formats.through_mne import from_raw
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Source
from evokelet.io.text import code_page, decode

_EXTENSION = slice(0x3EE, 0x3F2)
"""Where a newer file points to its real channels. MNE finds only the dummy in the old place."""

_TOO_NEW = (
    "it is in Nihon Kohden's newer format, EEG-1200A, which cannot be read. Export it as EDF+ from "
    "Nihon Kohden's software, or convert it with Brainstorm."
)


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open an .eeg file that has no BrainVision header."""
    with path.open("rb") as file:
        head = file.read(_EXTENSION.stop)
    if not head.startswith((b"EEG-", b"QI-", b"DAE-")):
        raise InputError(
            "it is no Nihon Kohden file. If it is BrainVision data, name its .vhdr header."
        )
    if head.startswith(b"EEG-1200A") and any(head[_EXTENSION]):
        raise InputError(_TOO_NEW)
    notes: list[str] = []
    with TemporaryDirectory() as folder:
        link = Path(folder, "linked.EEG")
        try:
            link.symlink_to(path.resolve())
        except OSError:  # Windows lets few users make links
            copyfile(path, link)
        if log := sibling(path, ".log"):
            copyfile(log, link.with_suffix(".LOG"))
        if names := sibling(path, ".21e"):
            lines = decode(names.read_bytes(), reading.encoding, notes).split("\n")
            kept = [line for line in lines if line.startswith("[") or line.count("=") == 1]
            link.with_suffix(".21E").write_text("\n".join(kept), encoding="utf-8")
        else:
            notes.append("There is no .21E file beside it, so the channels have default names.")
        raw = mne.io.read_raw_nihon(link, encoding="latin-1", verbose="error")
    if head.startswith(b"EEG-1200A") and len(raw.ch_names) == 1:
        raise InputError(_TOO_NEW)
    raw.filenames = [path]
    source = from_raw(raw, 1e6)
    source.channels = [
        replace(c, unit="µV", role="other" if c.label.startswith(("DC", "$")) else None)
        for c in source.channels
    ]
    texts = [label.encode("latin-1") for label, _ in source.events]
    page = code_page(b"\n".join(texts), reading.encoding, notes)
    source.events = [
        (clean(text.decode(page, "replace").replace("\0", " ")), time_s)
        for text, (_, time_s) in zip(texts, source.events, strict=True)
    ]
    times = [time_s for label, time_s in source.events if not label.endswith(" boundary")]
    if times and all(time_s == int(time_s) for time_s in times):
        notes.append("Its markers fall on whole seconds, and may be too coarse to time a stimulus.")
    source.notes += notes

    sfreq_hz, read_within = source.channels[0].sfreq_hz, source.read
    # MNE marks a join half a sample early, and misreads a request that runs across one.
    joins = [round(t * sfreq_hz + 0.5) for label, t in source.events if label == "EDGE boundary"]
    source.bad_spans_s = [(join / sfreq_hz, join / sfreq_hz) for join in joins]
    source.events = [event for event in source.events if not event[0].endswith(" boundary")]

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        edges = [start, *(join for join in joins if start < join < stop), stop]
        return np.hstack([read_within(positions, *span) for span in pairwise(edges)])

    source.read = read
    return source
