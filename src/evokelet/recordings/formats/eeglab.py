"""EEGLAB data sets: continuous or epoched, with the samples inside or in an .fdt file."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pymatreader import read_mat

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.recordings.companions import sibling
from evokelet.recordings.markers import code_label
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Channel, Source, array_reader, check_size, truncated


def open_source(path: Path, reading: Reading) -> Source:
    """Open a .set file. Epochs are joined end to end, with a gap between each two."""
    check_size(path.stat().st_size)
    stored = read_mat(str(path))
    eeg = stored.get("EEG", stored)
    count, length, trials = (int(eeg[key]) for key in ("nbchan", "pnts", "trials"))
    sfreq_hz, samples = float(eeg["srate"]), length * max(trials, 1)
    labels = _field(eeg.get("chanlocs"), "labels") or [f"Ch{k + 1}" for k in range(count)]
    channels = [Channel(str(label), "µV", sfreq_hz, samples) for label in labels[:count]]
    if isinstance(eeg["data"], str):
        source = Source(channels, _Fdt(path, eeg["data"], count, samples).read)
    else:
        data = np.asarray(eeg["data"])
        if data.size != count * samples:
            raise truncated("values", count * samples, data.size)
        source = Source(channels, array_reader(data.reshape(count, samples, order="F")))

    gaps = list(range(length, samples, length))
    kinds, latencies = _field(eeg.get("event"), "type"), _field(eeg.get("event"), "latency")
    for kind, latency in zip(kinds, latencies, strict=False):
        if np.size(latency) == 1 and np.isfinite(latency):
            source.events.append((code_label(kind), max(float(latency) - 1, 0) / sfreq_hz))
            if code_label(kind).casefold() in ("boundary", "-99"):
                gaps.append(math.ceil(latency - 1))
    source.holes_s = [(gap / sfreq_hz, gap / sfreq_hz) for gap in gaps]
    return source


def _field(struct: Any, name: str) -> list[Any]:
    """Return one field of a MATLAB struct array, which may have one element or none."""
    if isinstance(struct, list):
        return [item[name] for item in struct]
    values = struct.get(name, []) if isinstance(struct, dict) else []
    return list(values) if isinstance(values, list) or np.ndim(values) else [values]


class _Fdt:
    """Multiplexed single-precision samples."""

    def __init__(self, header: Path, named: str, count: int, samples: int) -> None:
        self.path, self.count = sibling(header, ".fdt") or header.with_name(Path(named).name), count
        if not self.path.is_file():
            raise InputError(f"its companion '{named}' is missing. Put it beside the .set file.")
        if (held := self.path.stat().st_size // (4 * count)) != samples:
            raise truncated("samples", samples, held)

    def read(self, positions: Sequence[int], start: int, stop: int) -> Floats:
        values = (stop - start) * self.count
        flat = np.fromfile(self.path, "<f4", values, offset=4 * start * self.count)
        return flat.reshape(-1, self.count).T[list(positions)].astype(float)
