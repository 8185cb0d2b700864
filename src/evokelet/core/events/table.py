"""The table of a subject's events: a row for each marker, in the order of time.

`run` is the file's place among the subject's, from 0, and `sample` the marker's among the samples
of all of them; it may lie between two. `event` counts a file's events from 1, and is the same for
markers at one time, such as the `trial_type` and the `value` of a row in BIDS. Any other column
came with the marker.
"""

from collections.abc import Container, Mapping, Sequence

import numpy as np
import pandas as pd

from evokelet.core.arrays import Floats, Row
from evokelet.core.events.markers import code_label

REPLICATE = "replicate"
"""The column that numbers ready-made averages of one response."""

OF_EVENTS = ("run", "event", "marker", "sample")
OF_TRAINS = ("train", "period", "train_onset", "train_end", "marked_cycles", "every")
OF_TRIALS = (
    "subject",
    "condition",
    "file",
    "onset_s",
    "is_inferred",
    "block",
    "rejected_by",
    "used",
)


def events_of(run: int, markers: Mapping[str, Floats], rows: Sequence[Row] = ()) -> pd.DataFrame:
    """Return one file's events. `rows` has the other columns of each marker, label by label.

    A column that is named as one of the events' or the trials' own gets the prefix `event_`.
    """
    samples = np.concatenate([np.empty(0), *markers.values()])
    labels = [label for label, at in markers.items() for _ in at]
    numbers = np.unique(samples, return_inverse=True)[1] + 1
    table = pd.DataFrame({"run": run, "event": numbers, "marker": labels, "sample": samples})
    if any(rows):
        own = pd.DataFrame(rows)
        taken = {
            name: _prefixed(name, own.columns) for name in (*OF_EVENTS, *OF_TRAINS, *OF_TRIALS)
        }
        table = table.join(own.rename(columns=taken))
    return table.sort_values("sample", kind="stable", ignore_index=True)


def with_columns(events: pd.DataFrame, rows: Mapping[int, Row]) -> pd.DataFrame:
    """Add columns to some events, by their index. One of the same name gets the prefix `event_`."""
    more = pd.DataFrame(list(rows.values()), index=list(rows), dtype=object)
    taken = {name: _prefixed(name, [*events.columns, *more.columns]) for name in more.columns}
    return events.rename(columns=taken).join(of_one_kind(more))


def of_one_kind(table: pd.DataFrame) -> pd.DataFrame:
    """Return several runs' events, in which a column that is text in one run is text in all."""
    table = table.infer_objects()
    for name in table:
        if table[name].dtype == object and any(isinstance(cell, str) for cell in table[name]):
            table[name] = table[name].map(
                lambda cell: cell if isinstance(cell, str) else code_label(cell), "ignore"
            )
    return table


def _prefixed(name: str, others: Container[str]) -> str:
    name = f"event_{name}"
    return _prefixed(name, others) if name in others else name
