"""GDF 1 and 2, as BioSig writes them (Schlögl, GDF: a general dataformat for biosignals).

MNE's reader is not used: it refuses 24-bit samples and the third header, and misreads the
duration of a record from version 2.21 on.
"""

import math
import re
import struct
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.core.spelling import clean
from evokelet.io.events.spans import is_bad, mark_bad
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Channel, Source, check_extent, truncated
from evokelet.io.text import code_page

_UNITS = {4256: "V", 4274: "mV", 4275: "µV", 4276: "nV"}
_TYPES = {
    **dict(enumerate(("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"), start=1)),
    **{16: "f4", 17: "f8", 279: "i3", 535: "u3"},
}
_NEW_SEGMENT, _SPARSE_SAMPLE = 0x7FFE, 0x7FFF
_ARTEFACTS = {*range(0x101, 0x10B), 0x3FF}


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a .gdf file. Each channel keeps its rate."""
    size, notes = path.stat().st_size, list[str]()
    with path.open("rb") as file:
        fixed = file.read(256)
        if len(fixed) < 256 or not re.match(rb"GDF [0-3]\.\d\d", fixed):
            raise _garbled("it has no GDF header")
        version = float(fixed[4:8])
        is_old = version < 1.9
        (start,) = struct.unpack_from("<q" if is_old else "<H", fixed, 184)
        start *= 1 if is_old else 256
        records, above, below, count = struct.unpack_from("<qIIH", fixed, 236)
        check_extent(count, 1)
        if not 256 * (count + 1) <= start <= size:
            raise _garbled("its header is not whole")
        fields, third = file.read(256 * count), file.read(start - 256 * (count + 1))
    record_s = struct.unpack_from("<d", fixed, 244)[0] if version >= 2.21 else above / (below or 1)
    if not 1e-7 < record_s < 1e6:
        raise _garbled("its records have no duration")
    samples = _Samples(path, fields, count, start, is_old)
    held = (size - start) // samples.record_bytes
    if records > held:
        raise truncated("records", records, held)
    if is_open := records < 0:
        records = held
        notes.append("The recording was not closed, so it has no table of markers.")
    check_extent(count, records * record_s)

    width = 8 if is_old else 6
    labels = [fields[16 * k :][:16].split(b"\0")[0] for k in range(count)]
    units = [fields[96 * count + width * k :][:width].split(b"\0")[0] for k in range(count)]
    codes = [0] * count if is_old else np.frombuffer(fields, "<u2", count, 102 * count).tolist()
    described = [] if is_old else _descriptions(third)
    page = code_page(b"\n".join(labels + units + described), reading.encoding, notes)

    def text(raw: bytes) -> str:
        return clean(raw.decode(page, "replace"))

    channels = [
        Channel(
            text(labels[k]),
            _UNITS.get(codes[k]) or text(units[k]),
            round(samples.per_record[k] / record_s, 9),
            samples.per_record[k] * records,
        )
        for k in samples.stored
    ]
    source = Source(channels, samples.read, notes=notes)
    if not is_open:
        with path.open("rb") as file:
            file.seek(start + records * samples.record_bytes)
            _add_events(source, file.read(), version, list(map(text, described)), samples.stored)
    return source


def _garbled(cause: str) -> InputError:
    return InputError(f"{cause}. The file is cut short or garbled: copy or export it again.")


class _Samples:
    """Records that hold each channel's samples in turn, each channel in a type of its own."""

    def __init__(self, path: Path, fields: bytes, count: int, start: int, is_old: bool) -> None:
        self.path, self.start = path, start
        table = np.frombuffer(fields, "<u4", 2 * count, 216 * count).reshape(2, -1)
        self.per_record: list[int] = table[0].tolist()
        # A channel with no samples in the records has them among the events.
        self.stored = [k for k in range(count) if self.per_record[k]]
        self.types = [_TYPES.get(kind, "") for kind in table[1].tolist()]
        if not self.stored or not all(self.types[k] for k in self.stored):
            raise _garbled("its samples are of no known type")
        sizes = (n and n * int(t[1]) for n, t in zip(self.per_record, self.types, strict=True))
        self.offsets = [0, *accumulate(sizes)]
        self.record_bytes = self.offsets[-1]
        low, high = np.frombuffer(fields, "<f8", 2 * count, 104 * count).reshape(2, -1)
        digital = np.frombuffer(fields, "<i8" if is_old else "<f8", 2 * count, 120 * count)
        least, most = digital.astype(float).reshape(2, -1)
        with np.errstate(all="ignore"):
            self.gains = (high - low) / (most - least)
            self.levels = low - self.gains * least

    def read(self, positions: Sequence[int], start: int, stop: int) -> Floats:
        chosen = [self.stored[position] for position in positions]
        each = self.per_record[chosen[0]]
        first, last = start // each, -(-stop // each)
        offset = self.start + first * self.record_bytes
        records = np.fromfile(
            self.path, np.uint8, (last - first) * self.record_bytes, offset=offset
        )
        records = records.reshape(last - first, self.record_bytes)
        data = np.empty((len(chosen), stop - start))
        for row, k in zip(data, chosen, strict=True):
            if not (np.isfinite(self.levels[k]) and abs(self.gains[k]) < 1e12):
                raise _garbled(f"channel {k + 1} has no range of values")
            stored = np.ascontiguousarray(records[:, self.offsets[k] : self.offsets[k + 1]])
            kind, width = self.types[k][0], self.types[k][1]
            if width == "3":
                padded = np.pad(stored.reshape(-1, 3), ((0, 0), (1, 0)))
                values = padded.view(f"<{kind}4").ravel() >> 8
            else:
                values = stored.view(f"<{kind}{width}").ravel()
            row[:] = values[start - first * each : stop - first * each]
            row[:] = row * self.gains[k] + self.levels[k]
        return data


def _descriptions(third: bytes) -> list[bytes]:
    """Return the names of the event codes 1, 2, … from the third header's first tag."""
    at = 0
    while at + 4 <= len(third) and third[at]:
        length = int.from_bytes(third[at + 1 : at + 4], "little")
        if third[at] == 1:
            return third[at + 5 : at + 4 + length].split(b"\0\0")[0].split(b"\0")
        at += 4 + length
    return []


def _add_events(
    source: Source, table: bytes, version: float, names: list[str], stored: list[int]
) -> None:
    if not table:
        return
    if len(table) < 8 or table[0] not in (0, 1, 3, 5, 7):
        raise _garbled("its table of markers cannot be read")
    short = int.from_bytes(table[1:4], "little")
    rate_hz: float
    if version < 1.94:
        rate_hz, count = short, struct.unpack_from("<I", table, 4)[0]
    else:
        rate_hz, count = struct.unpack_from("<f", table, 4)[0], short
    has_spans = bool(table[0] & 2)
    if count > (held := (len(table) - 8) // (12 if has_spans else 6)):
        raise truncated("markers", count, held)
    if not 0 < rate_hz < math.inf:
        rate_hz = max(channel.sfreq_hz for channel in source.channels)

    def column(kind: str, bytes_before: int) -> list[int]:
        if bytes_before >= 6 and not has_spans:
            return [0] * count
        return list(np.frombuffer(table, kind, count, 8 + bytes_before * count).tolist())

    columns = column("<u4", 0), column("<u2", 4), column("<u2", 6), column("<u4", 8)
    for position, code, channel, length in zip(*columns, strict=True):
        time_s = (position - 1) / rate_hz
        if code == _NEW_SEGMENT:
            source.bad_spans_s += [(time_s, time_s)] * (time_s > 0)
        elif code != _SPARSE_SAMPLE:
            label = (names[code - 1] if 0 < code <= len(names) else "") or str(code)
            source.events.append((label, time_s))
            source.aliases += [(str(code), time_s)] * (label != str(code))
            if (length and code in _ARTEFACTS) or is_bad(label):
                only = [stored.index(channel - 1)] if channel - 1 in stored else []
                mark_bad(source, time_s, time_s + length / rate_hz, only)
