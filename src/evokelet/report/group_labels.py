"""A label for each condition in each group, so that a figure or a finding pools neither."""

import pandas as pd

from evokelet.report.groups import GROUP, in_group


def labelled(rows: pd.DataFrame) -> pd.DataFrame:
    """Add `label`, such as `f8 (patient)`, and order the rows by condition and then by group."""
    if GROUP not in rows:
        return rows.assign(label=rows["condition"])
    rows = rows.assign(
        label=rows["condition"] + rows[GROUP].map(in_group),
        place=pd.factorize(rows["condition"])[0],
    )
    return rows.sort_values(["place", GROUP], kind="stable").drop(columns="place")


def by_label(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the rows of each condition in each group."""
    return {str(label): own for label, own in labelled(rows).groupby("label", sort=False)}
