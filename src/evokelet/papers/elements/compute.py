"""Split one subject's averages into elements, and count their steady-state maxima."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.epochs import correlation
from evokelet.core.evoked import Limits
from evokelet.core.labels import shown_channel
from evokelet.core.result import Result
from evokelet.core.trials import Trials
from evokelet.papers import nulls
from evokelet.papers.elements import components
from evokelet.papers.elements.example import keep
from evokelet.papers.elements.maxima import Counts, by_stretch, count_maxima, subject_tests
from evokelet.papers.elements.settings import Elements
from evokelet.signal.wavelets.elements import Decomposition, split


def compute(trials: Trials, settings: Elements, is_example: bool = False) -> Result:
    """Take every condition. An example keeps what its figures show."""
    averages, signal, made = trials.evokeds, trials.signal, Result()
    tables, rates_hz = made.tables, _rates_hz(trials)
    limits, null = Limits(settings.band_hz, settings.sfreq_hz), defaultdict[str, list[Row]](list)
    chosen = averages.channels if settings.split_channels is None else settings.split_channels
    chosen = [channel for channel in averages.channels if channel in chosen]
    for name in averages.lengths_s if chosen else ():
        signals, kind = averages.limited(name, limits), "ssvep" if name in rates_hz else "vep"
        for k, ids in averages.row_ids(name):
            if ids["channel"] not in chosen:
                continue
            splits = _split(signals[k], ids, kind == "vep", settings, tables)
            if ids["channel"] != shown_channel(chosen):
                continue
            if is_example and all(row["kind"] != kind for row in tables["examples"]):
                keep(made, ids | {"kind": kind}, signals[k], splits, settings.sfreq_hz)
            # A split is slow and the claims read only shares, so one channel serves as the null.
            if (
                kind == "vep"
                and (noise := nulls.flipped(signal, averages[name], limits)) is not None
            ):
                _split(noise[k], ids, True, settings, null)
    tables["maxima_tests"] = _count(trials, settings, tables, is_null=False)
    null["tests"] = _count(trials, settings, null, is_null=True)
    claimed = ("components", "wavelet_agreement", "maxima_histogram", "chain_classes", "tests")
    return Result(tables | nulls.as_null({name: null[name] for name in claimed}), made.arrays)


def _rates_hz(trials: Trials) -> dict[str, float]:
    return {name: c.rate_hz or 0.0 for name, c in trials.conditions.items() if c.is_steady}


def _count(
    trials: Trials, settings: Elements, tables: dict[str, list[Row]], is_null: bool
) -> list[Row]:
    """Add the rows of the steady-state maxima, and return their tests across channels."""
    averages, signal, rates_hz, counts = trials.evokeds, trials.signal, _rates_hz(trials), {}
    limits = Limits(settings.band_hz, settings.sfreq_hz)
    for name in (name for name in averages.lengths_s if name in rates_hz):
        average = averages[name]
        signals = (
            nulls.flipped(signal, average, limits) if is_null else averages.limited(name, limits)
        )
        if signals is None:
            continue
        by_sample = count_maxima(averages, name, signals, rates_hz[name], settings, tables)
        if len(signals) > 1 and not averages.is_difference(name):
            counts[name] = Counts(by_sample, by_stretch(signal, average, settings, is_null))
    return list(subject_tests(averages, counts)) if counts else []


def _split(
    x: Floats, ids: Row, is_vep: bool, settings: Elements, tables: dict[str, list[Row]]
) -> dict[str, Decomposition]:
    sfreq_hz = settings.sfreq_hz
    peaks = components.component_samples(x, sfreq_hz) if is_vep else np.empty(0, int)
    formed, splits = dict[str, list[Floats]](), dict[str, Decomposition]()
    for wavelet in settings.wavelets:
        splits[wavelet] = parts = split(x, sfreq_hz, wavelet, settings.band_hz, settings.linking)
        start = ids | {"wavelet": wavelet}
        tables["elements"] += [start | row for row in _element_rows(parts)]
        error = np.linalg.norm(parts.elements.sum(axis=0) - x) / (np.linalg.norm(x) or np.nan)
        tables["decompositions"].append(start | {"elements": len(parts.elements), "error": error})
        tables["components"] += [
            start | components.component_row(x, parts, at, sfreq_hz) for at in peaks
        ]
        formed[wavelet] = [
            parts.elements[parts.regions.at(at / sfreq_hz)].sum(axis=0) for at in peaks
        ]
    for one, other in combinations(formed.values(), 2):
        for at, a, b in zip(peaks, one, other, strict=True):
            tables["wavelet_agreement"].append(
                ids | {"latency_ms": 1000 * at / sfreq_hz, "r": correlation(a, b)}
            )
    return splits


def _element_rows(parts: Decomposition) -> list[Row]:
    columns = {
        "element": np.arange(1, len(parts.elements) + 1),
        "latency_ms": parts.latency_ms,
        "amplitude_uv": parts.amplitude,
        "low_hz": parts.low_hz,
        "high_hz": parts.high_hz,
        "energy_share": parts.energy_share,
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
