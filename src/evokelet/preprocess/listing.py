"""A subject's rows of the table `events`."""

import numpy as np
import pandas as pd

from evokelet.core.arrays import Row
from evokelet.core.conditions import as_cells
from evokelet.core.selection import NO_LEVEL, OTHER_LEVEL
from evokelet.core.trials import Trials

STEPS = (
    NO_LEVEL,
    "where",
    "left out",
    "settle_s",
    "boundary",
    "cleaning",
    "reject_uv",
    "epochs",
    "",
)
"""What a stimulus must pass on its way to the average, in order."""


def listed(trials: Trials) -> list[Row]:
    """Return a row for each stimulus of each condition, or in a steady state for each train.

    One that a factor's levels share out is listed once: in its cell, or with none in its condition.
    """
    parts, cells = [], as_cells(trials.conditions)
    for name, rows in trials.events.groupby("condition", sort=False):
        cell = cells[str(name)]
        if cell.is_steady:
            rows = _by_train(rows, trials.table.loc[rows.index], bool(cell.train_s and cell.marker))
        whole = "/".join([cell.base, *cell.visit])
        rows = rows.assign(condition=np.where(rows["rejected_by"] == NO_LEVEL, whole, cell.name))
        parts.append(rows[rows["rejected_by"] != OTHER_LEVEL])
    if not parts:
        return []
    table = pd.concat(parts)
    samples = trials.table["sample"][table.index]
    table = table[~table[["condition"]].assign(sample=samples).duplicated()]
    table = table.loc[samples[table.index].sort_values(kind="stable").index]
    table = table.assign(onset_s=table["onset_s"].round(6))
    rows_of_table: list[Row] = table.astype(object).where(table.notna(), None).to_dict("records")  # type: ignore[assignment]
    return rows_of_table


def _by_train(rows: pd.DataFrame, table: pd.DataFrame, is_started: bool) -> pd.DataFrame:
    """Keep each train's first row, with its first values and its epochs' furthest step."""
    keys = [table["train_onset"], *[table["event"]] * is_started]
    steps = (OTHER_LEVEL, *STEPS)
    reached = rows["rejected_by"].map(steps.index).groupby(keys, dropna=False).transform("max")
    filled = rows.groupby(keys, dropna=False).bfill()
    filled = filled.assign(rejected_by=[steps[k] for k in reached], used=reached == len(STEPS))
    return filled[~pd.concat(keys, axis=1).duplicated()]
