"""EEGLAB data sets: continuous or epoched, with the samples inside or in a file beside."""

import math
import re
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from evokelet.core.arrays import Row
from evokelet.core.errors import InputError
from evokelet.core.events.markers import TIME_ZERO, code_label
from evokelet.io.companions import sibling
from evokelet.io.events.columns import plain
from evokelet.io.events.spans import is_bad, mark_bad
from evokelet.io.formats.matlab import read_matlab
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import (
    Channel,
    EventRow,
    Reader,
    Source,
    array_reader,
    binary_reader,
    check_extent,
    truncated,
)

_FLAGS = re.compile(r"(ica)?rej(manual|thresh|const|jp|kurt|freq|global)")
_OWN_FIELDS = ("type", "latency", "duration", "urevent")
_BIN = re.compile(r"bin_\d+")


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a .set file. Epochs are joined end to end, with a gap between each two."""
    stored = read_matlab(path)
    eeg = stored.get("EEG", stored)
    count, length, trials = (int(eeg[key]) for key in ("nbchan", "pnts", "trials"))
    sfreq_hz, samples = float(eeg["srate"]), length * max(trials, 1)
    check_extent(count, samples / sfreq_hz)
    labels = _field(eeg.get("chanlocs"), "labels") or [f"Ch{k + 1}" for k in range(count)]
    if len(labels) < count:
        raise truncated("channels", count, len(labels))
    channels = [Channel(str(label), "µV", sfreq_hz, samples) for label in labels[:count]]
    for k, kind in enumerate(_field(eeg.get("chanlocs"), "type")[:count]):
        if isinstance(kind, str) and kind.strip().upper().endswith("EOG"):
            channels[k] = replace(channels[k], role="other", is_eog=True)
    if isinstance(eeg["data"], str):
        source = Source(channels, _beside(path, eeg["data"], count, samples))
    else:
        data = np.asarray(eeg["data"])
        if data.size != count * samples:
            raise truncated("values", count * samples, data.size)
        source = Source(channels, array_reader(data.reshape(count, samples, order="F")))

    source.bad_spans_s = [(at / sfreq_hz, at / sfreq_hz) for at in range(length, samples, length)]
    _add_events(source, eeg.get("event"), sfreq_hz)
    has_baseline = _is_number(eeg.get("xmin")) and eeg["xmin"] < 0
    if trials > 1 or (has_baseline and not source.events and length <= 10 * sfreq_hz):
        _as_epochs(source, eeg, max(trials, 1), length / sfreq_hz)
    return source


def _add_events(source: Source, events: Any, sfreq_hz: float) -> None:
    fields = [_field(events, name) for name in ("type", "latency", "duration")]
    fields.append(_columns(events))
    for kind, latency, duration, row in zip_longest(*fields):
        if kind is None or not _is_number(latency):
            continue
        label, start = code_label(kind), max(float(latency) - 1, 0)
        source.events.append((label, start / sfreq_hz))
        if row:
            bins = [f"B{name[4:]}" for name in row if _BIN.fullmatch(name) and row[name] is True]
            source.aliases += [(name, start / sfreq_hz) for name in bins if name != label]
            source.event_rows.append(EventRow(start / sfreq_hz, [label, *bins], row))
        if label.casefold() in ("boundary", "-99"):
            source.bad_spans_s.append((math.ceil(start) / sfreq_hz,) * 2)
        elif is_bad(label):
            stop = start + (float(duration) if _is_number(duration) else 0)
            mark_bad(source, start / sfreq_hz, stop / sfreq_hz)


def _columns(events: Any) -> list[Row]:
    """Return the events' other fields. ERPLAB's `bini` becomes a truth value for each bin."""
    first = events[0] if isinstance(events, list) and events else events
    count, columns = len(_field(events, "type")), dict[str, list[Any]]()
    for name in first if isinstance(first, dict) else ():
        cells = [first[name]] if count == 1 else _field(events, name)
        if name in _OWN_FIELDS or len(cells) != count:
            continue
        if name == "bini":
            bins = [{int(x) for x in np.ravel(cell) if _is_number(x) and x > 0} for cell in cells]
            columns |= {f"bin_{k}": [k in own for own in bins] for k in sorted(set().union(*bins))}
        else:
            columns[name] = [_cell(cell) for cell in cells]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _cell(value: Any) -> object:
    """Return a field's value, if it is one number or text. MATLAB's whole numbers are floats."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if _is_number(value):
        return int(value) if value == int(value) else plain(value)
    return (value.strip() or None) if isinstance(value, str) else None


def _as_epochs(source: Source, eeg: Any, trials: int, length_s: float) -> None:
    """Leave out the epochs that are flagged for rejection, and mark time 0 if nothing does."""
    source.form = "epochs"
    if _is_number(eeg.get("xmin")) and 0 <= -eeg["xmin"] < length_s:
        source.zeros_s = [k * length_s - float(eeg["xmin"]) for k in range(trials)]
        if not source.events:
            source.events = [(TIME_ZERO, zero_s) for zero_s in source.zeros_s]
    marks = eeg["reject"] if isinstance(eeg.get("reject"), dict) else {}
    flags = [x for name, x in marks.items() if _FLAGS.fullmatch(name) and np.size(x) == trials]
    flagged = np.flatnonzero(np.any(flags, axis=0)).tolist()
    source.bad_spans_s += [(k * length_s, (k + 1) * length_s) for k in flagged]
    if flagged:
        source.notes.append(f"{len(flagged)} epochs are flagged for rejection and are not used.")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number) and bool(np.isfinite(value))


def _field(struct: Any, name: str) -> list[Any]:
    """Return one field of a MATLAB struct array, which may have one element or none."""
    if isinstance(struct, list):
        return [item[name] for item in struct if name in item]
    values = struct.get(name, []) if isinstance(struct, dict) else []
    return list(values) if isinstance(values, list) or np.ndim(values) else [values]


def _beside(header: Path, named: str, count: int, samples: int) -> Reader:
    """Single-precision samples: multiplexed in an .fdt file, channel after channel in a .dat."""
    name = re.split(r"[\\/]", named)[-1]
    ending = ".dat" if name.lower().endswith(".dat") else ".fdt"
    path = sibling(header, ending) or header.with_name(name)
    if not path.is_file():
        raise InputError(f"its companion '{named}' is missing. Put it beside the .set file.")
    if (held := path.stat().st_size // (4 * count)) != samples:
        raise truncated("samples", samples, held)
    return binary_reader(path, "<f4", count, 1 if ending == ".fdt" else samples)
