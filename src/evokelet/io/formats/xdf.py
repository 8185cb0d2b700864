"""XDF, the format of the Lab Streaming Layer."""

import logging
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.core.events.markers import Event, code_label, keep_apart
from evokelet.io.events.triggers import digital_codes
from evokelet.io.formats.timestamps import timing, wandering
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Channel, Source, array_reader, check_size

_MARKERS = re.compile(r"mark|event|trig|stim|ttl", re.IGNORECASE)


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open the EEG stream, with the markers of every marker stream."""
    check_size(path.stat().st_size)
    notes: list[str] = []
    streams = _load(path, notes)
    eeg = _choose([stream for stream in streams if _is_signal(stream)], reading.stream)
    data = np.asarray(eeg["time_series"]).T
    nominal_hz = _nominal_hz(eeg)
    stamps_s = _stamps(eeg, notes)
    sfreq_hz, measured_hz, clock = timing(stamps_s, reading.sfreq_hz, nominal_hz)
    if sfreq_hz != nominal_hz and not reading.sfreq_hz:
        notes.append(
            f"The stream claims {nominal_hz:g} Hz, but its time stamps give {sfreq_hz:g} Hz, which "
            "is used. Samples that were lost one by one have this effect too."
        )
    channels = [
        Channel(label, _text(facts, "unit"), sfreq_hz, data.shape[1])
        for label, facts in _channels(eeg)
    ]
    for k, (_, facts) in enumerate(_channels(eeg)):
        if _text(facts, "type").upper().endswith("EOG"):
            channels[k] = replace(channels[k], role="other", is_eog=True)
    source = Source(channels, array_reader(data), measured_sfreq_hz=measured_hz, notes=notes)
    source.set_clock(clock)
    if "footer" not in eeg:
        notes.append("The EEG stream has no footer, so the recording may be cut short.")
    found: dict[str, list[Event]] = {}
    for stream in streams:
        name = _text(stream["info"], "name")
        if stream is not eeg and _holds_markers(stream):
            events = _markers(stream, _stamps(stream, notes) - clock.origin_s, reading, notes)
            found.setdefault(name, []).extend(clock.place(events, notes))
        elif not _is_signal(stream):
            notes.append(f"The stream '{name}' is not of the type Markers, and gives none.")
    source.events = [event for events in found.values() for event in events]
    if source.events:
        notes += wandering(stamps_s, clock, sfreq_hz)
    _name_shared(source, found)
    return source


def _load(path: Path, notes: list[str]) -> list[Any]:
    """Return the streams that hold samples. pyxdf skips what it cannot read, and only logs it."""

    def as_note(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            notes.append("Part of the file is garbled and was skipped. Copy it again if you can.")
        return False

    log = logging.getLogger("pyxdf.pyxdf")
    log.addFilter(as_note)
    try:
        # pyxdf's own smoothing of the stamps would spread a gap under a second over the whole run.
        loaded, _ = pyxdf.load_xdf(str(path), dejitter_timestamps=False)
    finally:
        log.removeFilter(as_note)
    return [stream for stream in loaded if len(stream["time_stamps"])]


def _stamps(stream: Any, notes: list[str]) -> Floats:
    """Return when each sample was taken: its stamp, less the lag that the stream declares."""
    declared = _child(_child(stream["info"], "desc"), "synchronization")
    if lag_s := float(_text(declared, "offset_mean") or 0):
        notes.append(
            f"The stream '{_text(stream['info'], 'name')}' declares a lag of {1000 * lag_s:g} ms, "
            "which was taken off. Leave it out of `marker_delay_ms`."
        )
    return np.asarray(stream["time_stamps"] - lag_s)


def _channels(stream: Any) -> list[tuple[str, Any]]:
    count = len(stream["time_series"][0])
    described = _child(_child(stream["info"], "desc"), "channels").get("channel", [])
    described = described if len(described) == count else [{}] * count
    return [(_text(facts, "label") or f"Ch{k + 1}", facts) for k, facts in enumerate(described)]


def _holds_markers(stream: Any) -> bool:
    """Tell markers from a mouse or an eye tracker, which are irregular streams too."""
    info, values = stream["info"], stream["time_series"]
    if _text(info, "channel_format") == "string" or _MARKERS.search(_text(info, "type")):
        return True
    return not _nominal_hz(stream) and values.shape[1] == 1 and not (values % 1).any()


def _markers(stream: Any, times: Floats, reading: ReaderOptions, notes: list[str]) -> list[Event]:
    """Return the markers of each channel. A stream at a steady rate is read as a trigger word."""
    name, columns = _text(stream["info"], "name"), {}
    is_steady = _nominal_hz(stream) > 0 and times.size > 1 and np.ptp(times) < 0.05 * times.size
    for k, (channel, _) in enumerate(_channels(stream)):
        values = [row[k] for row in stream["time_series"]]
        if is_steady and not isinstance(values[0], str):
            codes = digital_codes(np.nan_to_num(np.array(values, float)), reading.trigger_mask)
            said = codes.notes if codes else ["holds no codes, and gives no markers."]
            notes += [f"'{name}' {note}" for note in said]
            marks = [(at, code_label(f"{code:.10g}")) for at, code in codes.steps] if codes else []
        else:
            labels = [code_label(value) for value in values]
            if is_steady and labels[0] not in ("", "0"):
                notes.append(
                    f"'{name}' is already {labels[0]} at the first sample, which is no marker."
                )
            marks = [
                (at, label)
                for at, label in enumerate(labels)
                if not is_steady or (label != "0" and at and label != labels[at - 1])
            ]
        columns[channel] = [(label, float(times[at])) for at, label in marks if label]
    return [event for events in keep_apart(columns, notes) for event in events]


def _name_shared(source: Source, found: dict[str, list[Event]]) -> None:
    """Let a label that two streams send be asked for from one of them."""
    senders = Counter(label for events in found.values() for label in dict(events))
    source.aliases = [
        (f"{name}/{label}", time_s)
        for name, events in found.items()
        for label, time_s in events
        if senders[label] > 1
    ]
    if source.aliases:
        source.notes.append(
            "Several streams send the same markers, which are pooled. For those of one stream, "
            f"put its name first, as in `marker: {source.aliases[0][0]}`."
        )


def _child(node: Any, key: str) -> Any:
    return ((node or {}).get(key) or [None])[0] or {}


def _text(node: Any, key: str) -> str:
    return str(_child(node, key) or "").strip()


def _nominal_hz(stream: Any) -> float:
    return float(_text(stream["info"], "nominal_srate"))


def _is_signal(stream: Any) -> bool:
    return _nominal_hz(stream) > 0 and _text(stream["info"], "channel_format") != "string"


def _choose(signals: list[Any], name: str | None) -> Any:
    if name:
        fits = [stream for stream in signals if _text(stream["info"], "name") == name]
    else:
        fits = [s for s in signals if _text(s["info"], "type").casefold() == "eeg"]
        fits = fits or [stream for stream in signals if not _holds_markers(stream)]
    if len(fits) != 1:
        names = ", ".join(f"'{_text(stream['info'], 'name')}'" for stream in signals) or "none"
        raise InputError(f"its signal streams are: {names}. Name one with `reading.stream`.")
    return fits[0]
