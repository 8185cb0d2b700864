"""One file as a study takes it in: its channels in use, re-referenced and checked."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from evokelet.errors import InputError, did_you_mean
from evokelet.recordings import references, whole_cap
from evokelet.recordings.companions import companions
from evokelet.recordings.labels import find_channel, fitting
from evokelet.recordings.model import Form, Recording
from evokelet.recordings.opening import open_recording, reading_file
from evokelet.recordings.quality import Finding, channel_findings, unit_doubt
from evokelet.recordings.read import load, markers_within
from evokelet.recordings.scalp import on_scalp
from evokelet.recordings.settings import Derivation, Run
from evokelet.recordings.source import Source


@dataclass(frozen=True)
class Intake:
    """A recording, with what the later steps need to know of its file.

    `true_sfreq_hz` is the rate by the time stamps, if there are any. `breaks` are the samples
    after which the time since earlier ones is unknown. `positions_m` are in MNE's head frame, by
    channel; one that only a 10–5 name places is left to `montages.by_name`. `reference` is in
    words, and empty where unknown. `cap` names those channels that are on the scalp, if the whole
    cap was asked for.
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
    cap: tuple[str, ...] = ()

    def only(self, names: Sequence[str]) -> "Intake":
        """Return it with these of its channels, in this order."""
        own = self.recording
        if tuple(names) == own.names:
            return self
        rows = [own.names.index(name) for name in names]
        labels = tuple(own.labels[k] for k in rows)
        return replace(
            self,
            recording=replace(own, names=tuple(names), labels=labels, data_uv=own.data_uv[rows]),
            cap=tuple(name for name in names if name in self.cap),
        )


def take_in(run: Run, wanted: Derivation, check_units: bool = True) -> Intake:
    """Read one file. Its markers include their other names."""
    path, unit = Path(run.file), run.reading.unit
    with reading_file(path):
        source = open_recording(path, run.reading, Path(run.events) if run.events else None)
        zeros: set[int] = set()
        if wanted.reference:
            wanted, zeros = references.restore_recorded(source, wanted)
        used = [find_channel(name, source.labels, wanted.rename) for name in wanted.channels]
        sites = on_scalp(source.channels, wanted.rename, wanted.montage)
        names, cap, left_out = wanted.channels, dict[int, str](), list[Finding]()
        if wanted.whole_cap:
            cap = whole_cap.cap_channels(source, sites, wanted)
            chosen, left_out = _with_cap(source, cap, dict(zip(used, names, strict=True)), wanted)
            used, names = list(chosen), tuple(chosen.values())
        new = None
        if wanted.reference:
            new = references.new_reference(path, source, wanted, sites, used, zeros, unit)
        recording = replace(load(path, source, used, unit, wanted.rename), names=names)
        doubt = unit_doubt(recording.data_uv, recording.sfreq_hz)
        if doubt and not unit and check_units:
            raise InputError(doubt)
    findings = _file_findings(source, recording, used) + left_out
    findings += _signal_findings(source, recording, [k in zeros for k in used])
    fingerprint = hashlib.sha256(recording.data_uv.data).hexdigest()
    stated = references.stated_reference([source.channels[k] for k in used])
    if new:
        if not recording.data_uv.any():  # zeros alone would pass for another file's
            fingerprint = hashlib.sha256(new.signal_uv.data).hexdigest()
        recording.data_uv[:] -= new.signal_uv
        findings += new.findings
    elif not wanted.recorded_reference:
        findings += references.unreferenced(path, source, used)
    places = (sites.get(k) or source.channels[k].position_m for k in used)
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
        {name: at for name, at in zip(names, places, strict=True) if at},
        new.words if new else wanted.recorded_reference or stated,
        tuple(name for k, name in zip(used, names, strict=True) if k in cap),
    )


def _with_cap(
    source: Source, cap: dict[int, str], named: dict[int, str], wanted: Derivation
) -> tuple[dict[int, str], list[Finding]]:
    """Add the cap's channels to those named, less any that are excluded or marked as bad."""
    excluded = {k for name in wanted.excluded for k in fitting(name, source.labels, wanted.rename)}
    marked = [k for k in cap if source.channels[k].bad and k not in {*excluded, *named}]
    chosen = {k: name for k, name in cap.items() if k not in {*excluded, *marked}}
    if not chosen:
        raise whole_cap.no_cap(source)
    text = "It is marked as bad or holds no values, and was left out for this subject."
    findings = [Finding("left out", None, "", text, cap[k]) for k in marked]
    for name in wanted.excluded:
        if not fitting(name, source.labels, wanted.rename):
            hint = did_you_mean(name, cap.values())
            text = f"`exclude` names it, but the file has no such channel.{hint}"
            findings.append(Finding("excluded", None, "", text, name))
    return chosen | named, findings


def input_files(run: Run) -> list[Path]:
    """Return every file that reading a run depends on."""
    path = Path(run.file)
    files = [path, *([Path(run.events)] if run.events else []), *companions(path)]
    return [file for file in files if not file.is_dir()]  # a folder's files are its companions


def _signal_findings(source: Source, recording: Recording, are_zeros: list[bool]) -> list[Finding]:
    """Check the channels, but not the recorded reference's zeros, nor an average's size."""
    rows = zip(recording.names, recording.data_uv, are_zeros, strict=True)
    spared = {name for name, x, is_zero in rows if is_zero and not np.nan_to_num(x).any()}
    return [
        replace(f, warning="") if source.form == "averages" and f.check == "amplitude" else f
        for f in channel_findings(recording)
        if f.channel not in spared
    ]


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
