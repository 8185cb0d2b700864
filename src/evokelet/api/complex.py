"""Group tests on complex amplitudes that were measured anywhere."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from evokelet.api.frames import typed
from evokelet.core.arrays import Complexes
from evokelet.core.errors import InputError
from evokelet.core.ties import exceeds
from evokelet.stats.complex import distances
from evokelet.stats.complex_design import ComplexDesign
from evokelet.stats.design import Design
from evokelet.stats.families import with_holm

_COLUMNS = {
    **dict.fromkeys(("family", "test", "comparison"), "string"),
    "n": "integer",
    **dict.fromkeys(("statistic", "df1", "df2", "p", "p_adjusted", "effect"), "number"),
    **dict.fromkeys(("note", "first", "second", "condition"), "string"),
}


def compare_complex(
    z: Any, *, groups: Sequence[object] | None = None, outlier_d: float | None = None
) -> pd.DataFrame:
    """Test complex amplitudes at one frequency, as the workflow does (Baker, 2021).

    T²circ and ANOVA²circ are used unless one of the k conditions fails its condition index at
    0.05/k. Then Hotelling's T² and MANOVA are.

    Parameters
    ----------
    z
        Subjects × conditions, as an array or a data frame whose columns name the conditions; or one
        condition's values. NaN is missing.
    groups
        Each subject's group, in the order of the rows.
    outlier_d
        Leave out each subject whose Mahalanobis distance from the mean exceeds this in any
        condition. 3 is usual. By default nobody is left out.

    Returns
    -------
    Rows of the table `tests`. The `family` is "circularity" or "against zero" for each condition,
    "effect of condition" (and of group, and their interaction) where more than two are compared,
    and "between conditions" or "between groups" for each two. `statistic` is F with `df1` and
    `df2`, or the condition index; `effect` is Mahalanobis D; `p_adjusted` is Holm's, in a family.
    """
    values, cells = _checked(z)
    subjects = [str(k) for k in range(len(values))]
    levels = (
        {} if groups is None else dict(zip(subjects, _levels(groups, len(values)), strict=True))
    )
    if outlier_d is not None:
        if not isinstance(outlier_d, int | float | np.number) or not outlier_d > 0:
            raise InputError(f"`outlier_d` is {outlier_d!r}. Give a distance above 0, such as 3.")
        own = np.array([levels.get(subject, "") for subject in subjects])
        for members in (own == level for level in np.unique(own)):
            far = np.array([exceeds(distances(one), outlier_d) for one in values[members].T])
            values[np.flatnonzero(members)[far.any(axis=0)]] = np.nan
    layout = ComplexDesign(
        subjects, cells, Design(levels, (), bases={cell: cell for cell in cells})
    )
    rows = with_holm(list(layout.tests(values)))
    return typed(rows, _COLUMNS)


def _checked(z: Any) -> tuple[Complexes, list[str]]:
    """Return a copy of the values as subjects × conditions, and the conditions' names."""
    try:
        values = np.ma.filled(z.astype(complex), np.nan) if np.ma.isMA(z) else np.array(z, complex)
    except (TypeError, ValueError):
        raise InputError(
            "`z` must be subjects × conditions of complex numbers, with NaN where one is missing."
        ) from None
    if values.ndim not in (1, 2) or not values.size:
        raise InputError(
            f"`z` has the shape {values.shape}. Give subjects × conditions, at one channel and "
            "frequency."
        )
    if np.isinf(values).any():
        raise InputError("`z` holds an infinite value. Use NaN for one that is missing.")
    if np.isnan(values).all():
        raise InputError("`z` has no values: all are NaN.")
    if not values[np.isfinite(values)].imag.any():
        raise InputError(
            "`z` has no imaginary parts. Give real + 1j * imaginary, or amplitude * np.exp(1j * "
            "np.radians(phase_deg))."
        )
    values = values.reshape(len(values), -1)
    cells = [str(name) for name in getattr(z, "columns", range(values.shape[1]))]
    if len(set(cells)) < len(cells):
        raise InputError("`z` has two columns of one name. Rename one.")
    for cell, own in zip(cells, np.nan_to_num(values).T, strict=True):
        if own.real.any() and not own.imag.any():
            raise InputError(
                f"column '{cell}' of `z` has no imaginary parts. Every column is a condition, so "
                "leave out any that labels the subjects."
            )
    return values, cells


def _levels(groups: Sequence[object], count: int) -> list[str]:
    levels = np.asarray(groups, object)
    if levels.shape != (count,) or pd.isna(levels).any():
        raise InputError(f"`groups` must give a group for each of the {count} rows of `z`.")
    return [str(level) for level in levels]
