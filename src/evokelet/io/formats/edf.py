"""EDF, EDF+ and BDF.

edfio decodes the samples, a block of records at a time. This module adds what it lacks: text in
old code pages, sloppy headers, gaps between records, and the padding of the last record.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError
from evokelet.core.spelling import clean
from evokelet.io.events.spans import is_bad, mark_bad, named_channels, spans_of
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Channel, Clock, Source, check_extent, truncated
from evokelet.io.text import code_page

_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_LABEL, _UNIT, _RANGES, _SAMPLES = 0, 2, range(3, 7), 8
_TAL = re.compile(rb"([+-]\d+[.,]?\d*)(?:\x15([^\x14]*))?\x14([^\x00]*)")
_NEXT_TAL = rb"(?=[+-]\d+[.,]?\d*(?:\x15[^\x14]*)?\x14[^\x00])"
_UNCLOSED_STAMP = re.compile(rb"[+-]\d+[.,]?\d*\x14\x14" + _NEXT_TAL)
_Annotation = tuple[bytes, float, float]


@dataclass(frozen=True)
class _Header:
    fixed: bytes
    fields: list[list[bytes]]
    records: int
    record_s: float
    sizes: list[int]

    @property
    def is_bdf(self) -> bool:
        return self.fixed[0] == 0xFF

    @property
    def length(self) -> int:
        return 256 * (len(self.sizes) + 1)

    def is_text(self, k: int) -> bool:
        return self.fields[_LABEL][k][1:].lower() == b"df annotations"

    def repaired(self, records: int) -> bytes:
        """Return a strictly conforming header for some of the records."""
        fields = [[b""] * len(self.sizes) for _ in _FIELD_WIDTHS]
        for field in (*_RANGES, _SAMPLES):
            fields[field] = [cell.replace(b",", b".") for cell in self.fields[field]]
        for field in (*_RANGES[2:], _SAMPLES):
            fields[field] = [b"%d" % _number(cell) for cell in fields[field]]
        fixed = self.fixed[:8].ljust(184) + (b"%d" % self.length).ljust(52)
        fixed += b"%-8d%-8d%-4d" % (records, 1, len(self.sizes))
        pairs = zip(fields, _FIELD_WIDTHS, strict=True)
        return fixed + b"".join(cell.ljust(width) for cells, width in pairs for cell in cells)


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open an EDF or BDF file."""
    notes: list[str] = []
    header = _read_header(path, notes)
    signals = [k for k in range(len(header.sizes)) if not header.is_text(k)]
    check_extent(len(signals), header.records * header.record_s)
    starts, texts = _read_annotations(path, header)
    names = [header.fields[field][k] for k in signals for field in (_LABEL, _UNIT)]
    label_page = code_page(b"\n".join(names), reading.encoding, notes)
    text_page = code_page(b"\n".join(text for text, _, _ in texts), reading.encoding, notes)
    per_record = [int(_number(header.fields[_SAMPLES][k])) for k in signals]
    channels = [
        Channel(
            clean(header.fields[_LABEL][k].decode(label_page, "replace")),
            clean(header.fields[_UNIT][k].decode(label_page, "replace")),
            round(count / header.record_s, 9),
            count * header.records,
        )
        for k, count in zip(signals, per_record, strict=True)
    ]

    @lru_cache(maxsize=1)
    def block(first: int, last: int) -> Any:
        with path.open("rb") as file:
            file.seek(header.length + first * sum(header.sizes))
            raw = header.repaired(last - first) + file.read((last - first) * sum(header.sizes))
        return (edfio.read_bdf if header.is_bdf else edfio.read_edf)(raw).signals

    def values(signal: Any, label: str) -> Floats:
        if header.is_bdf and label.casefold() == "status":
            return np.asarray(signal.digital & 0xFFFF, float)  # higher bits are the amplifier's
        if signal.digital_min == signal.digital_max or signal.physical_min == signal.physical_max:
            raise InputError(f"'{label}' has no calibration range. Export the recording again.")
        return np.asarray(signal.data)

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        count = per_record[positions[0]]
        first = start // count
        decoded = block(first, math.ceil(stop / count))
        rows = [values(decoded[signals[k]], channels[k].label) for k in positions]
        return np.array(rows)[:, start - first * count : stop - first * count]

    source = Source(channels, read, notes=notes)
    clock = _clock(starts, header, max(channel.sfreq_hz for channel in channels))
    source.set_clock(clock)
    marks = [
        (text.decode(text_page, "replace").strip(), onset - clock.origin_s, duration)
        for text, onset, duration in texts
    ]
    source.events = clock.place([(label, onset) for label, onset, _ in marks], notes)
    for label, onset, duration in marks:
        if is_bad(label) and (span := clock.span(onset, onset + duration)):
            # MNE writes a span of one channel as `BAD_blink@@Fp1`.
            mark_bad(source, *span, named_channels(source, label.split("@@")[1:]))
    for k, channel in zip(signals, channels, strict=True):
        if header.is_bdf and channel.label.casefold() == "status":
            _use_status(source, _amplifier_bits(path, header, k), channel.sfreq_hz)
    last = block(header.records - 1, header.records)
    fastest = [k for k, count in zip(signals, per_record, strict=True) if count == max(per_record)]
    if padding := _padding([last[k] for k in fastest]):
        end_s = header.records * header.record_s
        source.bad_spans_s.append((end_s - padding * header.record_s / max(per_record), end_s))
    return source


def _number(field: bytes) -> float:
    try:
        return float(field.replace(b",", b".").strip(b" \0"))
    except ValueError:
        raise InputError(
            "its header is not that of an EDF or BDF file. Check the file's ending, or export "
            "the recording again."
        ) from None


def _read_header(path: Path, notes: list[str]) -> _Header:
    with path.open("rb") as file:
        fixed = file.read(256)
        count, claimed = int(_number(fixed[252:256])), int(_number(fixed[236:244]))
        check_extent(count, 1)
        if path.stat().st_size < 256 * (count + 1):
            raise truncated("bytes of header", 256 * (count + 1), path.stat().st_size)
        fields = [[file.read(width).strip(b" \0") for _ in range(count)] for width in _FIELD_WIDTHS]
    sizes = [int(_number(cell)) * (3 if fixed[0] == 0xFF else 2) for cell in fields[_SAMPLES]]
    check_extent(count, min(sizes))
    held = (path.stat().st_size - 256 * (count + 1)) // sum(sizes)
    if claimed > held:
        raise truncated("records", claimed, held)
    if claimed < held:
        notes.append(f"The header counts {claimed} records; all {held} in the file were read.")
    return _Header(fixed, fields, held, _number(fixed[244:252]), sizes)


def _amplifier_bits(path: Path, header: _Header, k: int) -> Ints:
    """Return the top byte of each sample of a BDF signal."""
    blocks = []
    with path.open("rb", buffering=0) as file:
        for record in range(header.records):
            file.seek(header.length + record * sum(header.sizes) + sum(header.sizes[:k]))
            blocks.append(file.read(header.sizes[k])[2::3])
    return np.frombuffer(b"".join(blocks), np.uint8)


def _use_status(source: Source, bits: Ints, sfreq_hz: float) -> None:
    """BioSemi raises bit 16 as it starts or resumes, and keeps bit 20 up while CMS is in range."""
    if np.ptp(bits & 0b10101110):  # speed and model cannot change, so these bits mean other things
        return
    source.bad_spans_s += [(at / sfreq_hz, at / sfreq_hz) for at, _ in spans_of(bits & 1 > 0) if at]
    if (astray := bits & 0x10 == 0).any() and astray.mean() < 0.5:
        source.bad_spans_s += [
            (start / sfreq_hz, stop / sfreq_hz) for start, stop in spans_of(astray)
        ]
        source.notes.append(
            f"CMS was out of range for {astray.sum() / sfreq_hz:.3g} s, which are not used."
        )


def _read_annotations(path: Path, header: _Header) -> tuple[list[float], list[_Annotation]]:
    """Return each record's start, and each annotation's text, onset and duration."""
    lanes = [k for k in range(len(header.sizes)) if header.is_text(k)]
    offsets = np.cumsum([header.length, *header.sizes])
    starts: list[float] = []
    texts: list[_Annotation] = []
    with path.open("rb", buffering=0) as file:
        for record in range(header.records if lanes else 0):
            starts.append(starts[-1] + header.record_s if starts else 0.0)
            for lane in lanes:
                file.seek(offsets[lane] + record * (offsets[-1] - header.length))
                content = file.read(header.sizes[lane])
                if _UNCLOSED_STAMP.match(content):  # Nihon Kohden leaves out the NUL after it
                    content = re.sub(rb"(?<=\x14)" + _NEXT_TAL, b"\0", content)
                for k, (onset, duration, body) in enumerate(_TAL.findall(content)):
                    if lane == lanes[0] and k == 0 and body.startswith(b"\x14"):
                        starts[-1] = _number(onset)
                    is_timed = re.fullmatch(rb"\d+[.,]?\d*", duration)
                    times = _number(onset), _number(duration) if is_timed else 0.0
                    texts += [(text, *times) for text in body.split(b"\x14") if text.strip()]
    return starts, texts


def _clock(starts: list[float], header: _Header, sfreq_hz: float) -> Clock:
    """Find gaps by the records' own times: vendors flag gapless files +D, and the reverse."""
    wall = np.array(starts) if any(starts) else np.arange(header.records) * header.record_s
    late = np.diff(wall) - header.record_s
    if (late < -header.record_s / 2).any():
        raise InputError("its records are not in time order. Export the recording again.")
    edges = np.r_[0, np.flatnonzero(late > max(0.75 / sfreq_hz, 1.1e-3)) + 1, wall.size]
    return Clock(
        np.column_stack([wall[edges[:-1]], wall[edges[1:] - 1] + header.record_s]) - wall[0],
        np.column_stack([edges[:-1], edges[1:]]) * header.record_s,
        float(wall[0]),
    )


def _padding(signals: list[Any]) -> int:
    """Count the samples at the end of the last record at which every channel stands still."""
    record = np.array([signal.digital for signal in signals])
    moves = np.flatnonzero(np.diff(record).any(axis=0))
    still = record.shape[1] - 1 - moves[-1] if moves.size else 0
    if still < max(3, 24 // len(record)):
        return 0
    # Filled with the last real sample, that sample is kept; filled with one constant, it is not.
    is_constant = np.unique(record[:, -1]).size == 1 or all(map(_ends_at_zero, signals))
    return int(still) - (not is_constant)


def _ends_at_zero(signal: Any) -> bool:
    span, steps = signal.physical_max - signal.physical_min, signal.digital_max - signal.digital_min
    value = (int(signal.digital[-1]) - signal.digital_min) * span + signal.physical_min * steps
    return bool(abs(value) <= abs(span))
