"""Read one subject's recordings, check them, and pool the channels in use."""

import hashlib
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from evokelet.arrays import Row
from evokelet.parts import write_part
from evokelet.recordings import prepare
from evokelet.recordings.intake import input_files, take_in
from evokelet.recordings.model import Recording
from evokelet.recordings.quality import Finding
from evokelet.recordings.settings import Derivation, Run


def main(
    inputs: Any,
    outputs: Any,
    subject: str,
    runs: tuple[Run, ...],
    derivation: Derivation,
    notch_hz: float | None,
    marker_delay_ms: float,
    is_simulated: bool,
) -> None:
    """Read each run. A run whose samples repeat an earlier one's is counted once."""
    kept: list[tuple[Run, Recording, str]] = []
    quality: list[Row] = []
    for run in runs:
        taken = take_in(run, derivation, check_units=not is_simulated)
        recording, findings, fingerprint = taken.recording, taken.findings, taken.fingerprint
        if twin := _twin(run, fingerprint, kept):
            text = f"The same recording as {twin.file}; it is counted once. Remove one row."
            findings = [Finding("duplicate", None, "", text)]
        else:
            if notch_hz:
                prepare.remove_mains(recording, notch_hz)
            shift = marker_delay_ms / 1000 * recording.sfreq_hz
            markers = {label: at + shift for label, at in recording.markers.items()}
            kept.append((run, replace(recording, markers=markers), fingerprint))
        quality += [
            {"subject": subject, "file": Path(run.file).name, **asdict(f)} for f in findings
        ]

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
        "head": [{"sfreq_hz": sfreq_hz, "channels": derivation.channels}],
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


def _hashes(subject: str, runs: tuple[Run, ...]) -> list[Row]:
    files = [file for run in runs for file in input_files(run)]
    rows = []
    for file in dict.fromkeys(files):
        with file.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        rows.append({"subject": subject, "path": str(file), "sha256": digest})
    return rows
