"""The tests between subjects, and the measures that are summarised."""

from collections.abc import Iterator
from dataclasses import replace

from evokelet.core.arrays import Frames, Row
from evokelet.papers.chains.tables import CHAIN_COUNTS, CHAIN_SWEEP
from evokelet.stats.contrasts import Measure, measure, measures
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics

MEASURES = {CHAIN_COUNTS: ("count", "fragments"), CHAIN_SWEEP: ("count",)}


def summarize(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows."""
    tests = list(_chains(tables, design)) if "chain_counts" in tables else []
    return Statistics(measures(tables, MEASURES), tests)


def _chains(tables: Frames, design: Design) -> Iterator[Row]:
    counts = measure(tables, CHAIN_COUNTS, "count")
    yield from _chain_contrasts(counts, "chains", design)
    rows = counts.table
    lasting = replace(counts, table=rows.assign(count=rows["count"] - rows["fragments"]))
    yield from lasting.paired("chains without fragments: type 4 against 3", "type", [(4, 3)])
    yield from counts.across("chains: across channels", "channel")
    yield from counts.between("chains: between groups", "group", design.groups)
    if "chain_sweep" in tables:
        sweep = measure(tables, CHAIN_SWEEP, "count")
        for linking in sweep.table["linking"].unique():
            yield from _chain_contrasts(sweep.only(linking=linking), f"sweep {linking}", design)


def _chain_contrasts(counts: Measure, name: str, design: Design) -> Iterator[Row]:
    yield from counts.paired(f"{name}: between rates", "condition", design.pairs)
    yield from counts.paired(f"{name}: type 2 against 1", "type", [(2, 1)])
    yield from counts.paired(f"{name}: type 4 against 3", "type", [(4, 3)])
    yield from counts.paired(
        f"{name}: native against constructed", "signal", [("native", "constructed")]
    )
