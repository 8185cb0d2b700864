"""Rows as a data frame with a table's types."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd


def typed(rows: Sequence[Mapping[str, Any]], types: Mapping[str, str]) -> pd.DataFrame:
    """Return these columns, by their Frictionless types. Empty text is missing."""
    columns: dict[str, pd.Series] = {}
    for name, kind in types.items():
        cells = pd.Series(
            [None if row.get(name) == "" else row.get(name) for row in rows], dtype=object
        )
        if kind == "string":
            columns[name] = cells.astype("str")
        elif kind == "boolean":
            truths = cells.isin([True, "true"])
            has_gaps = cells.isna().any()
            columns[name] = truths.astype("boolean").mask(cells.isna()) if has_gaps else truths
        else:
            columns[name] = pd.to_numeric(cells).astype("Int64" if kind == "integer" else "float64")
    return pd.DataFrame(columns)
