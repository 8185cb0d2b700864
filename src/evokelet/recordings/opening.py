"""Opening any recording: the reader for its format, its sidecars and its trigger channels."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from evokelet.errors import InputError, about
from evokelet.recordings import labels, sidecars, triggers
from evokelet.recordings.companions import bids_sidecar, main_file
from evokelet.recordings.formats.choice import check_present, open_format
from evokelet.recordings.markers import code_label
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Source, check_extent

_JOIN = re.compile(r"((bad|edge)[ _])?boundary|new segment/?", re.IGNORECASE)


@contextmanager
def reading_file(path: Path) -> Iterator[None]:
    """Turn whatever a format's library raises into a plain message that names the file."""
    with about(path):
        try:
            yield
        except (InputError, MemoryError, ImportError):
            raise
        except Exception as error:
            raise InputError(
                f"it cannot be read as a {path.suffix} recording ({type(error).__name__}: {error})."
                " Check that the file is whole and its ending right, or export it again."
            ) from error


def open_recording(path: Path, reading: Reading, events: Path | None = None) -> Source:
    """Open a recording with all its markers. Call it inside `reading_file`."""
    check_present(path)
    path = main_file(path)
    source = open_format(path, reading)
    for channel in source.channels[:1]:
        check_extent(len(source.channels), channel.samples / channel.sfreq_hz)
    if sidecar := bids_sidecar(path, "channels"):
        sidecars.use_channels(source, sidecar)
    _assign_triggers(source, reading.marker_channel)
    sfreq_hz = main_rate(source)
    if reading.sfreq_hz and abs(reading.sfreq_hz / sfreq_hz - 1) > 1e-3:
        raise InputError(
            f"`sfreq_hz` is {reading.sfreq_hz:g}, but the file says {sfreq_hz:g} Hz. Remove the "
            "setting for this file."
        )
    _mark_joins(source)
    if marker_file := events or bids_sidecar(path, "events"):
        own = source.events
        sidecars.use_events(source, marker_file, sfreq_hz, reading.encoding)
        _mark_joins(source)
        if not source.events and not events:  # a BIDS sidecar with only its header
            source.events = own
        elif not reading.marker_channel:
            return source
    for k, channel in enumerate(source.channels):
        # A channel as slow as a sleep recorder's event button cannot time a flash.
        if channel.role == "trigger" and channel.sfreq_hz >= min(sfreq_hz, 20):
            _add_channel_markers(source, k, insist=bool(reading.marker_channel))
    return source


def main_rate(source: Source) -> float:
    """Return the rate of the scalp channels, or else of most channels; the higher on a tie."""
    scalp = [c for c in source.channels if labels.is_scalp(labels.channel_name(c.label)[:3])]
    fast = [c for c in source.channels if c.role != "trigger" and c.sfreq_hz >= 50]
    counts = Counter(channel.sfreq_hz for channel in scalp or fast or source.channels)
    return max(counts, key=lambda hz: (counts[hz], hz))


def _mark_joins(source: Source) -> None:
    """Keep the gaps of a recording that was exported to a format with no notion of them."""
    known = np.array([start for start, _ in source.holes_s] or [-1.0])
    sample_s = 1 / source.channels[0].sfreq_hz
    for label, time_s in source.events:
        if _JOIN.fullmatch(label) and np.abs(known - time_s).min() > sample_s:
            source.holes_s.append((time_s, time_s))


def _assign_triggers(source: Source, named: str | None) -> None:
    typed_other = [channel.role == "other" for channel in source.channels]
    chosen = {
        k
        for k, c in enumerate(source.channels)
        if c.role == "trigger"
        or labels.is_photic(c.label)
        or (labels.is_trigger(c.label) and not typed_other[k])
    }
    used = chosen
    if named:
        # A text file's column of words has become events already, and is not a channel.
        is_spent = source.events and not labels.fitting(named, source.labels, {})
        is_spent = is_spent and source.measured_sfreq_hz is not None
        used = set() if is_spent else {labels.find_channel(named, source.labels, {})}
    elif combined := {k for k in chosen if source.labels[k] in ("STI 014", "STI101")}:
        used = combined  # the other STI channels are its single bits
    for k in chosen | used:
        source.channels[k] = replace(source.channels[k], role="trigger" if k in used else "other")


def _add_channel_markers(source: Source, k: int, insist: bool) -> None:
    label, sfreq_hz = source.channels[k].label, source.channels[k].sfreq_hz
    x = np.nan_to_num(source.whole([k])[0])
    codes = triggers.digital_codes(triggers.status_bits(x) if label.casefold() == "status" else x)
    if (
        codes
        and labels.is_photic(label)
        and (np.unique(codes[1]).size > 1 or abs(np.median(x)) > 1e-6)
    ):
        codes = None
    if codes:
        times = (codes[0] / sfreq_hz).tolist()
        source.events += zip(
            (code_label(f"{value:.10g}") for value in codes[1]), times, strict=True
        )
        source.aliases += [(label, time_s) for time_s in times]
    elif (onsets := triggers.pulse_onsets(x, insist)) is not None:
        times = (onsets / sfreq_hz).tolist()
        source.events += [(label, time_s) for time_s in times]
    else:
        times = []
        source.notes.append(
            f"'{label}' holds neither codes nor clear pulses, and gives no markers."
        )
    if labels.is_photic(label):
        source.aliases += [("photic", time_s) for time_s in times]
