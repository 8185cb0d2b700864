"""The tests between subjects, and the measures that are summarised."""

from collections.abc import Iterator, Mapping
from typing import Any

from evokelet.analyses.measures.reading import read_peaks
from evokelet.analyses.measures.tables import PEAKS, STEADY_STATE, SUPERPOSITION
from evokelet.arrays import Row
from evokelet.publish.frames import Frames, measure, measures
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, everyday

MEASURES = {
    PEAKS: ("latency_ms", "amplitude_uv", "mean_uv", "area_latency_ms"),
    STEADY_STATE: ("amplitude_uv", "snr", "coherence"),
    SUPERPOSITION: ("gain",),
}


def statistics(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows."""
    if "peaks" in tables:
        tables = tables | {"peaks": read_peaks(tables)}
    families = {"peaks": _peaks, "steady_state": _steady_state}
    tests = [row for k, make in families.items() if k in tables for row in make(tables, design)]
    return Statistics(measures(tables, MEASURES), tests)


def _peaks(tables: Frames, design: Design) -> Iterator[Row]:
    for value in MEASURES[PEAKS]:
        peaks = measure(tables, PEAKS, value)
        is_peak = value in ("latency_ms", "amplitude_uv")  # a window has a mean without one
        absent = peaks.table[peaks.table["absent"] & is_peak].to_dict("records")
        for row in everyday(peaks, f"peak {value}", design):
            if count := sum(_is_compared(peak, row, design) for peak in absent):
                notes = [row.get("note"), f"absent peaks left out: {count}"]
                row["note"] = "; ".join(filter(None, notes))
            yield row


def _is_compared(peak: Mapping[Any, Any], test: Row, design: Design) -> bool:
    """Tell whether a row of `peaks` is among those that a test compares."""
    sides = (test["first"], test["second"])
    return (
        test["within"] == f"component={peak['component']}"
        and all(
            peak[key] in ([test[key]] if test[key] else sides) for key in ("channel", "condition")
        )
        and (not test["family"].endswith("groups") or design.groups.get(peak["subject"]) in sides)
    )


def _steady_state(tables: Frames, design: Design) -> Iterator[Row]:
    for value in MEASURES[STEADY_STATE]:
        yield from everyday(measure(tables, STEADY_STATE, value), f"steady-state {value}", design)
