"""Split one subject's averages into elements, and count their steady-state maxima."""

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np

from evokelet.arrays import Floats, Row
from evokelet.evoked.averaging import Average
from evokelet.evoked.epochs import correlation, independent_blocks, mean_epoch
from evokelet.evoked.pooled import Pooled
from evokelet.fourier import band_limited
from evokelet.parts import write_part
from evokelet.stored import Averages, read_pooled
from evokelet.wavelets import components
from evokelet.wavelets.chains import join
from evokelet.wavelets.elements import Decomposition, split
from evokelet.wavelets.extrema import Extrema, find_maxima
from evokelet.wavelets.family import wavelet_named
from evokelet.wavelets.settings import Elements

Tables = dict[str, list[Row]]
STRETCHES = 12


def main(inputs: Any, outputs: Any, elements: Elements, rates_hz: dict[str, float]) -> None:
    """Take every condition."""
    averages, pooled = Averages(inputs.average), read_pooled(inputs.ingested)
    tables: Tables = defaultdict(list)
    for name in averages.lengths_s:
        signals = averages.limited(name, elements.band_hz, elements.sfreq_hz)
        for k, place in averages.places(name):
            if elements.split_channels is None or place["channel"] in elements.split_channels:
                _split(signals[k], place, name not in rates_hz, elements, tables)
        if name in rates_hz:
            _count_maxima(averages, name, signals, rates_hz[name], elements, tables)
        if name in rates_hz and len(signals) > 1:
            tables["maxima_tests"] += [
                row
                | {"family": f"maxima: across channels in each subject ({row['test']})"}
                | {"comparison": f"maxima: across channels (subject {averages.subject}, {name})"}
                | {"measure": "maxima", "condition": name, "within": f"subject={averages.subject}"}
                for row in across_channels(pooled, averages[name], elements)
            ]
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
    morlet, sfreq_hz, samples = wavelet_named("morlet"), settings.sfreq_hz, signals.shape[1]
    for k, place in averages.places(name):
        maxima = _maxima(signals[k], settings)
        counts = np.bincount(maxima.sample, minlength=samples)
        histogram = np.bincount(counts)
        tables["maxima_histogram"] += [
            place | {"maxima": m, "samples": n} for m, n in enumerate(histogram)
        ]
        tables["maxima"].append(
            place
            | {"mean_maxima": counts.mean(), "sd_maxima": counts.std()}
            | {"median_maxima": np.median(counts), "mode_maxima": histogram.argmax()}
        )
        chains = join(maxima, settings.linking)
        hz = morlet.frequency_hz(chains.extrema.scale, sfreq_hz)
        tables["chain_classes"] += [
            place | row for row in components.chain_classes(chains, hz, rate_hz, samples)
        ]


def across_channels(pooled: Pooled, average: Average, settings: Elements) -> list[Row]:
    """Test the counts as the paper does, sample by sample, and over independent stretches.

    An average of overlapping epochs repeats its noise from end to end, so none of its samples are
    independent. Averages of stretches that share no samples are.
    """
    from evokelet.stats import rank_tests

    def counts(mean: Floats) -> list[Floats]:
        own_hz = pooled.sfreq_hz * average.stretch
        signals = band_limited(mean, own_hz, settings.band_hz, settings.sfreq_hz, average.length_s)
        return [np.bincount(_maxima(x, settings).sample, minlength=x.size) * 1.0 for x in signals]

    blocks = independent_blocks(average.found[average.is_clean], average.length, STRETCHES)
    table = np.mean([counts(mean_epoch(pooled.data_uv, b, average.length)) for b in blocks], axis=2)
    apart = rank_tests.friedman(table) if table.shape[1] > 2 else rank_tests.wilcoxon(*table.T)
    if "p" not in apart:
        apart["note"] = f"too few independent stretches: {len(table)}. Record longer trains"
    return [
        rank_tests.kruskal(counts(average.mean_uv)),
        apart | {"test": "by independent stretches"},
    ]


def _maxima(x: Floats, settings: Elements) -> Extrema:
    morlet = wavelet_named("morlet")
    return find_maxima(x, morlet.scales_for(settings.count_band_hz, settings.sfreq_hz), morlet)
