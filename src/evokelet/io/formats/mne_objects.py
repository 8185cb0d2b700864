"""MNE's `Raw`, `Epochs` and `Evoked` as sources, whether a FIF file held them or a caller does."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.io.events.columns import plain
from evokelet.io.formats.through_mne import add_annotation, channels_of, from_raw
from evokelet.io.source import EventRow, Reader, Source, array_reader


def from_continuous(raw: Any) -> Source:
    """Return a recording with its projectors applied. The `Raw` is left as it is."""
    pending = [p["desc"] for p in raw.info["projs"] if not p["active"] and _is_of_eeg(p, raw.info)]
    if not pending:
        return from_raw(raw)
    source = from_raw(raw.copy().apply_proj(verbose="error"))
    source.notes.append(f"Its projectors were applied, as MNE does: {', '.join(pending)}.")
    return source


def from_epochs(epochs: Any, first_s: float) -> Source:
    """Return epochs whose first sample is at `first_s`, with their metadata but no markers yet."""
    count, length = len(epochs.events), len(epochs.times)

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        first = start // length
        some = slice(first, -(-stop // length))
        data = np.hstack(epochs.get_data(list(positions), item=some, verbose="error"))
        return np.asarray(data[:, start - first * length : stop - first * length], float)

    source = _end_to_end(epochs.info, [epochs.times - epochs.tmin + first_s] * count, read)
    source.form = "epochs"
    if (metadata := epochs.metadata) is not None and metadata.size:
        rows = metadata.astype(object).where(metadata.notna(), None).to_numpy()
        names = list(map(str, metadata.columns))
        source.event_rows = [
            EventRow(zero_s, (), dict(zip(names, map(plain, row), strict=True)))
            for zero_s, row in zip(source.zeros_s, rows, strict=True)
        ]
    if epochs.annotations:
        marked = Source(source.channels, read)
        per_epoch = epochs.get_annotations_per_epoch(with_extras=False)
        whole = {str(n["description"]) for n in epochs.annotations if not n.get("ch_names")}
        for notes, zero_s in zip(per_epoch, source.zeros_s, strict=True):
            for onset_s, duration_s, label in (note for note in notes if note[2] in whole):
                start_s = max(onset_s, epochs.tmin)
                stop_s = min(onset_s + duration_s, epochs.tmax)
                add_annotation(marked, label, zero_s + start_s, stop_s - start_s)
        source.bad_spans_s += [(start, stop) for start, stop in marked.bad_spans_s if stop > start]
    return source


def from_averages(evokeds: Sequence[Any], labels: Sequence[str]) -> Source:
    """Return averages, each with one of the labels as the marker at its time 0."""
    read = array_reader(np.hstack([evoked.data for evoked in evokeds]))
    source = _end_to_end(evokeds[0].info, [evoked.times for evoked in evokeds], read)
    source.form, source.events = "averages", list(zip(labels, source.zeros_s, strict=True))
    source.trials = {label: int(e.nave) for label, e in zip(labels, evokeds, strict=True)}
    return source


def _is_of_eeg(projector: Any, info: Any) -> bool:
    kinds = dict(zip(info["ch_names"], info.get_channel_types(), strict=True))
    return any(kinds.get(name) == "eeg" for name in projector["data"]["col_names"])


def _end_to_end(info: Any, times_s: Sequence[Floats], read: Reader) -> Source:
    """Return the waveforms as one recording, with a gap between each two."""
    sfreq_hz = float(info["sfreq"])
    edges = np.cumsum([0, *map(len, times_s)]).tolist()
    zeros_s = []
    for edge, times in zip(edges, times_s, strict=False):
        before = -float(times[0]) * sfreq_hz
        if not -0.5 < round(before, 2) < len(times) - 0.5:
            raise InputError(
                f"its waveforms run from {times[0]:g} to {times[-1]:g} s, and so leave out the "
                "stimulus at 0 s. Export them with the stimulus inside."
            )
        # FIF stores the first time in single precision.
        zeros_s.append((edge + round(before, 2)) / sfreq_hz)
    source = Source(channels_of(info, edges[-1]), read, zeros_s=zeros_s)
    source.bad_spans_s = [(edge / sfreq_hz, edge / sfreq_hz) for edge in edges[1:-1]]
    return source
