"""MATLAB's files, checked first: a garbled one of version 5 to 7 can crash SciPy's reader."""

import math
import mmap
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pymatreader import read_mat

from evokelet.core.errors import InputError
from evokelet.io.source import check_size

_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _SPARSE, _ARRAYS = 1, 2, 5, range(4, 16)
_Element = tuple[int, int, int]


def read_matlab(path: Path) -> dict[str, Any]:
    """Return the variables of a .mat or .set file."""
    check_size(path.stat().st_size)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if content[125:128] == b"\1IM":
            for kind, start, stop in _elements(content, 128, len(content)):
                if kind == _COMPRESSED:
                    _check_checksum(content, start, stop)
                else:
                    _check_matrix(content, start, stop)
    return dict(read_mat(str(path)))


def _require(is_sound: bool) -> None:
    if not is_sound:
        raise InputError("it is cut short or garbled. Copy or export it again.")


def _elements(content: mmap.mmap, at: int, end: int) -> Iterator[_Element]:
    """Yield the type of each element in a span, and where its bytes start and stop."""
    while at + 8 <= end:
        kind, size = struct.unpack_from("<II", content, at)
        if kind >> 16:  # up to four bytes share the tag
            kind, start, size, at = kind & 0xFFFF, at + 4, kind >> 16, at + 8
        else:
            start, at = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        _require(
            start + size <= min(at, end) and (kind in _PLAIN or kind in (_MATRIX, _COMPRESSED))
        )
        yield kind, start, start + size


def _check_checksum(content: mmap.mmap, start: int, stop: int) -> None:
    stream = zlib.decompressobj()
    for at in range(start, stop, 2**16):
        stream.decompress(content[at : min(at + 2**16, stop)])


def _check_matrix(content: mmap.mmap, start: int, stop: int) -> None:
    """Check that an array has the parts that its class and shape call for."""
    if start == stop:
        return
    parts = list(_elements(content, start, stop))
    _require(len(parts) >= 3 and parts[0][2] - parts[0][1] == 8)
    kind, flags = content[parts[0][1]], content[parts[0][1] + 1]
    inner = [part for part in parts if part[0] not in _PLAIN]
    if kind in _ARRAYS:
        count = (6 if kind == _SPARSE else 4) + bool(flags & 8)  # one more if it is complex
        _require(not inner and len(parts) == count and parts[1][2] - parts[1][1] >= 8)
    elif kind in (_CELL, _STRUCT):
        cells = math.prod(_integers(content, parts[1]))
        if kind == _STRUCT:
            _require(len(parts) >= 5)
            cells *= (parts[4][2] - parts[4][1]) // max(sum(_integers(content, parts[3])), 1)
        _require(len(inner) == cells)
    for _, first, last in inner:
        _check_matrix(content, first, last)


def _integers(content: mmap.mmap, part: _Element) -> tuple[int, ...]:
    return struct.unpack_from(f"<{(part[2] - part[1]) // 4}i", content, part[1])
