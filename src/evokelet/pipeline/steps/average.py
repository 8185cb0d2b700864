"""Average one subject's epochs for each condition."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

import numpy as np

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Row
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.errors import MissingDataError, about
from evokelet.core.events.markers import listing, passed_over, positions
from evokelet.core.events.runs import find_runs
from evokelet.core.events.timing import crowded, joined, left_over, off_grid, timing_checks
from evokelet.core.events.trains import Train
from evokelet.core.evoked import Evoked, average, difference
from evokelet.core.parts import Contents, Part
from evokelet.core.signal import RunSpan, Signal
from evokelet.core.stored import average_contents, read_signal
from evokelet.io.quality import QualityCheck
from evokelet.pipeline.columns import EPOCHS
from evokelet.study.levels import TELLING, in_order

MANY_REJECTED = 0.3
UNEVEN, FEWEST_TO_COMPARE = 0.25, 10


@dataclass(frozen=True)
class MakeAverages(Step):
    name = "average"
    tables = (EPOCHS,)

    subject: str
    conditions: dict[str, Condition]
    differences: dict[str, tuple[str, ...]]
    averaging: Averaging
    signal: Part
    path: str

    @classmethod
    def of(cls, at: Place) -> Self:
        who = at.subject
        return cls(
            who.name,
            who.conditions,
            who.differences,
            at.study.averaging,
            at.signal,
            cls.file_at(at),
        )

    @staticmethod
    def file_at(at: Place) -> str:
        """Return the subject's averages for MNE."""
        return f"{at.folder}/averages/{at.stem}-ave.fif"

    def run(self) -> Contents:
        """Write the averages for MNE and for the later steps, and the counts of epochs."""
        from evokelet.io import saving

        signal, subject, conditions = read_signal(self.signal), self.subject, self.conditions
        averages: dict[str, Evoked] = {}
        checks: list[Row] = []
        unused = {run.file for run in signal.runs if not run.conditions}
        for name, condition in conditions.items():
            if condition.is_rest:
                continue
            try:
                trains = _find_trains(signal, name, conditions)
                files = dict.fromkeys(signal.run_at(train.stimuli[0]).file for train in trains)
                unused -= set(files)
                with about(", ".join(files)):
                    averages[name] = average(signal, trains, name, condition, self.averaging)
            except MissingDataError as error:
                if not self.averaging.skip_missing:
                    raise error.with_remedy(subject, condition=name) from None
                check = QualityCheck("left out", None, "", f"Left out: {_by_name(signal, error)}")
                checks.append({"subject": subject, "condition": name, **asdict(check)})
                continue
            for check in _mixed([run for run in signal.runs if run.file in files]):
                checks.append({"subject": subject, "condition": name, **asdict(check)})
            for run in (run for run in signal.runs if run.file in files):
                place = {"subject": subject, "file": Path(run.file).name, "condition": name}
                limit_uv = self.averaging.reject_uv
                found = _checks(signal, run, name, conditions, trains, averages[name], limit_uv)
                checks += [place | asdict(check) for check in found]
        for file in sorted(unused):
            check = QualityCheck(
                "unused", None, "", "It holds no condition's marker, and was not used."
            )
            checks.append({"subject": subject, "file": Path(file).name, **asdict(check)})
        checks += [{"subject": subject, **asdict(f)} for f in _uneven(conditions, averages)]

        counts = [
            {"subject": subject, "condition": k} | _counts(signal, a) for k, a in averages.items()
        ]
        for name, (one, other) in self.differences.items():
            if one in averages and other in averages:
                averages[name] = difference((one, other), averages[one], averages[other])
        saving.write_averages(
            self.path,
            [
                saving.Average(k, a.whole_uv, a.trials, -a.before / signal.sfreq_hz)
                for k, a in averages.items()
            ],
            sfreq_hz=signal.sfreq_hz,
            channels=signal.channels,
            positions_m=signal.positions_m,
            highpass_hz=signal.filters.highpass_hz,
            reference=signal.reference,
        )
        made = average_contents(subject, signal, averages)
        return Contents(made.tables | {"epochs": counts, "findings": checks}, made.arrays)


def _by_name(signal: Signal, error: MissingDataError) -> str:
    """Return an error's words without its files' folders, since tables are shared."""
    text = str(error)
    for file in sorted({run.file for run in signal.runs}, key=len, reverse=True):
        text = text.replace(file, Path(file).name)
    return text


def _mixed(runs: list[RunSpan]) -> Iterator[QualityCheck]:
    """Warn where the files of one average are of different sessions, eyes or the like."""
    for factor in TELLING:
        if len(levels := in_order(filter(None, (run.levels.get(factor) for run in runs)))) > 1:
            yield QualityCheck(
                f"pooled {factor}",
                len(levels),
                "",
                f"Files that differ in {factor} ({', '.join(levels)}) were pooled into one "
                f"average. To keep them apart, add `design: {{within: [{factor}]}}`.",
            )


def _counts(signal: Signal, made: Evoked) -> Row:
    trials = signal.trials_in(made.found).astype(int)
    return {"found": trials.sum(), "rejected": trials[~made.is_clean].sum(), "used": made.trials}


def _checks(
    signal: Signal,
    run: RunSpan,
    name: str,
    conditions: dict[str, Condition],
    trains: list[Train],
    made: Evoked,
    reject_uv: float | None,
) -> Iterator[QualityCheck]:
    condition, own = conditions[name], [t for t in trains if run.holds(t.stimuli[0])]
    if not own:
        return
    named = (label for other in conditions.values() for label in other.marker)
    if spare := passed_over(run.markers, condition.marker, named):
        text = (
            f"The markers {listing(spare)} are spelled nearly as this condition's, and were not "
            "used. If they are the same stimulus, list them in its `marker` too."
        )
        yield QualityCheck("similar markers", sum(at.size for at in spare.values()), "", text)
    yield from timing_checks(own, signal.true_hz(own[0]), condition)
    yield from joined(own, signal.true_hz(own[0]), condition)
    yield from crowded(own, signal.true_hz(own[0]), condition)
    yield from off_grid(own, signal.true_hz(own[0]), condition)
    if any(train.run for train in own):
        sharing = signal.sharing(run, name, conditions)
        claimed = [train for other in sharing for train in signal.trains(run, other, conditions)]
        yield left_over(positions(run.markers, condition.marker), run.segments, claimed)
    is_own = np.array([run.holds(start) for start in made.found], bool)
    clean = made.is_clean[is_own]
    share = float(np.mean(~clean)) if clean.size else 0.0
    text = ""
    if share > MANY_REJECTED:
        why = "are rejected" if signal.rejected else "exceed `reject_uv`"
        starts = made.found[is_own] - made.before
        blame = signal.blame(starts, made.before + made.length, reject_uv)
        text = f"{share:.0%} of the epochs {why}.{blame}"
    yield QualityCheck("rejected epochs", 100 * share, "%", text)


def _uneven(
    conditions: dict[str, Condition], averages: dict[str, Evoked]
) -> Iterator[QualityCheck]:
    """Warn where conditions of one kind lose very different shares of their epochs."""
    for is_steady in (False, True):
        lost = {
            name: float(np.mean(~made.is_clean))
            for name, made in averages.items()
            if conditions[name].is_steady == is_steady and made.found.size >= FEWEST_TO_COMPARE
        }
        if lost and (gap := round(max(lost.values()) - min(lost.values()), 9)) > UNEVEN:
            least, *_, most = sorted(lost, key=lost.__getitem__)
            text = (
                f"'{most}' lost {lost[most]:.0%} of its epochs and '{least}' {lost[least]:.0%}, so "
                "their averages differ in noise. Compare mean amplitudes rather than peaks."
            )
            yield QualityCheck("uneven rejection", 100 * gap, "%", text)


def _find_trains(signal: Signal, name: str, conditions: dict[str, Condition]) -> list[Train]:
    """Return the trains. A file that the sheet gives for this condition must have some."""
    runs = signal.serving(name, conditions)
    for run in runs:
        with about(run.file):
            if not signal.trains(run, name, conditions) and run.conditions:
                raise MissingDataError(_why_none([run], name, conditions[name], signal.sfreq_hz))
    if not (trains := signal.all_trains(name, conditions)):
        files = ", ".join(run.file for run in runs or signal.runs)
        raise MissingDataError(
            f"{files}: {_why_none(runs, name, conditions[name], signal.sfreq_hz)}"
        )
    return trains


def _why_none(runs: list[RunSpan], name: str, condition: Condition, sfreq_hz: float) -> str:
    if not condition.marker:
        return (
            f"nothing is known to hold condition '{name}', which has no marker. Name it in the "
            "sheet's `condition` column, and check that `start_s` lies within the recording."
        )
    marker = " or ".join(f"'{label}'" for label in condition.marker)
    marked = [(positions(run.markers, condition.marker), run.segments) for run in runs]
    if not any(at.size for at, _ in marked):
        held = listing({label: at for run in runs for label, at in run.markers.items()})
        return (
            f"there is no marker {marker} for condition '{name}'. It has {held}. Correct `marker`, "
            "or give an `events` file in the sheet."
        )
    if not condition.rate_hz:
        return (
            f"every marker {marker} of condition '{name}' lies in a gap or outside the data. Check "
            "`marker_delay_ms`, and the spans that the file marks as bad."
        )
    found = [run for at, segments in marked for run in find_runs(at, segments)]
    rates = ", ".join(sorted({f"{run.rate_hz(sfreq_hz):.3g}" for run in found}, key=float)[:12])
    return (
        f"marker {marker} never comes at {condition.rate_hz:g} Hz, as condition '{name}' "
        f"asks; it comes at {f'{rates} Hz' if rates else 'no steady rate'}. Correct `rate_hz`, or "
        "add `train_s` if one marker starts a whole train, or set `reading.marker_gap_ms` if one "
        "flash gives several markers."
    )
