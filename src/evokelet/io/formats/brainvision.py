"""BrainVision: a header, a marker file and a data file, binary or text.

MNE's reader is not used: it cannot follow renamed files, and takes a unit that it does not know
for volts.
"""

import io
from pathlib import Path

import numpy as np

from evokelet.core.errors import InputError
from evokelet.io.companions import brainvision_files, read_sections
from evokelet.io.events.spans import is_bad, mark_bad
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import (
    Channel,
    Reader,
    Source,
    array_reader,
    binary_reader,
    check_extent,
    check_size,
    truncated,
)
from evokelet.io.text import decode

_TYPES = {"INT_16": "<i2", "INT_32": "<i4", "IEEE_FLOAT_32": "<f4"}
_FRAMING = ("DataOffset", "ChannelOffset", "SegmentHeaderSize", "TrailerSize")
Sections = dict[str, dict[str, str]]


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a .vhdr file."""
    notes: list[str] = []
    header = read_sections(path, reading.encoding, notes)
    data_file, marker_file = brainvision_files(path, header, notes)
    common = header["common infos"]
    if common.get("datatype", "TIMEDOMAIN").upper() != "TIMEDOMAIN":
        raise InputError("it holds spectra, not signals. Export the raw EEG.")
    count = int(common["numberofchannels"])
    sfreq_hz = round(1e6 / float(common["samplinginterval"].replace(",", ".")), 6)
    check_extent(count, sfreq_hz)
    entries = [_cells(header["channel infos"][f"ch{k + 1}"]) for k in range(count)]
    sections = read_sections(marker_file, reading.encoding, notes) if marker_file else {}
    markers = [_cells(line) for line in sections.get("marker infos", {}).values()]
    if common.get("dataformat", "BINARY").upper() == "BINARY":
        dtype, held = _binary(data_file, header, count)
        samples = _sample_count(header, held, markers, notes)
        read = binary_reader(data_file, dtype, count, 1 if _is_multiplexed(header) else samples)
    else:
        held, read = _text(data_file, header, count)
        samples = _sample_count(header, held, markers, notes)
    resolutions = np.array([float(entry[2] or 1) for entry in entries])
    source = Source(
        [Channel(e[0], e[3] or "µV", sfreq_hz, samples, reference=e[1]) for e in entries],
        lambda at, start, stop: read(at, start, stop) * resolutions[list(at), None],
        notes=notes,
    )
    _add_markers(source, markers)
    if common.get("segmentationtype", "").upper() == "MARKERBASED":
        source.form = "epochs"
        source.zeros_s = [time_s for label, time_s in source.events if label.lower() == "time 0/"]
    if common.get("averaged", "").upper() == "YES":
        source.form = "averages"
        if trials := int(common.get("averagedsegments") or 0):
            source.trials = {label: trials for label, _ in source.events}
    return source


def _cells(line: str) -> list[str]:
    return [cell.replace(r"\1", ",").strip() for cell in line.split(",")] + [""] * 4


def _is_multiplexed(header: Sections) -> bool:
    return header["common infos"].get("dataorientation", "MULTIPLEXED").upper() == "MULTIPLEXED"


def _binary(data_file: Path, header: Sections, count: int) -> tuple[str, int]:
    """Return the samples' type, and how many a channel has room for."""
    binary, size = header["binary infos"], data_file.stat().st_size
    dtype = _TYPES.get(binary["binaryformat"].upper())
    if not dtype or binary.get("usebigendianorder", "NO").upper() == "YES":
        raise InputError(f"its binary format is not supported. Export it as {', '.join(_TYPES)}.")
    if framing := [key for key in _FRAMING if int(binary.get(key.casefold()) or 0)]:
        raise InputError(
            f"its header has a {framing[0]}, so the data file holds more than samples. Export it "
            "from BrainVision Analyzer as plain binary."
        )
    frame = count * np.dtype(dtype).itemsize
    samples, left_over = divmod(size, frame)
    if left_over or not samples:
        raise truncated("bytes or more", (samples + 1) * frame, size)
    return dtype, samples


def _sample_count(header: Sections, held: int, markers: list[list[str]], notes: list[str]) -> int:
    """Believe the header's count, unless markers show that the bytes after it are samples too."""
    claimed = int(header["common infos"].get("datapoints") or 0)
    if claimed > held:
        raise truncated("samples", claimed, held)
    if not 0 < claimed < held:
        return held
    text = f"The header counts {claimed} samples, and the data file has room for {held}."
    if any(claimed + 1 < int(marker[2]) <= held for marker in markers):
        notes.append(f"{text} Markers lie among the rest, so all were read.")
        return held
    risk = "" if _is_multiplexed(header) else ", or the channels will be mixed up"
    notes.append(
        f"{text} The rest were not read. If they are EEG, remove `DataPoints` from the "
        f"header{risk}."
    )
    return claimed


def _text(data_file: Path, header: Sections, count: int) -> tuple[int, Reader]:
    check_size(data_file.stat().st_size)
    layout = header.get("ascii infos", {})
    lines = decode(data_file.read_bytes(), None, []).split("\n")[int(layout.get("skiplines", 0)) :]
    skip = int(layout.get("skipcolumns", 0))
    lines = [line.strip() for line in lines if line.strip()]
    if skip and not _is_multiplexed(header) and len(lines) == count:
        # The column to skip is the channel's name, which may hold spaces of its own.
        names = (_cells(header["channel infos"][f"ch{k + 1}"])[0] for k in range(count))
        pairs = zip(lines, names, strict=True)
        lines = [f"_{line[len(name) :]}" if line.startswith(name) else line for line, name in pairs]
    body = "\n".join(line.split(None, skip)[-1] for line in lines)
    body = body.replace(",", "." if layout.get("decimalsymbol") == "," else " ")
    table = np.loadtxt(io.StringIO(body), ndmin=2)
    data = table.T if _is_multiplexed(header) else table
    if len(data) != count:
        raise truncated("channels", count, len(data))
    return data.shape[1], array_reader(data)


def _add_markers(source: Source, markers: list[list[str]]) -> None:
    sfreq_hz, samples = source.channels[0].sfreq_hz, source.channels[0].samples
    late = 0
    for kind, text, position, size, channel, *_ in markers:
        start, label = int(position) - 1, f"{kind}/{text}"
        if start > samples:
            late += 1
            continue
        source.events.append((label, max(start, 0) / sfreq_hz))
        if kind.casefold() == "new segment":
            source.bad_spans_s.append((start / sfreq_hz, start / sfreq_hz))
        elif kind.casefold() == "dc correction" or is_bad(label):
            only = [k for k in range(len(source.channels)) if channel == str(k + 1)]
            mark_bad(source, start / sfreq_hz, (start + int(size or 0)) / sfreq_hz, only)
    if late:
        source.notes.append(
            f"{late} markers lie past the end of the data, at {samples / sfreq_hz:g} s, and were "
            "left out. If the recording was longer, its data file is cut short: copy it again."
        )
