"""The tests between subjects, and the measures that are summarised."""

from dataclasses import replace

from evokelet.analyses.tagging.settings import FIRST
from evokelet.analyses.tagging.tables import APPARENT_LATENCY, TAG_SUMS, TAGGING
from evokelet.publish.frames import Frames, measure
from evokelet.stats.complex_design import complex_tests
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, everyday


def statistics(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows.

    Single terms are tested only if low, whatever their size: a choice by size would inflate a test
    against zero. Those are the first harmonics, and two tags' sum and difference.
    """
    if "tagging" not in tables:
        return Statistics((), ())
    rows = tables["tagging"]
    is_plain = ~rows["term"].str.contains("*", regex=False)
    rows = rows[(rows["harmonic"].astype(float) <= FIRST) | is_plain]
    terms, sums = measure({"tagging": rows}, TAGGING, "corrected_uv"), None
    if "tag_sums" in tables:
        sums = measure(tables, TAG_SUMS, "sum_uv")
    if sums and rows.groupby("condition")["tag_hz"].nunique().max() == 1:
        # With one tag each, conditions compare across rates too, as in `steady_state`.
        terms = replace(terms, cells=("channel", "condition", "harmonic"))
        sums = replace(sums, cells=("channel", "condition"))
    found, tests = [terms], list(complex_tests(rows, "term", "tagged", design))
    if sums:
        found.append(sums)
        tests += everyday(sums, "tag sum_uv", design)
    if len(mixed := rows[rows["harmonic"].isna()]):
        tests += everyday(replace(terms, table=mixed), "intermodulation corrected_uv", design)
    if "apparent_latency" in tables:
        found.append(latency := measure(tables, APPARENT_LATENCY, "latency_ms"))
        # Its conditions are series of rates, and none of the design's cells.
        by_series = replace(design, within={}, differences=())
        tests += everyday(latency, "apparent latency_ms", by_series)
    return Statistics(found, tests)
