"""EGI's simple binary (.raw) and its .mff folders, which MNE decodes."""

import re
import struct
from collections import Counter
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np
from defusedxml import ElementTree

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.core.events.markers import Event
from evokelet.io.events.columns import from_text
from evokelet.io.formats.through_mne import from_raw
from evokelet.io.mne_internals import recorded_spans
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import EventRow, Source, check_extent, keyed, truncated
from evokelet.io.text import heading

_SAMPLE_BYTES = {2: 2, 4: 4, 6: 8}
_INPUT = re.compile(r"DIN\d|DI\d\d|D\d{3}")


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a recording. Each event code is a marker, and so is each category of segments."""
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
    for label in [label for label, t in source.events if not t and _INPUT.fullmatch(label)]:
        source.events.remove((label, 0))
        source.notes.append(f"'{label}' is already on at the first sample, which is no marker.")
    source.bad_spans_s += [(t, t) for label, t in source.events if label == "epoc" and t > 0]
    return source


def _mff(path: Path) -> Source:
    for name in ("info.xml", "signal1.bin"):
        if not (path / name).is_file():
            raise InputError(f"its {name} is missing. Copy the whole folder again.")
    for file in sorted([*path.glob("Events*.xml"), *path.glob("categories.xml")]):
        try:  # MNE would go on without this file's markers
            ElementTree.parse(file)
        except ElementTree.ParseError:
            raise InputError(f"its '{file.name}' is cut short or garbled. Copy it again.") from None
    with redirect_stdout(None):  # mffpy prints
        raw = mne.io.read_raw_egi(path, verbose="error")
        source, sfreq_hz = from_raw(raw), raw.info["sfreq"]
    (firsts, lasts), read_filled = recorded_spans(raw), source.read
    pauses = list(zip(lasts[:-1], firsts[1:], strict=True))
    source.bad_spans_s = [(int(start) / sfreq_hz, int(stop) / sfreq_hz) for start, stop in pauses]
    source.bad_spans_s += [(stop_s, stop_s) for _, stop_s in source.bad_spans_s]
    source.events = [event for event in source.events if event[0] != "BAD_ACQ_SKIP"]
    source.aliases, source.event_rows = _keys(raw.annotations), _columns(raw.annotations)
    if (path / "categories.xml").is_file():
        spans = zip(firsts / sfreq_hz, lasts / sfreq_hz, strict=True)
        _as_segments(source, ElementTree.parse(path / "categories.xml").getroot(), list(spans))

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        """MNE fills a pause with zeros, which would pass for a flat channel."""
        with redirect_stdout(None):
            data = read_filled(positions, start, stop)
        for first, last in pauses:
            data[:, max(first - start, 0) : max(last - start, 0)] = np.nan
        return data

    source.read = read
    return source


def _keys(annotations: Any) -> list[Event]:
    """Return another name for each key of each event, such as E-Prime's cell, and for its label."""
    found = []
    for note in annotations:
        extras = note.get("extras") or {}
        for key, value in extras.items():
            if key != "desc" and value not in (None, "", "None"):
                name = keyed(str(note["description"]), key.removeprefix("event_key_"), value)
                found.append((name, float(note["onset"])))
    return found


def _columns(annotations: Any) -> list[EventRow]:
    """Return each event's keys as columns, so that `cel#` is `cel`."""
    rows = [
        {
            heading(key.removeprefix("event_key_")): str(value)
            for key, value in (note.get("extras") or {}).items()
            if key.startswith("event_key_")
        }
        for note in annotations
    ]
    names = dict.fromkeys(name for row in rows for name in row if name)
    columns = {name: from_text([row.get(name, "") for row in rows], ("", "none")) for name in names}
    return [
        EventRow(float(n["onset"]), [n["description"]], {x: own[k] for x, own in columns.items()})
        for k, n in enumerate(annotations)
    ]


def _as_segments(source: Source, categories: Any, spans_s: list[tuple[float, float]]) -> None:
    """Make epochs or averages of a segmented file, each marked with its category at time 0."""
    segments = [
        (int(segment.findtext("{*}beginTime")), category.findtext("{*}name").strip(), segment)
        for category in categories.iterfind("{*}cat")
        for segment in category.iterfind("{*}segments/{*}seg")
    ]
    if not segments:
        return
    spans = dict(zip(sorted({begin for begin, _, _ in segments}), spans_s, strict=False))
    if len({begin for begin, _, _ in segments}) != len(spans_s):
        raise InputError(
            "its categories.xml does not list the segments that it holds. Export it again, or "
            "give the continuous recording."
        )
    counts, marks = Counter(name for _, name, _ in segments), []
    for k, (begin, name, segment) in enumerate(sorted(segments, key=lambda s: s[0])):
        start_s, stop_s = spans[begin]
        # As a share, since times are in µs or in ns, by the version.
        event, end = (int(segment.findtext(tag)) - begin for tag in ("{*}evtBegin", "{*}endTime"))
        if not 0 <= event < end:
            raise InputError("its segments leave out their stimulus. Export them with it inside.")
        keys = {
            key.findtext("{*}keyCode"): key.findtext("{*}data")
            for key in segment.iterfind("{*}keys/{*}key")
        }
        if "#seg" in keys or segment.findtext("{*}name") == "Average":
            name += f" #{k + 1}" * (counts[name] > 1)
            source.trials[name] = int(keys.get("#seg", 1))
        marks.append((name, start_s + event / end * (stop_s - start_s)))
        if segment.get("status") == "bad":
            source.bad_spans_s.append((start_s, stop_s))
    if bad := sum(segment.get("status") == "bad" for _, _, segment in segments):
        source.notes.append(f"{bad} segments are marked as bad and are not used.")
    source.form = "averages" if source.trials else "epochs"
    source.zeros_s = sorted({zero_s for _, zero_s in marks})
    if source.trials:  # the events of single trials mean nothing in an average
        sample_s = 1 / source.channels[0].sfreq_hz
        source.aliases = [
            (label, zero_s)
            for label, time_s in source.events + source.aliases
            for zero_s in source.zeros_s
            if abs(time_s - zero_s) < sample_s
        ]
        source.events = []
    source.events += marks
