"""Picking rows of a tidy table, and the significant ones among tests."""

from typing import Any

import numpy as np
import pandas as pd

from evokelet.core.arrays import Floats
from evokelet.core.ties import exceeds
from evokelet.stats.settings import ALPHA


def only(frame: pd.DataFrame, **fixed: Any) -> pd.DataFrame:
    """Keep the rows with these values; a list stands for any of its items."""
    for column, wanted in fixed.items():
        frame = frame[frame[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return frame


def significant(p: Any) -> Any:
    """Return p < α. Exact tests can give α itself, which rounding must not tip."""
    return exceeds(ALPHA, p)


def holm(p: Floats) -> Floats:
    """Return Holm's adjusted p-values. statsmodels collects garbage at each call, which is slow."""
    order, adjusted = np.argsort(p), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)
