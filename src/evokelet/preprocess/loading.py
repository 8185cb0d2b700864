"""One file as a study takes it in: its channels in use, re-referenced and checked."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from evokelet.core.errors import InputError, Remedy
from evokelet.core.quality import QualityCheck
from evokelet.core.signal import Form
from evokelet.io.channels.montages import Position
from evokelet.io.channels.scalp import on_scalp
from evokelet.io.companions import companions
from evokelet.io.opening import open_recording, reading_file
from evokelet.io.quality import channel_checks, gathered, unit_doubt
from evokelet.io.read import load, markers_within
from evokelet.io.recording import Recording, Roles
from evokelet.io.settings import Derivation, Run
from evokelet.io.source import EventRow, Source
from evokelet.preprocess import references, selection

MAINS_S = 0.5
"""A shorter trace may have no bin of its spectrum within 1 Hz of the mains."""


@dataclass(frozen=True)
class LoadedRun:
    """A recording, with what the later steps need to know of its file.

    `true_sfreq_hz` is the rate by the time stamps, if there are any. `breaks` are the samples
    after which the time since earlier ones is unknown. `positions_m` are in MNE's head frame, by
    channel; one that only a 10–5 name places is left to `montages.by_name`. `reference` is in
    words, and empty where unknown. `roles` are known if all EEG channels were read. `zeros_s`,
    `zero_doubt` and `event_rows` are as in `Source`.
    """

    recording: Recording
    checks: list[QualityCheck]
    fingerprint: str
    true_sfreq_hz: float
    breaks: list[int]
    form: Form
    trials: dict[str, int]
    positions_m: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    reference: str = ""
    roles: Roles = field(default_factory=Roles)
    zeros_s: Sequence[float] = ()
    zero_doubt: str = ""
    event_rows: Sequence[EventRow] = ()

    def only(self, names: Sequence[str]) -> "LoadedRun":
        """Return it with these of its channels, in this order."""
        own = self.recording
        if tuple(names) == own.names:
            return self
        rows = [own.names.index(name) for name in names]
        labels = tuple(own.labels[k] for k in rows)
        own = replace(own, names=tuple(names), labels=labels, data_uv=own.data_uv[rows])
        return replace(self, recording=own)


def load_run(run: Run, wanted: Derivation, check_units: bool = True) -> LoadedRun:
    """Read one file."""
    path = Path(run.file)
    with reading_file(path):
        source = open_recording(path, run.reading, Path(run.events) if run.events else None)
        return load_source(source, run, wanted, check_units)


def load_source(
    source: Source, run: Run, wanted: Derivation, check_units: bool = True
) -> LoadedRun:
    """Read the samples of an opened recording. Its markers include their other names."""
    path, unit = Path(run.file), run.reading.unit
    zeros: set[int] = set()
    if wanted.reference:
        wanted, zeros = references.restore_recorded(source, wanted)
    doubts = [] if wanted.montage else list(source.position_notes)
    sites = on_scalp(source.channels, wanted.rename, wanted.montage, doubts)
    chosen = selection.select(source, sites, wanted)
    read, names = list(chosen.names), tuple(chosen.names.values())
    used, new = [k for k in read if k not in chosen.helpers], None
    if wanted.reference:
        new = references.new_reference(path, source, wanted, sites, used, zeros, unit)
    recording = load(path, source, read, unit, wanted.rename, chosen.to_replace)
    recording = replace(recording, names=names)
    doubt = unit_doubt(recording.data_uv, recording.sfreq_hz, source.form == "averages")
    if doubt and not unit and check_units:
        raise InputError(doubt)
    checks = _file_checks(source, recording, read) + chosen.checks
    checks += [QualityCheck("positions", None, "", text) for text in doubts]
    checks += _signal_checks(source, recording, [k in zeros for k in read])
    if wanted.to_clean:
        checks = [f for f in checks if _is_told(f, chosen, wanted)]
    fingerprint = hashlib.sha256(recording.data_uv.data).hexdigest()
    stated = references.stated_reference([source.channels[k] for k in used])
    if new:
        if not recording.data_uv.any():  # zeros alone would pass for another file's
            fingerprint = hashlib.sha256(new.signal_uv.data).hexdigest()
        if not wanted.to_clean:
            recording.data_uv[:] -= new.signal_uv
        checks += new.checks
    elif not wanted.recorded_reference:
        checks += references.unreferenced(path, source, used)
    places = (sites[k] if k in sites else _off_scalp(source, k, sites) for k in read)
    sfreq_hz = recording.sfreq_hz
    aliases = markers_within(source.aliases, sfreq_hz, recording.data_uv.shape[1], [])
    return LoadedRun(
        replace(recording, markers=aliases | recording.markers),
        gathered(checks),
        fingerprint,
        source.measured_sfreq_hz or sfreq_hz,
        sorted({round(gap_s * sfreq_hz) for gap_s in source.gaps_s}),
        source.form,
        source.trials,
        {name: at for name, at in zip(names, places, strict=True) if at},
        new.words if new else wanted.recorded_reference or stated,
        chosen.roles,
        source.zeros_s,
        source.zero_doubt,
        source.event_rows,
    )


def _off_scalp(source: Source, k: int, sites: dict[int, Position | None]) -> Position | None:
    """Return the file's position for an ear or the like, if those on the scalp stand as stored."""
    stored = {n: source.channels[n].position_m for n in sites if source.channels[n].position_m}
    is_sound = stored and all(sites[n] == at for n, at in stored.items())
    return source.channels[k].position_m if is_sound else None


def _is_told(check: QualityCheck, chosen: selection.Selection, wanted: Derivation) -> bool:
    """Keep the checks of the channels in use, and the warnings of the rest of the cap."""
    if check.channel in (chosen.names[k] for k in (*chosen.helpers, *chosen.to_replace)):
        return False
    is_in_use = wanted.all_channels or check.channel in ("", *wanted.channels)
    return is_in_use or bool(check.warning)


def input_files(run: Run) -> list[Path]:
    """Return every file that reading a run depends on."""
    path = Path(run.file)
    files = [path, *([Path(run.events)] if run.events else []), *companions(path)]
    return [file for file in files if not file.is_dir()]  # a folder's files are its companions


def _signal_checks(
    source: Source, recording: Recording, are_zeros: list[bool]
) -> list[QualityCheck]:
    """Check the channels, but not the recorded reference's zeros, nor what an average hides."""
    rows = zip(recording.names, recording.data_uv, are_zeros, strict=True)
    spared = {name for name, x, is_zero in rows if is_zero and not np.nan_to_num(x).any()}
    moot = ["amplitude", "clipped"] * (source.form == "averages")
    checks = channel_checks(recording)
    longest = max((stop - start for start, stop in recording.segments), default=0)
    if moot and longest < MAINS_S * recording.sfreq_hz:
        moot += ["mains"] * (not any(f.warning for f in checks if f.code == "mains"))
    return [
        replace(f, value=None, warning="") if f.code in moot else f
        for f in checks
        if f.channel not in spared
    ]


def _file_checks(source: Source, recording: Recording, used: list[int]) -> list[QualityCheck]:
    checks = [QualityCheck("reading", None, "", note) for note in recording.notes]
    measured = source.measured_sfreq_hz or recording.sfreq_hz
    gaps = max(len(recording.segments) - 1, 0)
    checks += [
        QualityCheck("sampling rate", measured, "Hz").warning_if(
            abs(measured / recording.sfreq_hz - 1) > 0.001,
            f"The time stamps give {measured:.2f} Hz, and {recording.sfreq_hz:g} Hz is used.",
        ),
        QualityCheck("gaps", None if source.form == "averages" else gaps, ""),
    ]
    for name, k in zip(recording.names, used, strict=True):
        if source.channels[k].bad:
            text, remedies = "The recording marks this channel as bad.", (Remedy("exclude"),)
            checks.append(QualityCheck("marked bad", None, "", text, name, remedies=remedies))
    return checks
