"""The tests between subjects, and the measures that are summarised."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from evokelet.analyses.peaks.matching import Matcher
from evokelet.analyses.peaks.reading import read_peaks
from evokelet.analyses.peaks.tables import PEAKS
from evokelet.core.arrays import Frames
from evokelet.stats.contrasts import Measure, measure
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, everyday
from evokelet.stats.status import Eyes

OF_PEAKS = (
    "latency_ms",
    "amplitude_uv",
    "peak_to_peak_uv",
    "mean_uv",
    "area_latency_ms",
    "present",
)


def summarize(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows."""
    of_peaks = list(peak_measures(tables, design)) if "peaks" in tables else []
    tests = [row for one in of_peaks for row in everyday(one, f"peak {one.value}", design)]
    return Statistics(of_peaks, tests)


def peak_measures(tables: Frames, design: Design) -> Iterator[Measure]:
    """Yield each measure of the peaks. Its tests allow for the recordings' noise."""
    peaks, groups = read_peaks(tables), design.groups
    if factors := design.between.values():
        groups = {s: ", ".join(f[s] for f in factors if s in f) for s in peaks["subject"].unique()}
    matcher = Matcher(
        peaks, tables.get("peak_noise", pd.DataFrame(dtype=str)), groups, Eyes(design)
    )
    for value in OF_PEAKS:
        rows = peaks
        if value == "peak_to_peak_uv":  # a first component has none
            rows = peaks[peaks.groupby("component")[value].transform("count") > 0]
        if len(rows):
            own = measure({"peaks": rows}, PEAKS, value)
            yield replace(own, compared=matcher.compared(value))
