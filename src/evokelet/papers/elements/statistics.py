"""The tests between subjects, and the measures that are summarised."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames, Row
from evokelet.papers.elements.tables import MAXIMA
from evokelet.stats.contrasts import measure, measures
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, everyday

MEASURES = {MAXIMA: ("mean_maxima",)}


def summarize(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows."""
    tests = list(_maxima(tables, design)) if "maxima" in tables else []
    return Statistics(measures(tables, MEASURES), tests)


def _maxima(tables: Frames, design: Design) -> Iterator[Row]:
    yield from everyday(measure(tables, MAXIMA, "mean_maxima"), "maxima", design)
    for row in tables["maxima_tests"].to_dict("records") if "maxima_tests" in tables else ():
        yield {str(key): value for key, value in row.items()}
