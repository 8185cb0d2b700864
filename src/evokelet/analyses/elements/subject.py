"""Split one subject's averages into elements, and count their steady-state maxima."""

from itertools import combinations

import numpy as np

from evokelet.analyses.elements import components
from evokelet.analyses.elements.example import keep
from evokelet.analyses.elements.maxima import across_channels, count_maxima
from evokelet.analyses.elements.settings import Elements
from evokelet.analyses.elements.steps import Split
from evokelet.arrays import Floats, Row
from evokelet.evoked.epochs import correlation
from evokelet.parts import Contents
from evokelet.stored import Averages, Limits, read_pooled, shown_channel
from evokelet.wavelets.elements import Decomposition, split


def split_averages(step: Split) -> Contents:
    """Take every condition."""
    averages, elements, rates_hz, made = (
        Averages(step.averages),
        step.settings,
        step.rates_hz,
        Contents(),
    )
    pooled, tables = read_pooled(step.pooled), made.tables
    chosen = averages.channels if elements.split_channels is None else elements.split_channels
    chosen = [channel for channel in averages.channels if channel in chosen]
    for name in averages.lengths_s:
        signals = averages.limited(name, Limits(elements.band_hz, elements.sfreq_hz))
        kind = "ssvep" if name in rates_hz else "vep"
        for k, place in averages.places(name):
            if place["channel"] in chosen:
                splits = _split(signals[k], place, kind == "vep", elements, tables)
                is_new = all(row["kind"] != kind for row in tables["examples"])
                if step.is_example and is_new and place["channel"] == shown_channel(chosen):
                    keep(made, place | {"kind": kind}, signals[k], splits, elements.sfreq_hz)
        if name in rates_hz:
            count_maxima(averages, name, signals, rates_hz[name], elements, tables)
        if name in rates_hz and len(signals) > 1 and not averages.is_difference(name):
            tables["maxima_tests"] += [
                row
                | {"family": f"maxima: across channels in each subject ({row['test']})"}
                | {"comparison": f"maxima: across channels (subject {averages.subject}, {name})"}
                | {"measure": "maxima", "condition": name, "within": f"subject={averages.subject}"}
                for row in across_channels(pooled, averages[name], elements)
            ]
    return made


def _split(
    x: Floats, place: Row, is_vep: bool, settings: Elements, tables: dict[str, list[Row]]
) -> dict[str, Decomposition]:
    sfreq_hz = settings.sfreq_hz
    peaks = components.component_samples(x, sfreq_hz) if is_vep else np.empty(0, int)
    formed, splits = dict[str, list[Floats]](), dict[str, Decomposition]()
    for wavelet in settings.wavelets:
        splits[wavelet] = parts = split(x, sfreq_hz, wavelet, settings.band_hz, settings.linking)
        start = place | {"wavelet": wavelet}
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
                place | {"latency_ms": 1000 * at / sfreq_hz, "r": correlation(a, b)}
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
