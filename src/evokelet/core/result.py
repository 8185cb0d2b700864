"""What an analysis gives: tables, arrays and quality checks."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from evokelet.core.arrays import Frames, Row
from evokelet.core.quality import QualityCheck


@dataclass(eq=False)
class Result:
    """Rows by table, and the arrays that figures or later analyses need, by name.

    A table that the analysis does not declare is not published.
    """

    tables: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    arrays: dict[str, Any] = field(default_factory=dict)
    checks: list[QualityCheck] = field(default_factory=list)

    def rows(self, table: str) -> list[Row]:
        """Return one of its tables, or no rows."""
        return self.tables.get(table, [])

    def array(self, name: str) -> Any:
        """Return one of its arrays, or None."""
        return self.arrays.get(name)

    def add_checks(self, checks: Iterable[QualityCheck], **where: Any) -> None:
        """Add checks, which are all of one `condition` or `file`."""
        self.checks += (replace(check, **where) for check in checks)


def rows_of(results: Iterable[Result], table: str) -> list[Row]:
    """Return one table's rows from all the results that have it."""
    return [row for result in results for row in result.rows(table)]


def frames_of(results: Iterable[Result]) -> Frames:
    """Return every table that has rows in these results."""
    import pandas as pd

    found: dict[str, list[pd.DataFrame]] = {}
    for result in results:
        for name, rows in result.tables.items():
            if rows:
                found.setdefault(name, []).append(pd.DataFrame(rows))
    return {
        name: pd.concat(some, ignore_index=True).infer_objects() for name, some in found.items()
    }
