"""Sliding correlation of the single-flash response along the steady-state one."""

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Row


def sliding_r(vep: Floats, ssvep: Floats) -> Floats:
    """Return Pearson's r of the VEP with each VEP-long window of the SSVEP; NaN where flat."""
    vep, ssvep, n = vep - vep.mean(), ssvep - ssvep.mean(), vep.size
    spectrum = np.fft.rfft(ssvep) * np.fft.rfft(vep, ssvep.size).conj()
    products = np.fft.irfft(spectrum, ssvep.size)[: ssvep.size - n + 1]
    sums, squares = (np.cumsum(np.r_[0, x]) for x in (ssvep, ssvep**2))
    spread = squares[n:] - squares[:-n] - (sums[n:] - sums[:-n]) ** 2 / n
    size = np.sqrt(np.maximum(spread, 0) * (vep @ vep))
    return np.asarray(products / np.where(size > 1e-15, size, np.nan))


def best_match(vep: Floats, ssvep: Floats, sfreq_hz: float, rate_hz: float) -> Row:
    """Return the largest r and its first lag. Only the lag within a flash period counts."""
    r = sliding_r(vep, ssvep)
    if np.isnan(r).all():
        return {"max_r": None, "lag_s": None, "lag_in_period_s": None}
    lag_s = int(ties.argmax(r)) / sfreq_hz
    periods = lag_s * rate_hz
    part = periods % 1 if abs(periods - round(periods)) > ties.TOLERANCE else 0.0
    return {"max_r": np.nanmax(r), "lag_s": lag_s, "lag_in_period_s": part / rate_hz}
