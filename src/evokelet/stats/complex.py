"""Tests on complex amplitudes, which use phase as well as size (Baker, 2021).

Where the real and imaginary parts are uncorrelated and equally variable, T²circ and ANOVA²circ
apply. Otherwise Hotelling's T² and MANOVA do. Each is a hypothesis in one linear model: contrasts
of the conditions, by contrasts of the groups. Every statistic is given as its F ratio.

These tests pool the groups' variances, which misleads where a smaller group varies more. So where
groups differ in size, a test with a variance for each counts if its p is larger.
"""

import numpy as np
from scipy.special import fdtrc

from evokelet.core.arrays import Complexes, Floats, Ints, Row
from evokelet.core.ties import TOLERANCE, exceeds
from evokelet.stats.notes import too_few
from evokelet.stats.settings import ALPHA
from evokelet.stats.unpooled import box, on_contrasts

FEWEST = 3
SPHERICAL = 0.75
"""Below this ε of Greenhouse and Geisser, the corrected p of an ANOVA²circ is given too."""


def _parts(z: Complexes) -> Floats:
    """Return rows × each column's real and imaginary part."""
    return np.ascontiguousarray(z, complex).view(float).reshape(len(z), -1)


def condition_index(z: Complexes) -> Row:
    """Test whether one sample is circular, by the ratio of its ellipse's axes."""
    if z.size < FEWEST:
        return {"test": "condition index"} | too_few(z.size, FEWEST)
    low, high = np.linalg.eigvalsh(np.cov(_parts(z).T))
    row: Row = {"test": "condition index", "n": z.size}
    if high <= (TOLERANCE * np.abs(z).max()) ** 2:
        return row | {"note": "the subjects do not differ"}
    if low <= TOLERANCE * high:
        return row | {"p": 0.0, "note": "the subjects lie on one line"}
    index = np.sqrt(high / low)
    return row | {"statistic": index, "p": (2 * index / (1 + index**2)) ** (z.size - 2)}


def are_circular(indices: list[Row]) -> bool:
    """Tell whether none of k samples fails its condition index at α/k."""
    return not any(exceeds(ALPHA / len(indices), row.get("p", 1.0)) for row in indices)


def distances(z: Complexes) -> Floats:
    """Return each value's Mahalanobis distance from the sample's mean. NaN stays."""
    found, is_known = np.full(z.size, np.nan), np.isfinite(z)
    if is_known.sum() >= FEWEST:
        x = _parts(z[is_known] - z[is_known].mean())
        found[is_known] = np.sqrt(
            np.sum(x @ np.linalg.pinv(np.cov(x.T), TOLERANCE) * x, axis=1).clip(0)
        )
    return found


def mahalanobis_d(one: Complexes, other: Complexes | None = None) -> float:
    """Return a mean's distance from zero, or from another's, in units of the pooled spread."""
    samples = [one] if other is None else [one, other]
    x = _parts(np.concatenate([z - z.mean() for z in samples]))
    apart = _parts(np.array([one.mean() - (0 if other is None else other.mean())]))[0]
    low, high = np.linalg.eigvalsh(scatter := x.T @ x)
    if low <= TOLERANCE * high:
        return np.nan
    return float(np.sqrt((len(x) - len(samples)) * apart @ np.linalg.solve(scatter, apart)))


def linear_test(scores: Complexes, groups: Ints, across: Floats, is_circular: bool) -> Row:
    """Test whether contrasts of the groups' mean scores are all zero.

    `scores` is subjects × orthonormal contrasts of the conditions, and `across` groups × contrasts.
    Each group counts the same, whatever its size.
    """
    row, sizes = _pooled(scores, groups, across, is_circular), np.bincount(groups)
    if "p" not in row or not np.ptp(sizes) or sizes.min() < 2:
        return row
    own = _unpooled(_parts(scores), groups, across, is_circular)
    if not exceeds(own["p"], row["p"]):
        return row
    return row | own | {"note": "each group has a variance of its own"}


def _unpooled(x: Floats, groups: Ints, across: Floats, is_circular: bool) -> Row:
    """Return Box's approximation if circular, and else Zhang's (2012) Welch-type Hotelling test."""
    members, size = np.eye(len(across))[groups], x.shape[1]
    sizes = members.sum(axis=0)
    means = members.T @ x / sizes[:, None]
    errors = (x - means[groups]) / np.sqrt(sizes * (sizes - 1))[groups, None]
    estimate = (across.T @ means).ravel()
    if is_circular:  # one variance a group, to which every part adds degrees of freedom
        lengths = np.linalg.norm(errors, axis=1, keepdims=True)
        f, df1, df2, _ = box(estimate, members @ across * lengths, members, sizes - 1)
        return _ratio(f, size * df1, size * df2)
    influence = on_contrasts(errors, members, across, np.eye(size))
    by_group = (members.T[:, None] * influence.T) @ influence
    spreads = np.linalg.eigvalsh(covariance := by_group.sum(axis=0))
    # In smaller groups, Zhang's test rejects too often.
    if sizes.min() <= 2 * (q := estimate.size) or spreads[0] <= TOLERANCE * spreads[-1]:
        return _ratio(*box(estimate, influence, members, sizes - 1)[:3])
    shares = np.linalg.solve(covariance, by_group)
    traces = np.linalg.trace(shares @ shares) + np.linalg.trace(shares) ** 2
    df = q * (q + 1) / np.sum(traces / (sizes - 1))
    t2 = estimate @ np.linalg.solve(covariance, estimate)
    return _ratio(t2 * (df - q + 1) / (q * df), q, df - q + 1)


def _pooled(scores: Complexes, groups: Ints, across: Floats, is_circular: bool) -> Row:
    n, is_single = len(scores), scores.shape[1] == across.shape[1] == 1
    names = ("T²circ", "Hotelling's T²") if is_single else ("ANOVA²circ", "MANOVA")
    members = np.eye(len(across))[groups]
    sizes, free = members.sum(axis=0), n - len(across)
    if not sizes.all() and n >= FEWEST:
        return {"test": names[0], "n": n, "note": "too few subjects: a group has none"}
    if free < FEWEST - 1:
        return {"test": names[0]} | too_few(n, len(across) + FEWEST - 1)
    x = _parts(scores)
    means = members.T @ x / sizes[:, None]
    residuals, estimate = x - means[groups], across.T @ means
    error = residuals.T @ residuals
    effect = estimate.T @ np.linalg.solve(across.T @ (across / sizes[:, None]), estimate)
    spreads = np.linalg.eigvalsh(error)
    if spreads[-1] <= n * (TOLERANCE * np.abs(x).max()) ** 2:
        return {"test": names[0], "n": n, "note": "the subjects do not differ"}
    if not is_circular and spreads[0] > TOLERANCE * spreads[-1]:
        return {"test": names[1], "n": n} | _pillai(effect, error, across.shape[1], free)
    df1, df2 = len(error) * across.shape[1], len(error) * free
    f, epsilon = np.trace(effect) / df1 / (spreads.sum() / df2), _epsilon(spreads)
    row = {"test": names[0], "n": n} | _ratio(f, df1, df2)
    if not is_circular:
        note = f"not circular, with too few subjects or dimensions for {names[1]}"
        return row | _ratio(f, epsilon * df1, epsilon * df2) | {"note": f"{note}; corrected by ε"}
    if scores.shape[1] > 1 and exceeds(SPHERICAL, epsilon):
        p = fdtrc(epsilon * df1, epsilon * df2, f)
        row["note"] = f"the contrasts vary unequally (ε = {epsilon:.2f}); corrected, p = {p:.2g}"
    return row


def _epsilon(spreads: Floats) -> float:
    return float(spreads.sum() ** 2 / (spreads.size * np.sum(spreads**2)))


def _ratio(f: float, df1: float, df2: float) -> Row:
    return {"statistic": f, "df1": df1, "df2": df2, "p": float(fdtrc(df1, df2, f))}


def _pillai(effect: Floats, error: Floats, contrasts: int, free: int) -> Row:
    """Return the F of Pillai's trace. With one contrast of the groups it is Hotelling's."""
    size = len(error)
    least, total = min(size, contrasts), effect + error
    trace = np.trace(np.linalg.solve(total, effect))
    # The trace's distance from its greatest value, which a subtraction would lose.
    left = np.sort(np.linalg.eigvals(np.linalg.solve(total, error)).real)[:least].sum()
    df1, df2 = size * contrasts, least * (free - size + least)
    return _ratio(df2 / df1 * trace / max(left, 1e-15), df1, df2)
