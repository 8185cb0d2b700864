"""Everything that a run is to do, once its config and sheets have been checked."""

from dataclasses import dataclass, field
from typing import Any

from evokelet.core.levels import eye_factor
from evokelet.core.people import Variable, status_of
from evokelet.io.text import heading
from evokelet.study.settings import Study
from evokelet.study.subjects import Subject


@dataclass(frozen=True)
class Unreadable:
    """A subject's recording that is left out."""

    subject: str
    file: str
    why: str


@dataclass(frozen=True)
class Plan:
    """One study, with its subjects by file stem, and any warnings about its settings.

    `written` holds all its settings, the defaults too, in the shape of a config. `people` has what
    is known of the subjects, by the `heading` of its column.
    """

    name: str
    study: Study
    subjects: dict[str, Subject]
    warnings: tuple[str, ...]
    written: dict[str, Any]
    unreadable: tuple[Unreadable, ...] = ()
    people: dict[str, Variable] = field(default_factory=dict)

    def known(self, names: tuple[str, ...]) -> dict[str, Variable]:
        """Return these columns of `people`, by their names in the config."""
        return {name: self.people[heading(name)] for name in names}

    @property
    def affected(self) -> dict[str, str]:
        """Each subject's affected eye: OD, OS, both, or nothing for a control; if it is known."""
        sides = self.people.get(heading(self.study.design.affected or ""))
        return {subject: str(side) for subject, side in sides.by_subject.items()} if sides else {}

    @property
    def statuses(self) -> dict[str, str]:
        """Affected, fellow or control, by `subject/cell`."""
        eyes = self.within.get(eye_factor(self.study.design.within) or "", {})
        sides = self.affected.items()
        return {f"{s}/{c}": status_of(side, eye) for s, side in sides for c, eye in eyes.items()}

    @property
    def groups(self) -> dict[str, str]:
        """The group of each subject who has one."""
        return {subject.name: subject.group for subject in self.subjects.values() if subject.group}

    @property
    def between(self) -> dict[str, dict[str, str]]:
        """For each factor between subjects, the level of each subject who has one."""
        people = self.subjects.values()
        return {
            factor: {s.name: s.levels[factor] for s in people if factor in s.levels}
            for factor in self.study.design.between
        }

    @property
    def within(self) -> dict[str, dict[str, str]]:
        """For each factor within subjects, the level of each cell or difference that has one."""
        cells, found = self.study.conditions, {}
        for factor in self.study.design.within:
            levels = {name: c.factors[factor] for name, c in cells.items() if factor in c.factors}
            for name, (one, other) in self.study.differences.items():
                if one in levels and levels[one] == levels.get(other):
                    levels[name] = levels[one]
            found[factor] = levels
        return found


@dataclass(frozen=True)
class Project:
    """The folders to write to, and the studies."""

    results: str
    data: str
    plans: dict[str, Plan]
