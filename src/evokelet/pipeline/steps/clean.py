"""Clean one subject's whole cap, give it its reference, and keep the channels in use."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.errors import InputError
from evokelet.core.labels import same_channel
from evokelet.core.parts import Contents, Part
from evokelet.core.stored import read_signal, shown_channel, signal_contents
from evokelet.io.quality import QualityCheck
from evokelet.io.recording import Roles
from evokelet.io.settings import ALL, Run
from evokelet.pipeline.columns import CLEANING
from evokelet.pipeline.steps.ingest import Ingest
from evokelet.preprocess.cleaning.settings import Cleaning
from evokelet.preprocess.derived import Derived, derive, members
from evokelet.study.design import of_files
from evokelet.study.levels import same_level
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.core.signal import RunSpan
    from evokelet.preprocess.cleaning.session import Sitting

MUCH_REPAIRED = 0.2

SAME_SITTING = ("eye", "task", "acq", "run")
"""The cap stays on while these change. Any other factor may mean another day."""


@dataclass(frozen=True)
class Clean(Step):
    """`sittings` has the files of each placing of the cap."""

    name = "clean"
    tables = (CLEANING,)

    subject: str
    settings: Cleaning
    sittings: tuple[tuple[str, ...], ...]
    channels: tuple[str, ...]
    derived: Derived
    conditions: dict[str, Condition]
    averaging: Averaging
    whole_cap: Part

    @classmethod
    def is_wanted(cls, study: Study) -> bool:
        return study.cleaning.is_on

    @classmethod
    def of(cls, at: Place) -> Self:
        study, who, ingest = at.study, at.subject, Ingest.of(at)
        own = tuple(said for said in study.cleaning.overrule if said.subject == who.name)
        return cls(
            who.name,
            replace(study.cleaning, overrule=own),
            _sittings(ingest.runs, list(of_files(study))),
            study.channels,
            ingest.derived,
            who.conditions,
            study.averaging,
            at.part(Ingest),
        )

    def run(self) -> Contents:
        """Also keep one channel as it was, for the figure of before and after."""
        from evokelet.preprocess.cleaning.subject import Request, clean, mean_of, reference_rows

        signal = read_signal(self.whole_cap)
        roles = {row.pop("file"): Roles(**row) for row in self.whole_cap.rows("roles")}
        first, names = next(iter(roles.values())), signal.channels
        cap = first.cap if ALL in self.channels else ()
        kept = [n for n in names if n in (*self.channels, *cap) and n not in self.derived]
        parts = members(self.derived)
        in_use = [n for n in names if n in kept or any(same_channel(n, part) for part in parts)]
        shown = shown_channel(kept or in_use or names)
        known = [k for k, n in enumerate(names) if any(n in own.bad for own in roles.values())]
        reference = mean_of(signal.data_uv, reference_rows(names, first, known))
        before = signal.data_uv[names.index(shown)] - reference

        request = Request(
            self.subject, self.settings, self.sittings, in_use, self.conditions, self.averaging
        )
        signal, sittings = clean(signal, roles, request)
        if not (final := derive(signal, kept, self.derived)).channels:
            raise InputError(
                "every channel in use is bad, and none could be interpolated. Give the cap's "
                "`montage`, or `exclude` the subject."
            )
        made = signal_contents(final)
        if shown in signal.channels:
            made.arrays["before_and_after"] = [before, signal.data_uv[signal.channels.index(shown)]]
        for name in ("cleaning", "findings", "sittings"):
            made.tables[name] = []
        named = [*self.channels, *parts, shown]
        for file, sitting in sittings.items():
            place = {"subject": self.subject, "file": file}
            sitting.checks += _estimated(sitting, named, list(first.reference))
            made.tables["cleaning"] += [place | row for row in sitting.rows]
            made.tables["findings"] += [place | asdict(check) for check in sitting.checks]
            own = {"channel": shown, "segments": sitting.segments}
            made.tables["sittings"].append(place | own | sitting.shown)
        made.tables["replaced"] = [
            {"subject": self.subject, "file": file, "channel": channel}
            for file, channel in _replaced(signal.runs, list(sittings.values()))
        ]
        return made


def _replaced(runs: "Sequence[RunSpan]", sittings: "list[Sitting]") -> list[tuple[str, str]]:
    """Return each file's name with each channel that was interpolated in all files of that name."""
    found: dict[str, list[set[str]]] = {}
    for sitting in sittings:
        names = {row["what"] for row in sitting.rows if row.get("action") == "interpolated"}
        for run in (run for run in runs if run.segments and run.segments[0] in sitting.segments):
            found.setdefault(Path(run.file).name, []).append(names)
    return [(file, name) for file, own in found.items() for name in sorted(set.intersection(*own))]


def _estimated(
    sitting: "Sitting", named: list[str], reference: list[str]
) -> Iterator[QualityCheck]:
    """Warn where a channel that the study rests on is only an estimate, wholly or in good part."""

    def result(name: str) -> str:
        if name in reference:
            return "so every channel's reference is an estimate"
        if any(same_channel(name, other) for other in named):
            return "so its measures are estimates from other channels, and are often too small"
        return ""

    for row in sitting.rows:
        if row.get("action") == "interpolated" and (words := result(row["what"])):
            text = f"It was interpolated ({row['reason']}), {words}."
            yield QualityCheck("interpolated", None, "", text, row["what"])
    for name, shares in sitting.repaired.items():
        for condition, share in shares.items():
            if share > MUCH_REPAIRED and (words := result(name)):
                text = f"It was interpolated in {share:.0%} of {condition}, {words}."
                yield QualityCheck("interpolated", 100 * share, "%", text, name)


def _sittings(runs: tuple[Run, ...], factors: list[str]) -> tuple[tuple[str, ...], ...]:
    found: dict[frozenset[tuple[str, str]], list[str]] = {}
    for run in runs:
        levels = dict(run.levels) | dict(zip(factors, run.visit, strict=False))
        key = frozenset((f, same_level(v)) for f, v in levels.items() if f not in SAME_SITTING)
        found.setdefault(key, []).append(run.file)
    return tuple(map(tuple, found.values()))
