"""One subject's rows of a lab's own analysis."""

import re
from collections.abc import Callable
from typing import Any

import mne
import numpy as np
import pandas as pd
from pandas.api.types import is_complex_dtype, is_numeric_dtype, is_scalar

from evokelet.core.arrays import Row
from evokelet.core.errors import InputError
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.trials import Trials
from evokelet.io.to_mne import as_epochs

TAKEN = ("subject", "condition", "by_level")


def compute(trials: Trials, table: str, function: Callable[[mne.BaseEpochs, str], Any]) -> Result:
    """Call the function on each cell's epochs and name."""
    made = Result()
    for name in (name for name in trials.evokeds.by_condition if name in trials.conditions):
        try:
            epochs = as_epochs(trials, name)
        except InputError as error:
            made.add_checks([warning("custom", f"No rows of {table}: {error}")], condition=name)
            continue
        ids = {"subject": trials.signal.subject, "channel": "", "condition": name}
        rows = rows_of(
            function(epochs, name), trials.signal.channels, f"for {table}, '{name}' gave"
        )
        made.tables[table] += [ids | row for row in rows]
    return made


def rows_of(frame: Any, channels: list[str], start: str) -> list[Row]:
    """Return rows whose labels are text and whose measures are floats, or say what is wrong.

    An index counts as labels if it has a name, or holds the channels.
    """
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{start} a {type(frame).__name__}. Return a pandas DataFrame.")
    if frame.empty:
        return []
    if not frame.index.name and "channel" not in frame and set(frame.index) <= set(channels):
        frame = frame.rename_axis("channel")
    labels = [name for name in frame.index.names if name is not None and name not in frame]
    frame = (frame.reset_index(labels) if labels else frame).reset_index(drop=True).infer_objects()
    columns: dict[str, list[Any]] = {}
    for name, column in frame.items():
        if (
            not isinstance(name, str)
            or not re.fullmatch(r"\w+", name)
            or name in (*TAKEN, *columns)
        ):
            raise InputError(
                f"{start} a column {name!r}. Name each once, in letters, digits and _, and not "
                "`subject` or `condition`, which are added."
            )
        if is_complex_dtype(column) or not column.map(is_scalar).all():
            raise InputError(f"{start} a column '{name}' of neither real numbers nor text.")
        if name not in (*labels, "channel") and (is_numeric_dtype(column) or column.isna().all()):
            values = column.to_numpy(float, na_value=np.nan)
            columns[name] = np.where(np.isfinite(values), values, np.nan).tolist()
        else:
            columns[name] = ["" if pd.isna(value) else str(value) for value in column]
    texts = [own for own in columns.values() if isinstance(own[0], str)]
    if len({*zip(*texts, strict=True)} or {()}) < len(frame):
        raise InputError(
            f"{start} {len(frame)} rows that no text tells apart. Average them, add a column such "
            "as `channel`, or make the numbers that name them the index, with `set_index`."
        )
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
