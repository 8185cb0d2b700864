"""XDF, the format of the Lab Streaming Layer."""

from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from evokelet.errors import InputError
from evokelet.recordings.markers import code_label
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Channel, Source, array_reader, check_size
from evokelet.recordings.timestamps import timing


def open_source(path: Path, reading: Reading) -> Source:
    """Open the EEG stream, with the markers of every text or irregular stream."""
    check_size(path.stat().st_size)
    # pyxdf's own smoothing of the stamps would spread any gap under a second over the whole run.
    loaded, _ = pyxdf.load_xdf(str(path), dejitter_timestamps=False)
    streams = [stream for stream in loaded if len(stream["time_stamps"])]
    eeg = _choose([stream for stream in streams if _is_signal(stream)], reading.stream)
    data = np.asarray(eeg["time_series"]).T
    stated_hz = reading.sfreq_hz or float(_text(eeg["info"], "nominal_srate"))
    sfreq_hz, measured_hz, clock = timing(eeg["time_stamps"], stated_hz)
    described = _child(_child(eeg["info"], "desc"), "channels").get("channel", [])
    described = described if len(described) == len(data) else [{}] * len(data)
    channels = [
        Channel(_text(ch, "label") or f"Ch{k + 1}", _text(ch, "unit"), sfreq_hz, data.shape[1])
        for k, ch in enumerate(described)
    ]
    source = Source(channels, array_reader(data), measured_sfreq_hz=measured_hz)
    source.set_clock(clock)
    if "footer" not in eeg:
        source.notes.append("The EEG stream has no footer, so the recording may be cut short.")
    events = [
        (code_label(values[0]), stamp - clock.origin_s)
        for stream in streams
        if not _is_signal(stream)
        for values, stamp in zip(stream["time_series"], stream["time_stamps"], strict=True)
    ]
    source.events = clock.place(events, source.notes)
    return source


def _child(node: Any, key: str) -> Any:
    return ((node or {}).get(key) or [None])[0] or {}


def _text(node: Any, key: str) -> str:
    return str(_child(node, key) or "").strip()


def _is_signal(stream: Any) -> bool:
    info = stream["info"]
    return float(_text(info, "nominal_srate")) > 0 and _text(info, "channel_format") != "string"


def _choose(signals: list[Any], name: str | None) -> Any:
    if name:
        fits = [stream for stream in signals if _text(stream["info"], "name") == name]
    else:
        fits = [s for s in signals if _text(s["info"], "type").casefold() == "eeg"] or signals
    if len(fits) != 1:
        names = ", ".join(f"'{_text(stream['info'], 'name')}'" for stream in signals) or "none"
        raise InputError(f"its signal streams are: {names}. Name one with `reading.stream`.")
    return fits[0]
