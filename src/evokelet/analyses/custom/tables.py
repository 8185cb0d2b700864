"""A function's table. Only its results say which other columns it has."""

from functools import cache

from evokelet.core.tables import CELL, Table

PREFIX = "custom_"


@cache
def table_of(name: str) -> Table:
    """Return the table `custom_NAME`, by that whole name."""
    return Table(
        name, f"The lab's own analysis, {name.removeprefix(PREFIX)}", CELL, (), is_open=True
    )
