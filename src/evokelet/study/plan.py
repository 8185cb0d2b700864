"""Everything that a run is to do, once its config and sheets have been checked."""

from dataclasses import dataclass
from typing import Any

from evokelet.study.settings import Study
from evokelet.study.subjects import Subject


@dataclass(frozen=True)
class Plan:
    """One study, with its subjects by file stem, and any warnings about its settings.

    `written` holds all its settings, the defaults too, in the shape of a config.
    """

    name: str
    study: Study
    subjects: dict[str, Subject]
    warnings: tuple[str, ...]
    written: dict[str, Any]

    @property
    def groups(self) -> dict[str, str]:
        """The group of each subject who has one."""
        return {subject.name: subject.group for subject in self.subjects.values() if subject.group}


@dataclass(frozen=True)
class Project:
    """The folders to write to, and the studies."""

    results: str
    data: str
    plans: dict[str, Plan]
