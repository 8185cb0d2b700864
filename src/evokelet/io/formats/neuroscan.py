"""Neuroscan's continuous .cnt.

MNE's reader is not used. It fails on a rejected block that is never closed, takes every channel
with a label of five letters or more for bad, and times the events of a type 3 table too early.
"""

import struct
from pathlib import Path

import numpy as np

from evokelet.core.errors import InputError
from evokelet.core.spelling import clean
from evokelet.io.events.spans import mark_bad
from evokelet.io.source import Channel, Source, binary_reader, check_extent, truncated

HEADER_BYTES = 900
_CHANNEL = np.dtype(
    {
        "names": ["label", "bad", "baseline", "sensitivity", "calibration"],
        "formats": ["S10", "u1", "<i2", "<f4", "<f4"],
        "offsets": [0, 14, 47, 59, 71],
        "itemsize": 75,
    }
)
_DC_CORRECTION, _REJECT, _ACCEPT, _RESUMED = 0xB, 0xC, 0xD, 0xE
_Event = tuple[str, int, int]
"""A label, one of the flags above or 0, and the count of samples that had been written."""


def open_cnt(path: Path, head: bytes) -> Source:
    """Open a file, given its first `HEADER_BYTES`."""
    count, sfreq_hz = struct.unpack_from("<H4xH", head, 370)
    (claimed,) = struct.unpack_from("<i", head, 864)
    end, block_bytes = struct.unpack_from("<I4xi", head, 886)
    check_extent(count, sfreq_hz and 1)
    start, size = HEADER_BYTES + _CHANNEL.itemsize * count, path.stat().st_size
    if not start < end <= size - 9:
        raise truncated("bytes", end + 9, size)
    with path.open("rb") as file:
        file.seek(end)
        kind, length, _ = struct.unpack("<BII", file.read(9))
        if length > size - end - 9:
            raise truncated("bytes", end + 9 + length, size)
        table = file.read(length)
    if kind not in (1, 2, 3):
        raise InputError("its table of markers is garbled. Copy or export it again.")

    notes = []
    width = next((w for w in (2, 4) if claimed * count * w == end - start), None)
    if width is None:
        stop = min(end, start + 2 * count * claimed) if claimed >= 200 else end
        width = _sample_bytes(path, start, stop, count)
        notes.append(f"The header gives no sample size; the values show it to be {8 * width} bits.")
    block, held = max(block_bytes // width, 1), (end - start) // (count * width)
    events = _events(table, kind, start, count * width)
    samples = _sample_count(claimed, held - held % block, events, notes)
    check_extent(count, samples / sfreq_hz)

    facts = np.fromfile(path, _CHANNEL, count, offset=HEADER_BYTES)
    labels = [clean(label.split(b"\0")[0].decode("latin-1")) for label in facts["label"]]
    levels = facts["baseline"][:, None]
    gains = (facts["sensitivity"].astype(float) * facts["calibration"] / 204.8)[:, None]
    stored = binary_reader(path, f"<i{width}", count, block, start)
    source = Source(
        [
            Channel(label, "µV", float(sfreq_hz), samples, "eeg", bool(bad))
            for label, bad in zip(labels, facts["bad"], strict=True)
        ],
        lambda at, first, last: (stored(at, first, last) - levels[list(at)]) * gains[list(at)],
        notes=notes,
    )
    _add_events(source, events)
    return source


def _sample_bytes(path: Path, start: int, end: int, count: int) -> int:
    """Tell 32-bit samples by their upper halves, which hardly move; 16-bit neighbours both do."""
    frames = (end - start) // (4 * count)
    probed = min(frames, 2000)
    offset = start + 4 * count * ((frames - probed) // 2)
    halves = np.fromfile(path, "<i2", 2 * count * probed, offset=offset).reshape(-1, count, 2)
    lower, upper = (np.abs(np.diff(halves.astype(int), axis=0)) > 1).sum(axis=(0, 1))
    return 4 if upper < 0.2 * lower else 2


def _sample_count(claimed: int, held: int, events: list[_Event], notes: list[str]) -> int:
    """Believe the header's count: other bytes may lie between the samples and the event table."""
    if claimed <= 0:
        return held
    marked = [written for _, flag, written in events if not flag and written <= held]
    if claimed <= held and sum(written > claimed for written in marked) <= len(marked) / 2:
        return claimed
    why = "the file has room for fewer" if claimed > held else "most markers come later"
    notes.append(
        f"The header counts {claimed} samples, but {why}, so the {held} up to its table of markers "
        "were read. Check the end of the recording."
    )
    return held


def _events(table: bytes, kind: int, start: int, frame_bytes: int) -> list[_Event]:
    """Return the events, named as MNE names them."""
    events = []
    for at in range(0, len(table) - 7, 8 if kind == 1 else 19):
        code, key, flags, offset = struct.unpack_from("<HBBI", table, at)
        label = f"Keyboard Response {key}" if key else str(code)
        label = f"KeyPad Response {flags & 0xF}" if flags & 0xF else label
        events.append((label, flags >> 4, offset if kind == 3 else (offset - start) // frame_bytes))
    return events


def _add_events(source: Source, events: list[_Event]) -> None:
    sfreq_hz, samples = source.channels[0].sfreq_hz, source.channels[0].samples
    rejected_s = None
    for label, flag, written in sorted(events, key=lambda event: event[2]):
        time_s = max(written - 1, 0) / sfreq_hz
        if flag in (_DC_CORRECTION, _RESUMED) and 0 < written < samples:
            source.bad_spans_s.append((written / sfreq_hz,) * 2)
        elif flag == _REJECT and rejected_s is None:
            rejected_s = time_s
        elif flag == _ACCEPT and rejected_s is not None:
            mark_bad(source, rejected_s, time_s)
            rejected_s = None
        if flag == _REJECT:
            source.events.append((f"BAD_{label}", time_s))
        elif label != "0" or (flag != _ACCEPT and written <= samples):
            source.events.append((label, time_s))
    if rejected_s is not None and rejected_s < samples / sfreq_hz:
        mark_bad(source, rejected_s, samples / sfreq_hz)
        source.notes.append(
            f"A rejected block starts at {rejected_s:g} s and is never closed, so the rest of the "
            "recording is not used. If the rest is good, close the block in Neuroscan's software."
        )
