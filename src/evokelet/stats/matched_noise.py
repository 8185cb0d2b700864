"""Comparing Fourier amplitudes between groups whose recordings differ in noise.

Noise raises an amplitude, and subtracting the noise's mean lowers it by more. So the same response
has another size in a noisier group. The quieter groups are given the amplitudes that they would
have, on average, in the noisiest group's noise: the means of Rice distributions.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import i0e, i1e

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints, Row
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.families import between_subjects, everyday
from evokelet.stats.settings import MATCHED, UNMATCHED

UNLIKE = 1.15
"""Groups differ in noise if one's amplitude of noise is over so many times another's."""


def shortfall(values: Measure, noise_uv: Floats, design: Design) -> Floats:
    """Return for each row how many times its group's noise the noisiest group has, in its cell."""
    subjects = values.table["subject"].tolist()
    factors = (design.groups, *design.between.values())
    group = [np.array([levels.get(s, "") for s in subjects]) for levels in factors]
    cell = [values.table[column].to_numpy() for column in values.cells]
    logs = pd.Series(np.log(np.where(noise_uv > 0, noise_uv, np.nan)))
    own = logs.groupby([*cell, *group], dropna=False).transform("mean")
    most = own.groupby(cell, dropna=False).transform("max")
    return np.asarray(np.exp((most - own).fillna(0).to_numpy(float)))


def in_more_noise(amplitude_uv: Floats, noise_uv: Floats, times: Floats) -> Floats:
    """Return the mean amplitude if the noise, whose RMS is `noise_uv`, were `times` as large."""
    added = np.nan_to_num((times**2 - 1) * noise_uv**2)
    x = amplitude_uv**2 / np.where(added > 1e-18, 2 * added, np.nan)
    mean = np.sqrt(np.pi * added) / 2 * ((1 + 2 * x) * i0e(x) + 2 * x * i1e(x))
    return np.where(np.isnan(x), amplitude_uv, mean)


def for_groups(
    values: Measure, times: Floats, matched: Floats | None = None, caution: str = UNMATCHED
) -> Measure:
    """Have a test of groups that differ in noise take the `matched` values, or else a caution."""
    plain = values.table[values.value].to_numpy(float)

    def compared(labels: Ints) -> tuple[Floats, str]:
        at = values.table.index.get_indexer(pd.Index(labels))
        if not ties.exceeds(most := times[at].max(initial=1), UNLIKE):
            return plain[at], ""
        if matched is None:
            return plain[at], f"one group has {most:.1f} times another's noise, {caution}"
        return matched[at], f"{MATCHED}, which is {most:.1f} times another's"

    return replace(values, compared=compared)


def tests(plain: Measure, of_groups: Measure, name: str, design: Design) -> Iterator[Row]:
    """Yield the everyday tests. Those within subjects compare no groups, and take plain values."""
    yield from everyday(plain, name, replace(design, groups={}, between={}))
    yield from between_subjects(of_groups, name, design)
