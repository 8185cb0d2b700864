"""The tests between subjects, and the measures that are summarised."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames, Row
from evokelet.papers.synthesis.tables import CORRELATION, REGRESSION
from evokelet.stats.contrasts import Measure, measure, measures
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics

MEASURES = {REGRESSION: ("adj_r2", "noise_ceiling"), CORRELATION: ("max_r", "lag_s")}


def summarize(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows."""
    families = {"regression": _regression, "correlation": _correlation}
    tests = [row for k, make in families.items() if k in tables for row in make(tables, design)]
    return Statistics(measures(tables, MEASURES), tests)


def _regression(tables: Frames, design: Design) -> Iterator[Row]:
    r2 = measure(tables, REGRESSION, "adj_r2")
    for timing in ("exact", "truncated"):
        own = r2.only(template="own", timing=timing)
        yield from own.paired(
            f"R²: fitted against equal, {timing}", "weights", [("fitted", "equal")]
        )
        yield from own.paired(f"R²: cyclic against zero, {timing}", "fill", [("cyclic", "zero")])
        yield from own.paired(f"R²: between rates, {timing}", "condition", design.pairs)
    plain = r2.only(weights="equal", fill="cyclic", timing="exact")
    yield from plain.only(template="own").across("R²: across channels", "channel")
    yield from plain.only(template="own").between("R²: between groups", "group", design.groups)
    # One test for each rate: a subject's channels are averaged, since they are not independent.
    means = plain.table.groupby(["subject", "condition", "template"], sort=False)["adj_r2"].mean()
    overall = Measure(means.reset_index(), "adj_r2", ("condition", "template"))
    yield from overall.paired("R²: own VEP against another's", "template", [("own", "other")])
    yield from overall.paired("R²: own VEP against noise", "template", [("own", "noise")])


def _correlation(tables: Frames, design: Design) -> Iterator[Row]:
    for value in MEASURES[CORRELATION]:
        values = measure(tables, CORRELATION, value)
        yield from values.paired(f"{value}: between rates", "condition", design.pairs)
        yield from values.across(f"{value}: across channels", "channel")
        yield from values.correlated(f"{value}: correlation among channels", "channel")
        yield from values.between(f"{value}: between groups", "group", design.groups)
