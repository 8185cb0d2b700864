"""Read one subject's recordings, check them, take their drift off, and pool them."""

import hashlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

from evokelet.arrays import Row
from evokelet.jobs.pooling import pool
from evokelet.parts import write_part
from evokelet.recordings.filters import Filters
from evokelet.recordings.intake import Intake, input_files, take_in
from evokelet.recordings.quality import Finding
from evokelet.recordings.settings import Derivation, Run
from evokelet.stored import pooled_contents


def main(
    inputs: Any,
    outputs: Any,
    subject: str,
    runs: tuple[Run, ...],
    derivation: Derivation,
    highpass_hz: float | None,
    notch_hz: float | None,
    marker_delay_ms: float,
    is_simulated: bool,
) -> None:
    """Read each run. A run whose samples repeat an earlier one's is counted once."""
    kept: list[tuple[Run, Intake]] = []
    findings: list[tuple[str, Finding]] = []
    for run in runs:
        taken = take_in(run, derivation, check_units=not is_simulated)
        if twin := _twin(run, taken.fingerprint, kept):
            text = f"The same recording as {twin.file}; it is counted once. Remove one row."
            findings.append((run.file, Finding("duplicate", None, "", text)))
        else:
            kept.append((run, taken))
            findings += [(run.file, finding) for finding in taken.findings]
    pooled, more = pool(kept, Filters(highpass_hz, notch_hz), marker_delay_ms)
    tables, arrays = pooled_contents(pooled)
    tables["findings"] = [
        {"subject": subject, "file": Path(file).name, **asdict(f)} for file, f in findings + more
    ]
    tables["fingerprints"] = [
        {"subject": subject, "file": run.file, "fingerprint": t.fingerprint} for run, t in kept
    ]
    write_part(outputs.part, tables | {"inputs": _hashes(subject, runs)}, arrays)


def _twin(run: Run, fingerprint: str, kept: list[tuple[Run, Intake]]) -> Run | None:
    for other, taken in kept:
        overlap = set(run.conditions) <= set(other.conditions) or not other.conditions
        if taken.fingerprint == fingerprint and overlap and run.events == other.events:
            return other
    return None


def _hashes(subject: str, runs: tuple[Run, ...]) -> list[Row]:
    rows = []
    for file in dict.fromkeys(file for run in runs for file in input_files(run)):
        with file.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        rows.append({"subject": subject, "path": str(file), "sha256": digest})
    return rows
