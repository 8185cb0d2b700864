"""Picking rows of a tidy table."""

from typing import Any

import pandas as pd


def only(frame: pd.DataFrame, **fixed: Any) -> pd.DataFrame:
    """Keep the rows with these values; a list stands for any of its items."""
    for column, wanted in fixed.items():
        frame = frame[frame[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return frame
