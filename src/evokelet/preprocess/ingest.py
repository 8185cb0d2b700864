"""From a subject's files to one checked, drift-free signal."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from evokelet.core.errors import InputError, MissingDataError
from evokelet.core.events.markers import join_spellings
from evokelet.core.quality import QualityCheck
from evokelet.core.result import Result
from evokelet.core.signal import Signal
from evokelet.io.quality import after_notch
from evokelet.io.readable import why_unreadable
from evokelet.io.settings import Derivation, Run
from evokelet.preprocess.checks.bridges import bridges
from evokelet.preprocess.checks.copies import copied_epochs
from evokelet.preprocess.checks.gains import other_gains
from evokelet.preprocess.concatenation import concatenate
from evokelet.preprocess.derived import derive
from evokelet.preprocess.loading import LoadedRun, load_run
from evokelet.preprocess.settings import Ingest


def ingest(wanted: Ingest) -> tuple[Signal, Result]:
    """Read each run, and join them."""
    checks: list[tuple[str, QualityCheck]] = []
    return joined(wanted, _load(wanted, checks), checks)


def joined(
    wanted: Ingest, loaded: Sequence[LoadedRun], checks: Sequence[tuple[str, QualityCheck]] = ()
) -> tuple[Signal, Result]:
    """Check the runs against each other, filter them and put them end to end.

    A run whose samples repeat an earlier one's is counted once. The result has the checks, each
    file's `fingerprints`, and for a signal that is still to be cleaned, its channels' `roles`.
    """
    subject, checks, made = wanted.subject, list(checks), Result()
    kept: list[tuple[Run, LoadedRun]] = []
    for run, taken in zip(wanted.runs, loaded, strict=True):
        if twin := _twin(run, taken.fingerprint, kept):
            text = f"The same recording as {twin.file}; it is counted once. Remove one row."
            checks.append((run.file, QualityCheck("duplicate", None, "", text)))
        else:
            markers, notes = join_spellings(taken.recording.markers, wanted.markers_apart)
            recording = replace(taken.recording, markers=markers)
            kept.append((run, replace(taken, recording=recording)))
            notch_hz = wanted.filters.notch_hz
            checks += [(run.file, after_notch(f, notch_hz)) for f in taken.checks]
            checks += [(run.file, QualityCheck("similar markers", None, "", x)) for x in notes]
    kept = _common(kept, checks)
    if not wanted.is_simulated:  # without noise, its channels and epochs are alike by design
        checks += _compared(kept, wanted.derivation)
    signal, more = concatenate(kept, wanted.filters, wanted.marker_delay_ms)
    if wanted.derivation.to_clean:
        made.tables["roles"] = [{"file": run.file, **asdict(t.roles)} for run, t in kept]
    else:
        cap = [name for name in kept[0][1].roles.cap if name not in wanted.derived]
        signal = derive(signal, [*wanted.in_use, *cap], wanted.derived)
    made.checks = [replace(check, file=Path(file).name) for file, check in checks + more]
    made.tables["fingerprints"] = [
        {"subject": subject, "file": run.file, "fingerprint": t.fingerprint, "visit": run.visit}
        for run, t in kept
    ]
    return replace(signal, subject=subject), made


def _load(wanted: Ingest, checks: list[tuple[str, QualityCheck]]) -> list[LoadedRun]:
    """Read the runs, without any channel that one of them lacks if that is allowed."""
    taken, derivation = [], wanted.derivation
    for run in wanted.runs:
        try:
            taken.append(load_run(run, derivation, check_units=not wanted.is_simulated))
        except MissingDataError as error:
            (channel,) = error.channels
            others = tuple(name for name in derivation.channels if name != channel)
            if channel not in derivation.channels or not (others or derivation.all_channels):
                raise error.excluding(wanted.subject) from None
            if not wanted.skip_missing:
                raise error.excluding(wanted.subject, channel=channel) from None
            text = "The file lacks this channel, so it was left out for this subject."
            checks.append((run.file, QualityCheck("left out", None, "", text, channel)))
            return _load(replace(wanted, derivation=replace(derivation, channels=others)), checks)
        except InputError as error:
            if why_unreadable(run):
                remedy = "set `averaging.skip_missing: true`, or name the subject in `exclude`"
                raise InputError(f"{error}\nTo go on without this file, {remedy}.") from None
            if wanted.skip_missing:  # a wrong unit and garbled samples look alike
                remedy = "take it out of the sample sheet, or name the subject in `exclude`"
                raise InputError(f"{error}\nIf the file is garbled, {remedy}.") from None
            raise
    return taken


def _common(
    files: list[tuple[Run, LoadedRun]], checks: list[tuple[str, QualityCheck]]
) -> list[tuple[Run, LoadedRun]]:
    """Keep the channels that all of a subject's files have."""
    names = list(dict.fromkeys(name for _, taken in files for name in taken.recording.names))
    said = {(file, f.channel) for file, f in checks if f.code == "left out"}
    text = "This file lacks the channel, so it was left out of the subject's other files too."
    for run, taken in files:
        for name in [name for name in names if name not in taken.recording.names]:
            names.remove(name)
            if (run.file, name) not in said:
                checks.append((run.file, QualityCheck("left out", None, "", text, name)))
    if not names:
        raise InputError(
            f"{', '.join(run.file for run, _ in files)} have no scalp channel in common. Give "
            "their channels the same names with `rename`."
        )
    return [(run, taken.only(names)) for run, taken in files]


def _compared(
    files: list[tuple[Run, LoadedRun]], wanted: Derivation
) -> list[tuple[str, QualityCheck]]:
    """Compare the channels, the files and the epochs with each other. Averages cannot tell."""
    distinct = {t.fingerprint: (run.file, t) for run, t in files[::-1] if t.form != "averages"}
    own = list(distinct.values())[::-1]
    found = []
    for file, taken in own:
        names = {*wanted.channels, *taken.roles.cap} - set(taken.roles.bad)
        found += [(file, check) for check in bridges(taken.recording, names)]
    recordings = [taken.recording for _, taken in own]
    for k, check in (*other_gains(recordings), *copied_epochs(recordings)):
        found.append((own[k][0], check))
    return found


def _twin(run: Run, fingerprint: str, kept: list[tuple[Run, LoadedRun]]) -> Run | None:
    for other, taken in kept:
        overlap = set(run.conditions) <= set(other.conditions) or not other.conditions
        if (
            taken.fingerprint == fingerprint
            and overlap
            and (run.events, run.visit) == (other.events, other.visit)
        ):
            return other
    return None
