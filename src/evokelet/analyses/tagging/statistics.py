"""The tests between subjects, and the measures that are summarised."""

import math
from dataclasses import replace

import pandas as pd

from evokelet.analyses.tagging.settings import FIRST
from evokelet.analyses.tagging.tables import APPARENT_LATENCY, TAG_SUMS, TAGGING
from evokelet.core.arrays import Frames
from evokelet.stats import matched_noise
from evokelet.stats.complex_design import complex_tests
from evokelet.stats.contrasts import Measure, measure
from evokelet.stats.design import Design
from evokelet.stats.families import Statistics, everyday

SKEWED = "so ranks of power may differ by chance if the responses are lost in it; read `effects`"

RMS_OVER_MEAN = 2 / math.sqrt(math.pi)
"""Of the amplitudes of noise, which follow Rayleigh's distribution."""


def summarize(tables: Frames, design: Design) -> Statistics:
    """Return the measures and the tests of those tables that have rows.

    Single terms are tested only if low, whatever their size: a choice by size would inflate a test
    against zero. Those are the first harmonics, and two tags' sum and difference.
    """
    if "tagging" not in tables:
        return Statistics((), ())
    rows = _with_matched_noise(measure(tables, TAGGING, "corrected_uv"), design)
    is_plain = ~rows["term"].str.contains("*", regex=False)
    low = rows[(rows["harmonic"].astype(float) <= FIRST) | is_plain]
    terms, sums = measure({"tagging": low}, TAGGING, "corrected_uv"), None
    if "tag_sums" in tables:
        sums = measure({"tag_sums": _summed(tables["tag_sums"], rows)}, TAG_SUMS, "sum_uv")
    if sums and low.groupby("condition")["tag_hz"].nunique().max() == 1:
        # With one tag each, conditions compare across rates too, as in `steady_state`.
        terms = replace(terms, cells=("channel", "condition", "harmonic"))
        sums = replace(sums, cells=("channel", "condition"))
    found, tests = [_for_groups(terms)], list(complex_tests(low, "term", "tagged", design))
    if sums:
        power = replace(sums, value="sum_power_uv2")
        found += [_for_groups(sums), power]
        tests += matched_noise.tests(sums, _for_groups(sums), "tag sum_uv", design)
        ranked = matched_noise.for_groups(power, power.table["times"].to_numpy(), caution=SKEWED)
        tests += matched_noise.tests(power, ranked, "tag sum_power_uv2", design)
    if len(rest := low[low["harmonic"].isna()]):
        mixed, name = replace(terms, table=rest), "intermodulation corrected_uv"
        tests += matched_noise.tests(mixed, _for_groups(mixed), name, design)
    if "apparent_latency" in tables:
        found.append(latency := measure(tables, APPARENT_LATENCY, "latency_ms"))
        # Its conditions are series of rates, and none of the design's cells.
        by_series = replace(design, within={}, differences=())
        tests += everyday(latency, "apparent latency_ms", by_series)
    return Statistics(found, tests)


def _with_matched_noise(terms: Measure, design: Design) -> pd.DataFrame:
    """Add each term's corrected amplitude in the noisiest group's noise, and that noise's ratio."""
    amplitude_uv = terms.table["amplitude_uv"].to_numpy(float)
    mean_uv = amplitude_uv - terms.table["corrected_uv"].to_numpy(float)
    times = matched_noise.shortfall(terms, mean_uv, design)
    raised_uv = matched_noise.in_more_noise(amplitude_uv, mean_uv * RMS_OVER_MEAN, times)
    return terms.table.assign(times=times, matched=raised_uv - times * mean_uv)


def _summed(sums: pd.DataFrame, terms: pd.DataFrame) -> pd.DataFrame:
    """Add the same to the sums, over the harmonics in each."""
    key = list(TAG_SUMS.key_names)
    chosen = sums[key].assign(harmonic=sums["harmonics"].str.split(", ")).explode("harmonic")
    chosen["harmonic"] = pd.to_numeric(chosen["harmonic"]).astype(float)
    terms = terms.astype({"harmonic": float, "tag_hz": float})
    each = chosen.merge(terms, on=[*key, "harmonic"]).groupby(key)
    found = pd.concat([each["times"].mean(), each["matched"].sum(skipna=False)], axis=1)
    return sums.join(found, on=key).fillna({"times": 1})


def _for_groups(values: Measure) -> Measure:
    times, matched = (values.table[column].to_numpy(float) for column in ("times", "matched"))
    return matched_noise.for_groups(values, times, matched)
