"""Gather a study's quality findings, and look for one recording under two subjects or visits."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Row
from evokelet.core.errors import first_few
from evokelet.core.parts import Contents, Part, read_rows
from evokelet.io.channels.units import NO_UNIT
from evokelet.pipeline.columns import QUALITY
from evokelet.study.plan import Unreadable
from evokelet.study.settings import Exclusion

OF_SIGNAL = ("amplitude", "flat", "clipped", "mains")


@dataclass(frozen=True)
class GatherQuality(Step):
    name = "quality"
    scope = "study"
    tables = (QUALITY,)

    warnings: tuple[str, ...]
    exclusions: tuple[Exclusion, ...]
    unreadable: tuple[Unreadable, ...]
    parts: tuple[Part, ...]

    @classmethod
    def of(cls, at: Place) -> Self:
        of_subjects = (step for step in at.steps if step.scope == "subject")
        return cls(at.plan.warnings, at.study.exclude, at.plan.unreadable, at.parts(*of_subjects))

    def run(self) -> Contents:
        """Return the quality table, and the inputs' hashes for the data package."""
        from evokelet.analyses.measures.cautions import once_for_many

        rows = [{"check": "settings", "warning": text} for text in self.warnings]
        for one in self.unreadable:
            name = Path(one.file).name
            text = f"{name} was left out: {one.why}"
            rows.append(
                {"subject": one.subject, "file": name, "check": "left out", "warning": text}
            )
        rows += [
            asdict(exclusion) | {"check": "excluded", "warning": f"Excluded: {exclusion.reason}"}
            for exclusion in self.exclusions
        ]
        # What was wrong with a channel no longer matters once it is interpolated.
        replaced = {_place(row) for row in read_rows(self.parts, "replaced")}
        rows += [
            row | {"warning": ""} if row["check"] in OF_SIGNAL and _place(row) in replaced else row
            for row in once_for_many(_unit_once(read_rows(self.parts, "findings")))
        ]
        owners: dict[str, Row] = {}
        for run in read_rows(self.parts, "fingerprints"):
            first = owners.setdefault(run["fingerprint"], run)
            if (first["subject"], first["visit"]) != (run["subject"], run["visit"]):
                theirs = Path(first["file"]).name
                text = f"The same recording as subject {first['subject']}'s {theirs}."
                place = {"subject": run["subject"], "file": Path(run["file"]).name}
                rows.append(place | {"check": "duplicate", "warning": f"{text} Correct the sheet."})
        return Contents({"quality": rows, "inputs": read_rows(self.parts, "inputs")})


def _unit_once(findings: list[Row]) -> list[Row]:
    """Warn once of all files that state no unit, since one setting answers for them."""
    files = [row["file"] for row in findings if row["warning"] == NO_UNIT]
    if len(files) < 2:
        return findings
    text = (
        f"{len(files)} files state no unit ({first_few(files, 2)}), and µV is assumed. Confirm it "
        "with `reading: {unit: uV}`, or give the right one."
    )
    others = [row for row in findings if row["warning"] != NO_UNIT]
    return [{"check": "reading", "warning": text}, *others]


def _place(row: Row) -> tuple[str | None, ...]:
    return tuple(row.get(key) for key in ("subject", "file", "channel"))
