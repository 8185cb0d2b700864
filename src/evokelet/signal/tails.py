"""Tail probabilities with even degrees of freedom, as complex amplitudes have."""

from scipy.special import chdtrc, fdtrc


def f_tail(f: float, numerator: float, denominator: float) -> float:
    """Return P(F > f) for 2·`numerator` and 2·`denominator` degrees of freedom."""
    return float(fdtrc(2 * numerator, 2 * denominator, f))


def chi2_tail(chi2: float, pairs: float) -> float:
    """Return P(χ² > chi2) for 2·`pairs` degrees of freedom."""
    return float(chdtrc(2 * pairs, chi2))
