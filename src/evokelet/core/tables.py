"""How a result table and its columns are declared."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

Kind = Literal["string", "number", "integer", "boolean"]
_TYPES: dict[frozenset[type], Kind] = {
    frozenset([bool]): "boolean",
    frozenset([int]): "integer",
    frozenset([float]): "number",
    frozenset([int, float]): "number",
}


@dataclass(frozen=True)
class Column:
    """A column, with its Frictionless type. The unit may be empty."""

    name: str
    type: Kind
    description: str
    unit: str = ""


def text(name: str, description: str, unit: str = "") -> Column:
    """Declare a column of text."""
    return Column(name, "string", description, unit)


def number(name: str, description: str, unit: str = "") -> Column:
    """Declare a column of numbers."""
    return Column(name, "number", description, unit)


def integer(name: str, description: str, unit: str = "") -> Column:
    """Declare a column of whole numbers."""
    return Column(name, "integer", description, unit)


def boolean(name: str, description: str) -> Column:
    """Declare a column of true or false, with no empty cell."""
    return Column(name, "boolean", description)


@dataclass(frozen=True, eq=False)
class Table:
    """A table, whose `key` names a row.

    `needs` gets a study's settings, and says whether it has the table. A summary is small, and is
    kept among the reference results.
    One that `is_by_level` has no subjects, but rows that give levels of the factors between them.
    `words` has a reader's name for each column that is tested over subjects.
    One that `is_open` gains any other column that its rows have. Its `labels` are those of
    them that also name a row.
    """

    name: str
    title: str
    key: tuple[Column, ...]
    values: tuple[Column, ...]
    needs: Callable[[Any], object] = lambda study: True
    is_summary: bool = False
    is_by_level: bool = False
    words: Mapping[str, str] = field(default_factory=dict)
    is_open: bool = False
    labels: tuple[str, ...] = ()

    @property
    def columns(self) -> dict[str, Column]:
        """All its columns, by name."""
        return {column.name: column for column in (*self.key, *self.values)}

    def factor_columns(self, within: Sequence[str], between: Sequence[str]) -> dict[str, str]:
        """Return the column that it gains for each factor: `factor_NAME` if the name is taken."""
        keys = self.key_names
        factors = [*within] * ("condition" in keys)
        factors += [*between] * ("subject" in keys or self.is_by_level)
        return {name: f"factor_{name}" if name in self.columns else name for name in factors}

    def with_factors(self, within: Sequence[str], between: Sequence[str]) -> "Table":
        """Return it with those columns."""
        added = (
            text(c, f"The level of {f}") for f, c in self.factor_columns(within, between).items()
        )
        return replace(self, values=(*self.values, *added))

    def with_rows(self, rows: Iterable[Mapping[str, Any]]) -> "Table":
        """Return it with the other columns of some rows, each typed by its values."""
        kinds: dict[str, set[type]] = {}
        for row in rows:
            for name, value in row.items():
                kinds.setdefault(name, set()).add(type(value))
        added = (
            Column(name, _TYPES.get(frozenset(own - {type(None)}), "string"), "The study's own")
            for name, own in kinds.items()
            if name not in self.columns
        )
        return replace(self, values=(*self.values, *added))

    @property
    def key_names(self) -> tuple[str, ...]:
        """The names of the columns that name a row."""
        return (*(column.name for column in self.key), *self.labels)


SUBJECT = text("subject", "The subject's name, as in the sample sheet")
CHANNEL = text("channel", "The channel's name, as in the config")
CONDITION = text("condition", "The condition's name, as in the config")
CELL = (SUBJECT, CHANNEL, CONDITION)
