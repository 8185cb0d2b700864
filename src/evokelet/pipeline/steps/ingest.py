"""Read one subject's recordings, check them, take their drift off, and pool them."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Row
from evokelet.core.errors import InputError, MissingDataError
from evokelet.core.events.markers import case_pairs, join_spellings
from evokelet.core.parts import Contents, Needed
from evokelet.core.stored import signal_contents
from evokelet.io.channels.montages import montage_files
from evokelet.io.checksums import sha256
from evokelet.io.quality import QualityCheck, after_notch
from evokelet.io.readable import why_unreadable
from evokelet.io.settings import ALL, Derivation, Run, ToClean
from evokelet.pipeline.steps.simulate import SimulateSubject
from evokelet.preprocess.checks.bridges import bridges
from evokelet.preprocess.checks.copies import copied_epochs
from evokelet.preprocess.checks.gains import other_gains
from evokelet.preprocess.concatenation import concatenate
from evokelet.preprocess.derived import Derived, derive
from evokelet.preprocess.filters import Filters
from evokelet.preprocess.loading import LoadedRun, input_files, load_run


@dataclass(frozen=True)
class Ingest(Step):
    name = "ingest"

    subject: str
    runs: tuple[Run, ...]
    derivation: Derivation
    filters: Filters
    marker_delay_ms: float
    in_use: tuple[str, ...]
    derived: Derived
    skip_missing: bool
    is_simulated: bool
    recordings: tuple[Needed, ...]
    markers_apart: tuple[str, ...] = ()

    @classmethod
    def of(cls, at: Place) -> Self:
        study, who = at.study, at.subject
        cleaning = study.cleaning
        eye_channels = cleaning.eye_channels if cleaning.eyes else None
        derivation = Derivation(
            channels=who.channels,
            whole_cap=ALL in study.channels,
            to_clean=ToClean(bool(cleaning.bad_channels), eye_channels) if cleaning.is_on else None,
            excluded=tuple(c for c in who.excluded_channels if c not in study.derived),
            rename=study.rename,
            reference=study.reference,
            recorded_reference=study.recorded_reference,
            montage=study.montage,
        )
        runs, files = who.runs, _files(who.runs, derivation)
        needed = [_as_output(file, at) or str(file) for file in files]
        if study.simulate:
            made = SimulateSubject.of(at)
            runs = tuple(Run(file=made.file_of(k), conditions=(k,)) for k in who.conditions)
            needed = [made.folder]
        return cls(
            who.name,
            runs,
            derivation,
            Filters(study.highpass_hz, study.notch_hz),
            study.marker_delay_ms,
            study.channels,
            {k: parts for k, parts in study.derived.items() if k not in who.excluded_channels},
            study.averaging.skip_missing,
            bool(study.simulate),
            tuple(map(Needed, needed)),
            case_pairs(label for c in study.conditions.values() for label in c.marker),
        )

    def run(self) -> Contents:
        """Read each run. A run whose samples repeat an earlier one's is counted once."""
        subject, runs = self.subject, self.runs
        kept: list[tuple[Run, LoadedRun]] = []
        checks: list[tuple[str, QualityCheck]] = []
        for run, taken in zip(runs, self._take_in(self.derivation, checks), strict=True):
            if twin := _twin(run, taken.fingerprint, kept):
                text = f"The same recording as {twin.file}; it is counted once. Remove one row."
                checks.append((run.file, QualityCheck("duplicate", None, "", text)))
            else:
                markers, notes = join_spellings(taken.recording.markers, self.markers_apart)
                recording = replace(taken.recording, markers=markers)
                kept.append((run, replace(taken, recording=recording)))
                notch_hz = self.filters.notch_hz
                checks += [(run.file, after_notch(f, notch_hz)) for f in taken.checks]
                checks += [(run.file, QualityCheck("similar markers", None, "", x)) for x in notes]
        kept = _common(kept, checks)
        if not self.is_simulated:  # without noise, its channels and epochs are alike by design
            checks += _compared(kept, self.derivation)
        signal, more = concatenate(kept, self.filters, self.marker_delay_ms)
        if self.derivation.to_clean:
            made = signal_contents(signal)
            made.tables["roles"] = [{"file": run.file, **asdict(t.roles)} for run, t in kept]
        else:
            cap = [name for name in kept[0][1].roles.cap if name not in self.derived]
            made = signal_contents(derive(signal, [*self.in_use, *cap], self.derived))
        made.tables["findings"] = [
            {"subject": subject, "file": Path(file).name, **asdict(f)} for file, f in checks + more
        ]
        made.tables["fingerprints"] = [
            {"subject": subject, "file": run.file, "fingerprint": t.fingerprint, "visit": run.visit}
            for run, t in kept
        ]
        made.tables["inputs"] = _hashes(subject, _files(runs, self.derivation))
        return made

    def _take_in(
        self, wanted: Derivation, checks: list[tuple[str, QualityCheck]]
    ) -> list[LoadedRun]:
        """Read the runs, without any channel that one of them lacks if that is allowed."""
        taken = []
        for run in self.runs:
            try:
                taken.append(load_run(run, wanted, check_units=not self.is_simulated))
            except MissingDataError as error:
                (channel,) = error.channels
                others = tuple(name for name in wanted.channels if name != channel)
                if channel not in wanted.channels or not (others or wanted.whole_cap):
                    raise error.with_remedy(self.subject) from None
                if not self.skip_missing:
                    raise error.with_remedy(self.subject, channel=channel) from None
                text = "The file lacks this channel, so it was left out for this subject."
                checks.append((run.file, QualityCheck("left out", None, "", text, channel)))
                return self._take_in(replace(wanted, channels=others), checks)
            except InputError as error:
                if why_unreadable(run):
                    remedy = "set `averaging.skip_missing: true`, or name the subject in `exclude`"
                    raise InputError(f"{error}\nTo go on without this file, {remedy}.") from None
                if self.skip_missing:  # a wrong unit and garbled samples look alike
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


def _files(runs: tuple[Run, ...], derivation: Derivation) -> list[Path]:
    """Return every file that is read."""
    return list(
        dict.fromkeys(
            [
                *(file for run in runs for file in input_files(run)),
                *montage_files(derivation.montage),
            ]
        )
    )


def _as_output(file: Path, at: Place) -> str | None:
    """Spell an average of one of the config's studies as the rules do, so that it is made first."""
    whole, results = file.resolve(), Path(at.project.results).resolve()
    parts = whole.relative_to(results).parts[:3] if whole.is_relative_to(results) else ()
    if len(parts) < 3 or parts[1] != "averages" or not (plan := at.project.plans.get(parts[0])):
        return None
    is_made = parts[2] == "grand" or parts[2].removesuffix("-ave.fif") in plan.subjects
    return "/".join([at.project.results, *parts]) if is_made else None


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


def _hashes(subject: str, files: list[Path]) -> list[Row]:
    return [{"subject": subject, "path": str(file), "sha256": sha256(file)} for file in files]
