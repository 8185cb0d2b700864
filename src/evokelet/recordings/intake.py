"""One file as a study takes it in: its channels in use, re-referenced and checked."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from evokelet.errors import InputError
from evokelet.recordings import references
from evokelet.recordings.companions import companions
from evokelet.recordings.labels import find_channel
from evokelet.recordings.model import Form, Recording
from evokelet.recordings.opening import open_recording, reading_file
from evokelet.recordings.quality import Finding, channel_findings, unit_doubt
from evokelet.recordings.read import load, markers_within
from evokelet.recordings.settings import Derivation, Run
from evokelet.recordings.source import Source


@dataclass(frozen=True)
class Intake:
    """A recording, with what the later steps need to know of its file.

    `true_sfreq_hz` is the rate by the time stamps, if there are any. `breaks` are the samples
    after which the time since earlier ones is unknown. `positions_m` are in MNE's head frame, by
    channel, and `reference` is in words; both are empty where unknown.
    """

    recording: Recording
    findings: list[Finding]
    fingerprint: str
    true_sfreq_hz: float
    breaks: list[int]
    form: Form
    trials: dict[str, int]
    positions_m: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    reference: str = ""


def take_in(run: Run, wanted: Derivation, check_units: bool = True) -> Intake:
    """Read one file. Its markers include their other names."""
    path, unit, rename = Path(run.file), run.reading.unit, wanted.rename
    with reading_file(path):
        source = open_recording(path, run.reading, Path(run.events) if run.events else None)
        used = [find_channel(name, source.labels, rename) for name in wanted.channels]
        new_zero = None
        if wanted.reference:
            others = references.reference_channels(
                source, wanted.reference, rename, wanted.excluded
            )
            new_zero = references.reference_signal(source, others, used, unit)
        recording = replace(load(path, source, used, unit, rename), names=wanted.channels)
        doubt = unit_doubt(recording.data_uv, recording.sfreq_hz)
        if doubt and not unit and check_units:
            raise InputError(doubt)
    findings = _file_findings(source, recording, used) + channel_findings(recording)
    fingerprint = hashlib.sha256(recording.data_uv.data).hexdigest()
    if new_zero is not None:
        recording.data_uv[:] -= new_zero
    sfreq_hz = recording.sfreq_hz
    aliases = markers_within(source.aliases, sfreq_hz, recording.data_uv.shape[1], [])
    return Intake(
        replace(recording, markers=aliases | recording.markers),
        findings,
        fingerprint,
        source.measured_sfreq_hz or sfreq_hz,
        sorted({round(start * sfreq_hz) for start, stop in source.holes_s if start == stop}),
        source.form,
        source.trials,
    )


def input_files(run: Run) -> list[Path]:
    """Return every file that reading a run depends on."""
    path = Path(run.file)
    return [path, *([Path(run.events)] if run.events else []), *companions(path)]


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
