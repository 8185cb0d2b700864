"""Picking rows of a tidy table."""

from typing import Any

import pandas as pd

from evokelet.stats.settings import ALPHA
from evokelet.ties import exceeds


def only(frame: pd.DataFrame, **fixed: Any) -> pd.DataFrame:
    """Keep the rows with these values; a list stands for any of its items."""
    for column, wanted in fixed.items():
        frame = frame[frame[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return frame


def significant(p: Any) -> Any:
    """Return p < α. Exact tests can give α itself, which rounding must not tip."""
    return exceeds(ALPHA, p)
