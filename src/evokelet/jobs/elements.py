"""Split one subject's averages into elements, and count their steady-state maxima."""

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np

from evokelet.arrays import Floats, Row
from evokelet.evoked.epochs import correlation
from evokelet.parts import write_part
from evokelet.seeds import stream
from evokelet.stored import Averages
from evokelet.wavelets import components
from evokelet.wavelets.chains import join
from evokelet.wavelets.elements import Decomposition, split
from evokelet.wavelets.extrema import find_maxima
from evokelet.wavelets.family import wavelet_named
from evokelet.wavelets.settings import Elements

Tables = dict[str, list[Row]]
BLOCK_CYCLES = 2
"""A block lasts this many cycles of the lowest frequency that is counted."""


def main(inputs: Any, outputs: Any, elements: Elements, rates_hz: dict[str, float]) -> None:
    """Take every condition."""
    averages = Averages(inputs.average)
    tables: Tables = defaultdict(list)
    for name in averages.lengths_s:
        signals = averages.limited(name, elements.band_hz, elements.sfreq_hz)
        for k, place in averages.places(name):
            if elements.split_channels is None or place["channel"] in elements.split_channels:
                _split(signals[k], place, name not in rates_hz, elements, tables)
        if name in rates_hz:
            _count_maxima(averages, name, signals, rates_hz[name], elements, tables)
    write_part(outputs.part, tables)


def _split(x: Floats, place: Row, is_vep: bool, settings: Elements, tables: Tables) -> None:
    sfreq_hz = settings.sfreq_hz
    peaks = components.component_samples(x, sfreq_hz) if is_vep else np.empty(0, int)
    formed: dict[str, list[Floats]] = {}
    for wavelet in settings.wavelets:
        parts = split(x, sfreq_hz, wavelet, settings.band_hz, settings.linking)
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


def _count_maxima(
    averages: Averages,
    name: str,
    signals: Floats,
    rate_hz: float,
    settings: Elements,
    tables: Tables,
) -> None:
    from evokelet.stats.blocks import kruskal_by_blocks

    morlet, sfreq_hz, samples = wavelet_named("morlet"), settings.sfreq_hz, signals.shape[1]
    scales, series = morlet.scales_for(settings.count_band_hz, sfreq_hz), []
    for k, place in averages.places(name):
        maxima = find_maxima(signals[k], scales, morlet)
        series.append(np.bincount(maxima.sample, minlength=samples))
        histogram = np.bincount(series[-1])
        tables["maxima_histogram"] += [
            place | {"maxima": m, "samples": n} for m, n in enumerate(histogram)
        ]
        tables["maxima"].append(
            place
            | {"mean_maxima": series[-1].mean(), "sd_maxima": series[-1].std()}
            | {"median_maxima": np.median(series[-1]), "mode_maxima": histogram.argmax()}
        )
        chains = join(maxima, settings.linking)
        hz = morlet.frequency_hz(chains.extrema.scale, sfreq_hz)
        tables["chain_classes"] += [
            place | row for row in components.chain_classes(chains, hz, rate_hz, samples)
        ]
    if len(series) > 1:
        block = round(BLOCK_CYCLES * sfreq_hz / settings.count_band_hz[0])
        rng = stream(settings.seed, averages.subject, name)
        for row in kruskal_by_blocks(np.array(series, float), block, rng):
            tables["maxima_tests"].append(
                row
                | {"family": f"maxima: across channels in each subject ({row['test']})"}
                | {"comparison": f"maxima: across channels (subject {averages.subject}, {name})"}
                | {"measure": "maxima", "condition": name, "within": f"subject={averages.subject}"}
            )
