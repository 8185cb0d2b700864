"""The number of wavelet maxima at each sample of a steady-state response."""

import numpy as np

from evokelet.analyses.elements import components
from evokelet.analyses.elements.settings import Elements
from evokelet.arrays import Floats, Row
from evokelet.evoked.averaging import Average
from evokelet.evoked.epochs import independent_blocks, mean_epoch
from evokelet.evoked.pooled import Pooled
from evokelet.fourier import band_limited
from evokelet.stored import Averages
from evokelet.wavelets.chains import join
from evokelet.wavelets.extrema import Extrema, find_maxima
from evokelet.wavelets.family import wavelet_named

STRETCHES = 12


def count_maxima(
    averages: Averages,
    name: str,
    signals: Floats,
    rate_hz: float,
    settings: Elements,
    tables: dict[str, list[Row]],
) -> None:
    """Add the rows of one condition's maxima, their histogram and their chains."""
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
