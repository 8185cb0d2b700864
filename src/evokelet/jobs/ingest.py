"""Read one subject's recordings, check them, and pool the channels in use."""

import hashlib
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from evokelet.arrays import Row
from evokelet.errors import InputError
from evokelet.parts import write_part
from evokelet.recordings import prepare
from evokelet.recordings.companions import companions
from evokelet.recordings.labels import find_channel
from evokelet.recordings.model import Recording
from evokelet.recordings.opening import open_recording, reading_file
from evokelet.recordings.quality import Finding, channel_findings, unit_doubt
from evokelet.recordings.read import load, markers_within
from evokelet.recordings.settings import Run
from evokelet.recordings.source import Source


def main(
    inputs: Any,
    outputs: Any,
    subject: str,
    runs: tuple[Run, ...],
    channels: tuple[str, ...],
    excluded_channels: tuple[str, ...],
    rename: dict[str, str],
    reference: tuple[str, ...],
    notch_hz: float | None,
    marker_delay_ms: float,
    is_simulated: bool,
) -> None:
    """Read each run. A run whose samples repeat an earlier one's is counted once."""
    kept: list[tuple[Run, Recording, str]] = []
    quality: list[Row] = []
    for run in runs:
        path, unit = Path(run.file), run.reading.unit
        with reading_file(path):
            source = open_recording(path, run.reading, Path(run.events) if run.events else None)
            used = [find_channel(name, source.labels, rename) for name in channels]
            new_zero = None
            if reference:
                others = prepare.reference_channels(source, reference, rename, excluded_channels)
                new_zero = prepare.reference_signal(source, others, used, unit)
            recording = replace(load(path, source, used, unit, rename), names=channels)
            doubt = unit_doubt(recording.data_uv, recording.sfreq_hz)
            if doubt and not unit and not is_simulated:
                raise InputError(doubt)
        findings = _file_findings(source, recording, used) + channel_findings(recording)
        fingerprint = hashlib.sha256(recording.data_uv.data).hexdigest()
        if twin := _twin(run, fingerprint, kept):
            text = f"The same recording as {twin.file}; it is counted once. Remove one row."
            findings = [Finding("duplicate", None, "", text)]
        else:
            if new_zero is not None:
                recording.data_uv[:] -= new_zero
            if notch_hz:
                prepare.remove_mains(recording, notch_hz)
            kept.append((run, _with_all_markers(recording, source, marker_delay_ms), fingerprint))
        quality += [{"subject": subject, "file": path.name, **asdict(f)} for f in findings]

    sfreq_hz = max(recording.sfreq_hz for _, recording, _ in kept)
    pooled = [prepare.at_rate(recording, sfreq_hz) for _, recording, _ in kept]
    for run, recording, _ in kept:
        if recording.sfreq_hz != sfreq_hz:
            text = f"Resampled to {sfreq_hz:g} Hz, the rate of this subject's fastest recording."
            finding = Finding("resampled", recording.sfreq_hz, "Hz", text)
            quality.append({"subject": subject, "file": Path(run.file).name, **asdict(finding)})
    rows, origin = [], 0
    for (run, _, fingerprint), recording in zip(kept, pooled, strict=True):
        rows.append(
            {
                "subject": subject,
                "file": run.file,
                "fingerprint": fingerprint,
                "conditions": run.conditions,
                "origin": origin,
                "segments": np.array(recording.segments, int).reshape(-1, 2) + origin,
                "markers": {
                    label: (at + origin).tolist() for label, at in recording.markers.items()
                },
            }
        )
        origin += recording.data_uv.shape[1]
    data = pooled[0].data_uv if len(pooled) == 1 else np.hstack([r.data_uv for r in pooled])
    tables = {
        "head": [{"sfreq_hz": sfreq_hz, "channels": channels}],
        "runs": rows,
        "findings": quality,
        "inputs": _hashes(subject, runs),
    }
    write_part(outputs.part, tables, {"data": data})


def _twin(run: Run, fingerprint: str, kept: list[tuple[Run, Recording, str]]) -> Run | None:
    for other, _, known in kept:
        overlap = set(run.conditions) <= set(other.conditions) or not other.conditions
        if known == fingerprint and overlap and run.events == other.events:
            return other
    return None


def _with_all_markers(recording: Recording, source: Source, delay_ms: float) -> Recording:
    sfreq_hz = recording.sfreq_hz
    aliases = markers_within(source.aliases, sfreq_hz, recording.data_uv.shape[1], [])
    shift = delay_ms / 1000 * sfreq_hz
    return replace(
        recording, markers={k: at + shift for k, at in (aliases | recording.markers).items()}
    )


def _file_findings(source: Source, recording: Recording, used: list[int]) -> list[Finding]:
    findings = [Finding("reading", None, "", note) for note in recording.notes]
    measured = source.measured_sfreq_hz or recording.sfreq_hz
    findings += [
        Finding("sampling rate", measured, "Hz").warning_if(
            abs(measured / recording.sfreq_hz - 1) > 0.001,
            f"The time stamps give {measured:.2f} Hz, and {recording.sfreq_hz:g} Hz is used.",
        ),
        Finding("gaps", max(len(recording.segments) - 1, 0), ""),
    ]
    for name, k in zip(recording.names, used, strict=True):
        if source.channels[k].bad:
            text = "The recording marks this channel as bad. Consider `exclude`."
            findings.append(Finding("marked bad", None, "", text, name))
    return findings


def _hashes(subject: str, runs: tuple[Run, ...]) -> list[Row]:
    files = [Path(run.file) for run in runs] + [Path(run.events) for run in runs if run.events]
    files += [file for run in runs for file in companions(Path(run.file))]
    rows = []
    for file in dict.fromkeys(files):
        with file.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        rows.append({"subject": subject, "path": str(file), "sha256": digest})
    return rows
