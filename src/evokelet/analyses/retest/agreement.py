"""The agreement of people's repeated values."""

import numpy as np
from scipy import special

from evokelet.core.arrays import Floats, Row
from evokelet.core.ties import TOLERANCE
from evokelet.stats.settings import ALPHA

REAL_CHANGE = 1.96 * np.sqrt(2)


def agreement(values: Floats, are_halves: bool = False) -> Row:
    """Return the columns for people × occasions; none if all values are alike.

    The ICC is Shrout and Fleiss's (2,1), with their interval. That of halves is stepped up to all
    the trials (Spearman and Brown), whose error is also √2 smaller.
    """
    if np.ptp(values) <= TOLERANCE * np.abs(values).max():
        return {}
    (n, k), mean = values.shape, values.mean()
    by_person, by_occasion = values.mean(axis=1, keepdims=True), values.mean(axis=0)
    people, occasions = k * by_person.var(ddof=1), n * by_occasion.var(ddof=1)
    error = np.sum((values - by_person - by_occasion + mean) ** 2) / ((n - 1) * (k - 1))
    rest = k * occasions + (k * n - k - n) * error

    def icc_at(f: float) -> float:
        return float(n * (f * people - error) / (rest + n * f * people))

    with np.errstate(all="ignore"):  # perfect agreement has no interval
        icc = icc_at(1)
        a, b = k * icc * occasions, (n * (1 + (k - 1) * icc) - k * icc) * error
        df = (a + b) ** 2 / (a**2 / (k - 1) + b**2 / ((n - 1) * (k - 1)))
        iccs = np.array(
            [icc, *(icc_at(1 / special.fdtri(n - 1, df, q)) for q in (1 - ALPHA / 2, ALPHA / 2))]
        )
    sem = np.sqrt(values.var(axis=1, ddof=1).mean())
    iccs = np.maximum(iccs, -1 / 3 if are_halves else -1)  # −1/3 steps up to −1
    if are_halves:
        iccs, sem = 2 * iccs / (1 + iccs), sem / np.sqrt(2)
    changes = values[:, 1] - values[:, 0]
    half = special.stdtrit(n - 1, 1 - ALPHA / 2) * changes.std(ddof=1) / np.sqrt(n)
    return dict(zip(("icc", "icc_low", "icc_high"), iccs, strict=True)) | {
        "bias": changes.mean(),
        "bias_low": changes.mean() - half,
        "bias_high": changes.mean() + half,
        "sem": sem,
        "smallest_change": REAL_CHANGE * sem,
    }
