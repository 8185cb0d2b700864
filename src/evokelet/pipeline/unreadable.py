"""Leaving out the recordings that cannot be read, for `averaging.skip_missing`.

They are found before any job starts, so that a study goes on just as if `exclude` had named them.
"""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.io.checksums import cached, stamp
from evokelet.io.readable import why_unreadable
from evokelet.io.settings import Run
from evokelet.pipeline.fingerprint import software_of
from evokelet.pipeline.provenance import CACHE
from evokelet.preprocess.loading import input_files
from evokelet.study.plan import Plan, Unreadable
from evokelet.study.settings import Exclusion
from evokelet.study.sheet import Entry
from evokelet.study.subjects import gather


def without_unreadable(plan: Plan, entries: list[Entry], problems: list[str]) -> Plan:
    """Return the plan without such files, and without the subjects who have no other."""
    runs = [(who.name, run) for who in plan.subjects.values() for run in who.runs]
    lost = [Unreadable(name, run.file, why) for name, run in runs if (why := _fault(run))]
    if not lost:
        return plan
    if len(lost) > len(runs) / 2:
        problems.append(
            f"{len(lost)} of {len(runs)} recordings cannot be read, which is too many to leave "
            f"out. The first is {lost[0].file}: {lost[0].why}"
        )
        return plan
    gone = {(one.subject, one.file) for one in lost}
    kept = [entry for entry in entries if (entry.subject, entry.run.file) not in gone]
    left = gather(plan.study, kept, [])
    excluded = [
        Exclusion(subject=who.name, reason="unreadable recording")
        for stem, who in plan.subjects.items()
        if stem not in left
    ]
    study = replace(plan.study, exclude=(*plan.study.exclude, *excluded))
    subjects = {stem: left[stem] for stem in plan.subjects if stem in left}
    return replace(plan, study=study, subjects=subjects, unreadable=tuple(lost))


def _fault(run: Run) -> str:
    """Open a file once, until it or the readers change. Its job words any other failure."""
    with suppress(InputError, ImportError, OSError):
        stamps = [(file, stamp(file)) for file in input_files(run)]
        cache = CACHE if all(now for _, now in stamps) else None
        name = f"readable {Path(run.file).absolute()} {run.events} {run.reading}"
        return cached(
            cache,
            name,
            f"{stamps} {software_of((why_unreadable.__module__,))}",
            lambda: why_unreadable(run),
        )
    return ""
