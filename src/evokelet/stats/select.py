"""Picking rows of a tidy table."""

from typing import Any

import pandas as pd

from evokelet.stats.settings import ALPHA
from evokelet.ties import at_least, exceeds


def only(frame: pd.DataFrame, **fixed: Any) -> pd.DataFrame:
    """Keep the rows with these values; a list stands for any of its items."""
    for column, wanted in fixed.items():
        frame = frame[frame[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return frame


def significant(p: Any) -> Any:
    """Return p < α. Exact tests can give α itself, which rounding must not tip."""
    return exceeds(ALPHA, p)


def reliable_peaks(peaks: pd.DataFrame) -> pd.DataFrame:
    """Empty the latency and amplitude of each peak that noise could have given.

    `absent` marks those, and the windows with no peak at all. `untested` marks the peaks that are
    kept with no `p_peak`.
    """
    p = peaks.reindex(columns=["p_peak"])["p_peak"].astype(float)
    absent = at_least(p, ALPHA) | peaks["latency_ms"].isna()
    kept = {name: peaks[name].astype(float).mask(absent) for name in ("latency_ms", "amplitude_uv")}
    return peaks.assign(**kept, absent=absent, untested=p.isna() & ~absent)
