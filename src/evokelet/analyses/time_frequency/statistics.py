"""The measures that are summarised and tested. ITC depends on the trials' number, so it is not."""

from dataclasses import replace
from functools import partial

import pandas as pd

from evokelet.analyses.time_frequency.tables import BAND_POWER, TESTED
from evokelet.core.arrays import Floats, Frames, Ints
from evokelet.stats.contrasts import measures
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, everyday

UNEQUAL = 1.5
"""Trials that differ in number by more than this factor are compared on `ppc_halves`."""


def summarize(frames: Frames, design: Design) -> Statistics:
    """Compare power and phase consistency between conditions, sides and groups."""
    found = [
        replace(one, compared=partial(_consistency, one.table)) if one.value == "ppc" else one
        for one in measures(frames, {BAND_POWER: TESTED})
    ]
    tests = [row for one in found for row in everyday(one, BAND_POWER.words[one.value], design)]
    return Statistics(found, tests)


def _consistency(table: pd.DataFrame, labels: Ints) -> tuple[Floats, str]:
    at = table.index.get_indexer(pd.Index(labels))
    trials = table["trials"].to_numpy()[at]
    if not at.size or trials.max() <= UNEQUAL * trials.min():
        return table["ppc"].to_numpy(float)[at], ""
    return table["ppc_halves"].to_numpy(float)[
        at
    ], "tested on ppc_halves, as trials differ in number"
