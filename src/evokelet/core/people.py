"""What is known of each person: an age, a score, the affected eye."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

from evokelet.core.levels import eye_of

Value = float | str
AFFECTED, FELLOW, CONTROL = STATUSES = ("affected", "fellow", "control")


def status_of(side: str | None, eye: str) -> str:
    """Return an eye's status, given its owner's affected side; or nothing if it has none."""
    if side is None or eye_of(eye) not in ("OD", "OS"):
        return ""
    return CONTROL if not side else AFFECTED if side in ("both", eye_of(eye)) else FELLOW


def one_of(values: Sequence[Value]) -> Value:
    """Return the mean of the different numbers, or the first word."""
    numbers = {value: None for value in values if not isinstance(value, str)}
    return fmean(numbers) if len(numbers) > 1 else values[0]


@dataclass(frozen=True)
class Variable:
    """One column of `people`: all numbers, or all words. Whoever has no value is absent.

    `by_cell` has each subject's value in each cell, and is empty unless somebody's values differ
    between visits or eyes. `by_subject` then has their mean, or the first word.
    """

    by_subject: dict[str, Value]
    by_cell: dict[str, dict[str, Value]] = field(default_factory=dict)

    @property
    def is_numeric(self) -> bool:
        """Whether its values are numbers."""
        return not any(isinstance(value, str) for value in self.by_subject.values())

    def at(self, subject: str, cell: str = "") -> Value | None:
        """Return a subject's value in a cell or a difference, or else over all their cells."""
        if self.by_cell and cell:
            return self.by_cell.get(subject, {}).get(cell)
        return self.by_subject.get(subject)
