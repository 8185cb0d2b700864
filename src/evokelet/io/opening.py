"""Opening any recording: the reader for its format, its sidecars and its trigger channels."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from evokelet.core import labels
from evokelet.core.errors import InputError, about
from evokelet.io import bids
from evokelet.io.companions import bids_electrodes, bids_sidecar, main_file
from evokelet.io.events import lines, ready_made, repeats, sidecars, spans
from evokelet.io.formats.choice import check_present, open_format
from evokelet.io.formats.wide import folded
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Source, check_extent


@contextmanager
def reading_file(path: Path) -> Iterator[None]:
    """Turn whatever a format's library raises into a plain message that names the file."""
    # Garbled samples may overflow. They then count as empty, or the quality checks find them.
    with about(path), np.errstate(over="ignore", invalid="ignore"):
        try:
            yield
        except (InputError, ImportError):
            raise
        except MemoryError:
            raise InputError(
                "reading it takes more memory than there is. If the file is small it is garbled, "
                "so export it again; if not, use fewer channels or split it."
            ) from None
        except Exception as error:
            raise InputError(
                f"it cannot be read as a {path.suffix} recording ({type(error).__name__}: {error})."
                " Check that the file is whole and its ending right, or export it again."
            ) from error


def open_recording(path: Path, reading: ReaderOptions, events: Path | None = None) -> Source:
    """Open a recording with all its markers. Call it inside `reading_file`."""
    check_present(path)
    path = main_file(path)
    source = open_format(path, reading)
    if reading.columns:
        source = folded(source, reading.columns)
    for channel in source.channels[:1]:
        check_extent(len(source.channels), channel.samples / channel.sfreq_hz)
    if sidecar := bids_sidecar(path, "channels"):
        bids.use_channels(source, sidecar)
    if sidecar := bids_electrodes(path):
        bids.use_electrodes(source, sidecar)
    lines.assign_triggers(source, reading.marker_channel)
    sfreq_hz = main_rate(source)
    if reading.sfreq_hz and abs(reading.sfreq_hz / sfreq_hz - 1) > 1e-3:
        raise InputError(
            f"`sfreq_hz` is {reading.sfreq_hz:g}, but the file says {sfreq_hz:g} Hz. Remove the "
            "setting for this file."
        )
    spans.mark_joins(source)
    is_replaced = False
    if marker_file := events or bids_sidecar(path, "events"):
        own = source.events, source.aliases, source.event_rows
        sidecars.use_events(source, marker_file, sfreq_hz, reading.encoding)
        spans.mark_joins(source)
        is_replaced = bool(source.events or events)
        if not is_replaced:  # a BIDS sidecar with only its header
            source.events, source.aliases, source.event_rows = own
    if reading.marker_channel or not is_replaced:
        lines.add_channel_markers(source, reading, sfreq_hz)
    spans.drop_before_start(source)
    repeats.drop_overlaps(source, sfreq_hz)
    if not events:
        ready_made.drop_neighbours(source, sfreq_hz)
    repeats.join_bursts(source, reading.marker_gap_ms)
    return source


def main_rate(source: Source) -> float:
    """Return the rate of the scalp channels, or else of most channels; the higher on a tie."""
    scalp = [c for c in source.channels if labels.is_scalp(labels.channel_name(c.label)[:3])]
    fast = [c for c in source.channels if c.role != "trigger" and c.sfreq_hz >= 50]
    counts = Counter(channel.sfreq_hz for channel in scalp or fast or source.channels)
    return max(counts, key=lambda hz: (counts[hz], hz))
