"""The tests between subjects, and the measures that are summarised."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames, Row
from evokelet.papers.entropy.tables import ENERGY_SPECTRA, REACTION_TIMES, SHAM_CONTROL
from evokelet.stats.contrasts import measure, measures
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, between_conditions, between_subjects

MEASURES = {REACTION_TIMES: ("t_we_ms", "t_rwe_ms")}


def summarize(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows."""
    families = {"reaction_times": _reaction_times, "energy_spectra": _energy}
    tests = [row for k, make in families.items() if k in tables for row in make(tables, design)]
    return Statistics(measures(tables, MEASURES), tests)


def _reaction_times(tables: Frames, design: Design) -> Iterator[Row]:
    for name in ("we", "rwe"):
        times = measure(tables, REACTION_TIMES, f"t_{name}_ms").only(form="sliding")
        yield from between_conditions(times, f"t_{name}", design)
        yield from between_subjects(times, f"t_{name}", design)
        if "sham_control" in tables:
            shams = measure(tables, SHAM_CONTROL, f"p_{name}").only(form="sliding")
            yield from shams.combined(f"{name.upper()}: stimulus against sham")


def _energy(tables: Frames, design: Design) -> Iterator[Row]:
    shares = measure(tables, ENERGY_SPECTRA, "share").only(band=["alpha", "theta", "delta"])
    yield from shares.paired("energy: after against before", "period", [("after", "before")])
