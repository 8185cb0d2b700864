"""The number of wavelet maxima at each sample of a steady-state response."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.epochs import independent_blocks, mean_epoch
from evokelet.core.evoked import Evoked, Evokeds
from evokelet.core.filters import band_limited
from evokelet.core.labels import mirror_pairs
from evokelet.core.signal import Signal
from evokelet.papers.elements import components
from evokelet.papers.elements.settings import Elements
from evokelet.signal.wavelets.chains import join
from evokelet.signal.wavelets.extrema import Extrema, find_maxima
from evokelet.signal.wavelets.family import wavelet_named
from evokelet.stats import rank_tests

STRETCHES = 12


@dataclass(frozen=True)
class Counts:
    """The counts in an average, channels × samples, and their means by stretches × channels."""

    by_sample: Floats
    by_stretch: Floats


def count_maxima(
    averages: Evokeds,
    name: str,
    signals: Floats,
    rate_hz: float,
    settings: Elements,
    tables: dict[str, list[Row]],
) -> Floats:
    """Add the rows of one condition's maxima, histogram and chains. Return the counts."""
    morlet, sfreq_hz, samples = wavelet_named("morlet"), settings.sfreq_hz, signals.shape[1]
    found = np.empty(signals.shape)
    for k, ids in averages.row_ids(name):
        maxima = _maxima(signals[k], settings)
        found[k] = counts = np.bincount(maxima.sample, minlength=samples)
        histogram = np.bincount(counts)
        tables["maxima_histogram"] += [
            ids | {"maxima": m, "samples": n} for m, n in enumerate(histogram)
        ]
        tables["maxima"].append(
            ids
            | {"mean_maxima": counts.mean(), "sd_maxima": counts.std()}
            | {"median_maxima": np.median(counts), "mode_maxima": histogram.argmax()}
        )
        chains = join(maxima, settings.linking)
        hz = morlet.frequency_hz(chains.extrema.scale, sfreq_hz)
        tables["chain_classes"] += [
            ids | row for row in components.chain_classes(chains, hz, rate_hz, samples)
        ]
    return found


def by_sample(signals: Floats, settings: Elements) -> Floats:
    """Return the count at each sample of each signal."""
    return np.array(
        [np.bincount(_maxima(x, settings).sample, minlength=x.size) for x in signals], float
    )


def by_stretch(
    signal: Signal, average: Evoked, settings: Elements, is_null: bool = False
) -> Floats:
    """Return the mean count in the average of each stretch, as stretches × channels.

    An average of overlapping epochs repeats its noise from end to end, so none of its samples are
    independent. Averages of stretches that share no samples are. A stretch is too short to flip
    half of it, so the null takes the mean of all stretches off each.
    """
    blocks = independent_blocks(average.found[average.is_clean], average.length, STRETCHES)
    means = np.array([mean_epoch(signal.data_uv, block, average.length) for block in blocks])
    means = means - means.mean(axis=0) if is_null else means
    own_hz = signal.sfreq_hz * average.clock_ratio
    signals = band_limited(means, own_hz, settings.band_hz, settings.sfreq_hz, average.length_s)
    return np.array([by_sample(some, settings).mean(axis=1) for some in signals])


def subject_tests(averages: Evokeds, counts: Mapping[str, Counts]) -> Iterator[Row]:
    """Test a subject's channels as the paper does, sample by sample, and over stretches.

    One rate has too few stretches to compare two channels, so left against right takes all rates'.
    """

    def named(row: Row, contrast: str, *where: str) -> Row:
        whose = ", ".join([f"subject {averages.subject}", *filter(None, where)])
        return row | {
            "family": f"maxima: {contrast} in each subject ({row['test']})",
            "comparison": f"maxima: {contrast} ({whose})",
            "measure": "maxima",
            "condition": where[0],
            "within": f"subject={averages.subject}",
        }

    for name, some in counts.items():
        yield from (named(row, "across channels", name) for row in across_channels(some))
    for left, right in mirror_pairs(averages.channels) if counts else ():
        pair, sides = (
            [*map(averages.channels.index, (left, right))],
            {"first": left, "second": right},
        )
        for name, some in counts.items():
            row = rank_tests.kruskal(list(some.by_sample[pair])) | sides
            yield named(row, "left against right", name, f"{left}–{right}")
        table = np.vstack([some.by_stretch[:, pair] for some in counts.values()])
        row = _of_stretches(rank_tests.wilcoxon(*table.T), len(table)) | sides
        yield named(row, "left against right", "", f"{left}–{right}")


def across_channels(counts: Counts) -> list[Row]:
    """Test all channels of one average: by its samples, and by its stretches."""
    table = counts.by_stretch
    apart = rank_tests.friedman(table) if table.shape[1] > 2 else rank_tests.wilcoxon(*table.T)
    return [rank_tests.kruskal(list(counts.by_sample)), _of_stretches(apart, len(table))]


def _of_stretches(test: Row, stretches: int) -> Row:
    if "p" not in test:
        test["note"] = f"too few independent stretches: {stretches}. Record longer trains"
    return test | {"test": "by independent stretches"}


def _maxima(x: Floats, settings: Elements) -> Extrema:
    morlet = wavelet_named("morlet")
    return find_maxima(x, morlet.scales_for(settings.count_band_hz, settings.sfreq_hz), morlet)
