"""From a subject's files to one drift-free signal at one rate."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from evokelet.core.events.clock import Timing
from evokelet.core.events.table import events_of, of_one_kind
from evokelet.core.filters import Filters
from evokelet.core.quality import QualityCheck
from evokelet.core.signal import RunSpan, Signal
from evokelet.io.events.columns import of_markers
from evokelet.io.events.ready_made import with_zero_on_a_sample
from evokelet.io.recording import Recording
from evokelet.io.settings import Run
from evokelet.preprocess import filters, jumps
from evokelet.preprocess.loading import LoadedRun
from evokelet.signal.resampling import by_segment, scaled


def concatenate(
    files: Sequence[tuple[Run, LoadedRun]], wanted: Filters, marker_delay_ms: float
) -> tuple[Signal, list[tuple[str, QualityCheck]]]:
    """Filter the recordings in place and put them end to end. Also return checks, by file."""
    sfreq_hz = max(taken.recording.sfreq_hz for _, taken in files)
    runs: list[RunSpan] = []
    events, filtered, checks, origin = [], [], [], 0
    for run, taken in files:
        own_hz = taken.recording.sfreq_hz
        recording, jumped = taken.recording, list[QualityCheck]()
        if wanted.highpass_hz:
            recording, jumped = jumps.cut_out(recording)
        applied, found = filters.apply(recording, taken.form, wanted)
        if own_hz != sfreq_hz:
            text = f"Resampled to {sfreq_hz:g} Hz, the rate of this subject's fastest recording."
            found.append(QualityCheck("resampled", own_hz, "Hz", text))
        checks += [(run.file, check) for check in jumped + found]
        recording, shift = at_rate(recording, sfreq_hz), marker_delay_ms / 1000 * sfreq_hz
        breaks = [origin + round(at * sfreq_hz / own_hz) for at in taken.breaks]
        zeros = np.array(taken.zeros_s) * sfreq_hz
        recording = with_zero_on_a_sample(recording, zeros, [at - origin for at in breaks], shift)
        if taken.zero_doubt and not marker_delay_ms:
            checks.append((run.file, QualityCheck("between samples", None, "", taken.zero_doubt)))
        markers = {label: origin + at for label, at in recording.markers.items()}
        rows = of_markers(taken.recording.markers, taken.event_rows, own_hz)
        events.append(events_of(len(runs), markers, rows))
        runs.append(
            RunSpan(
                run.file,
                [(origin + start, origin + stop) for start, stop in recording.segments],
                list(run.conditions),
                Timing(breaks, taken.true_sfreq_hz / own_hz, origin),
                taken.form,
                taken.trials,
                run.visit,
                dict(run.levels),
            )
        )
        filtered.append((recording.data_uv, applied))
        origin += recording.data_uv.shape[1]
    first = files[0][1]
    checks += _mixed_references(files)
    is_filtered = all(applied.highpass_hz for _, applied in filtered)
    signal = Signal(
        filtered[0][0] if len(filtered) == 1 else np.hstack([data for data, _ in filtered]),
        sfreq_hz,
        list(first.recording.names),
        runs,
        of_one_kind(pd.concat(events, ignore_index=True)),
        wanted if is_filtered else replace(wanted, highpass_hz=None),
        first.positions_m,
        first.reference,
    )
    return signal, checks


def _mixed_references(files: Sequence[tuple[Run, LoadedRun]]) -> Iterator[tuple[str, QualityCheck]]:
    """Warn where files say that they were recorded against different electrodes."""
    stated = {run.file: taken.reference.split(" of ")[0] for run, taken in files if taken.reference}
    first = next(iter(stated.values()), "")
    for file, own in stated.items():
        if own.casefold() != first.casefold():
            text = (
                f"It is against {own}, and another of this subject's files against {first}, so "
                "their amplitudes do not compare. Set `reference` to one that both hold."
            )
            yield file, QualityCheck("reference", None, "", text)


def at_rate(recording: Recording, new_hz: float) -> Recording:
    """Return the recording at a higher rate, so that a subject's runs can be concatenated."""
    if recording.sfreq_hz == new_hz:
        return recording
    ratio = new_hz / recording.sfreq_hz
    return replace(
        recording,
        sfreq_hz=new_hz,
        data_uv=by_segment(recording.data_uv, recording.segments, recording.sfreq_hz, new_hz),
        markers={label: at * ratio for label, at in recording.markers.items()},
        segments=tuple(scaled(recording.segments, ratio)),
    )
