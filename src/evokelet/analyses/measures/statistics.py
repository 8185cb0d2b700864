"""The tests between subjects, and the measures that are summarised."""

from collections.abc import Iterator
from itertools import product

from evokelet.analyses.measures.reading import read_peaks
from evokelet.analyses.measures.tables import PEAKS, STEADY_STATE, SUPERPOSITION
from evokelet.arrays import Row
from evokelet.publish.frames import Frames, measure, measures
from evokelet.stats.complex_design import complex_tests
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, everyday, subject_families
from evokelet.stats.notes import joined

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
    absent: dict[tuple[str, ...], list[str]] = {}
    for peak in tables["peaks"].query("absent").to_dict("records"):
        key = f"component={peak['component']}", peak["channel"], peak["condition"]
        absent.setdefault(key, []).append(peak["subject"])
    for value in MEASURES[PEAKS]:
        name = f"peak {value}"
        is_peak = value in ("latency_ms", "amplitude_uv")  # a window has a mean without one
        families = subject_families(name, design)
        for row in everyday(measure(tables, PEAKS, value), name, design):
            sides = (row["first"], row["second"])
            places = ([row[key]] if row[key] else sides for key in ("channel", "condition"))
            subjects = [s for at in product([row["within"]], *places) for s in absent.get(at, ())]
            if row["family"] in families:
                subjects = [s for s in subjects if families[row["family"]][1].get(s) in sides]
            if is_peak and subjects:
                row["note"] = joined(row.get("note"), f"absent peaks left out: {len(subjects)}")
            yield row


def _steady_state(tables: Frames, design: Design) -> Iterator[Row]:
    for value in MEASURES[STEADY_STATE]:
        yield from everyday(measure(tables, STEADY_STATE, value), f"steady-state {value}", design)
    yield from complex_tests(tables["steady_state"], "harmonic", "steady-state", design)
