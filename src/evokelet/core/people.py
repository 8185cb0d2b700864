"""What is known of each person: an age, a score, the affected eye."""

from dataclasses import dataclass, field

Value = float | str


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
