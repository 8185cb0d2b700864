"""A step of the workflow, and the place at which one of its jobs runs.

A step is a frozen dataclass whose fields are all that its job gets. Those of type `Needed` are the
rule's inputs. The job is run again when a field, an input or the software that it uses changes.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import ClassVar, Literal, Self

from evokelet.core.parts import Contents, Needed, Part
from evokelet.core.tables import Table
from evokelet.study.plan import Plan, Project
from evokelet.study.settings import Study
from evokelet.study.subjects import Subject


@dataclass(frozen=True)
class Step(ABC):
    """One rule's work. Keep its module cheap to import: `run` imports what is heavy."""

    name: ClassVar[str]
    scope: ClassVar[Literal["subject", "study", "item", "run", "file"]] = "subject"
    tables: ClassVar[tuple[Table, ...]] = ()
    """Those that it gives rows to. Rows of `findings` go to the quality table."""

    is_tested: ClassVar[bool] = False
    """Whether the statistics read its rows."""

    has_nulls: ClassVar[bool] = False
    """Whether its part also holds rows made without the response, for the claims."""

    uses: ClassVar[tuple[Path, ...]] = ()
    """Folders that it depends on, beyond the source that its module imports."""

    @classmethod
    def is_wanted(cls, study: Study) -> bool:
        """Tell whether a study takes this step, if its analysis is on."""
        return True

    @classmethod
    @abstractmethod
    def of(cls, at: "Place") -> Self:
        """Return the job at a place."""

    @abstractmethod
    def run(self) -> Contents | None:
        """Do the work, and return what goes into the step's part, if it has one."""

    def has_work_left(self) -> bool:
        """Tell whether the job must run though its outputs are up to date."""
        return False

    def inputs(self) -> list[str]:
        """Return the files that must be made first."""
        found = (file for field in fields(self) for file in _needed(getattr(self, field.name)))
        return list(dict.fromkeys(map(str, found)))


def _needed(value: object) -> Iterator[Needed]:
    if isinstance(value, Needed):
        yield value
    elif isinstance(value, tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _needed(item)


@dataclass(frozen=True)
class Place:
    """A study, and within it a subject's file stem or an `item`: a table, an analysis or a file.

    With wildcards for these, its paths are the rules' patterns. `taken` has each study's steps.
    """

    project: Project
    taken: Mapping[str, tuple[type[Step], ...]]
    name: str = "{study}"
    stem: str = "{subject}"
    item: str = "{item}"

    @property
    def plan(self) -> Plan:
        """The study's plan."""
        return self.project.plans[self.name]

    @property
    def study(self) -> Study:
        """The study's settings."""
        return self.plan.study

    @property
    def subject(self) -> Subject:
        """The subject."""
        return self.plan.subjects[self.stem]

    @property
    def is_first(self) -> bool:
        """Whether the subject is the study's first, and so the example in its figures."""
        return self.stem == next(iter(self.plan.subjects))

    @property
    def steps(self) -> tuple[type[Step], ...]:
        """The steps that the study takes."""
        return self.taken[self.name]

    @property
    def tables(self) -> dict[str, Table]:
        """The tables that the study's steps give rows to."""
        return {t.name: t for step in self.steps for t in step.tables if t.needs(self.study)}

    @property
    def folder(self) -> str:
        """The study's results."""
        return f"{self.project.results}/{self.name}"

    @property
    def signal(self) -> Part:
        """The subject's drift-free recordings, cleaned if the study asks for that."""
        return self._part("clean" if self.study.cleaning.is_on else "ingest", "subject")

    @property
    def averages(self) -> Part:
        """The subject's averages."""
        return self._part("average", "subject")

    @property
    def truth(self) -> Part:
        """What was planted in a simulated subject."""
        return self._part("simulate", "subject")

    @property
    def tests(self) -> Part:
        """The study's statistics."""
        return self._part("tests", "study")

    def table(self, name: str) -> Needed:
        """Return one of the study's tables."""
        return Needed(f"{self.folder}/tables/{name}.tsv")

    def part(self, step: type[Step]) -> Part:
        """Return a step's working file: the subject's, or the study's."""
        return self._part(step.name, step.scope)

    def parts(self, *steps: type[Step]) -> tuple[Part, ...]:
        """Return all the study's working files of those steps that it takes."""
        return tuple(
            replace(self, stem=stem).part(step)
            for step in steps
            if step in self.steps
            for stem in (self.plan.subjects if step.scope == "subject" else [""])
        )

    def log(self, step: type[Step]) -> str:
        """Return a job's log."""
        folder = f"{self.project.results}/.work" if step.scope in ("run", "file") else None
        return f"{folder or f'{self.folder}/logs'}/{self._job(step.name, step.scope)}.log"

    def provenance(self, step: type[Step]) -> str:
        """Return the record of what made a job's results."""
        folder = f"{self.project.results}/.work" if step.scope == "run" else f"{self.folder}/work"
        return f"{folder}/provenance/{self._job(step.name, step.scope)}.json"

    def _part(self, name: str, scope: str) -> Part:
        return Part(f"{self.folder}/work/{self._job(name, scope)}.zip")

    def _job(self, name: str, scope: str) -> str:
        if scope in ("study", "run"):
            return name
        return f"{name}/{self.stem if scope == 'subject' else self.item}"
