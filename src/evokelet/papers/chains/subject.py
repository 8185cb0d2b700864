"""Count one subject's chains by type, for the native, constructed and residual signals."""

from collections.abc import Iterator

import numpy as np

from evokelet.core.arrays import Floats, Ints, Row
from evokelet.core.parts import Contents
from evokelet.core.stored import Evokeds, read_signal, shown_channel
from evokelet.papers import nulls
from evokelet.papers.chains.steps import CountChains
from evokelet.papers.synthesis.steps import Regress
from evokelet.signal.wavelets.chains import Chains, chosen_extrema, join
from evokelet.signal.wavelets.family import wavelet_named
from evokelet.signal.wavelets.transform import cwt

SHOWN_SCALES = 250


def count_chains(step: CountChains) -> Contents:
    """Take the steady-state averages, or all of them if none is steady-state."""
    averages, settings, made = Evokeds(step.averages), step.settings, Contents()
    scales = wavelet_named(settings.wavelet).scales_for(step.limits.band_hz, step.limits.sfreq_hz)
    for name in (name for name in averages.lengths_s if name in step.steady or not step.steady):
        signals = _signals(step, name, averages.limited(name, step.limits), is_null=False)
        for k, place in averages.places(name):
            sweep = settings.sweep * (place["channel"] in settings.sweep_channels)
            for kind, x in signals.items():
                points = chosen_extrema(
                    x[k], scales, settings.wavelet, settings.extrema, settings.edges
                )
                start, chains = place | {"signal": kind}, join(points, settings)
                made.tables["chain_counts"] += _rows(start, chains)
                for rule in dict.fromkeys(sweep):
                    made.tables["chain_sweep"] += _rows(
                        start | {"linking": rule.label}, join(points, rule)
                    )
                is_shown = place["channel"] == shown_channel(averages.channels)
                if step.is_example and is_shown and not made.arrays:
                    _keep(made, step, start, x[k], scales, chains)
    return Contents(
        made.tables | nulls.as_null({"chain_counts": [*_null(step, scales)]}), made.arrays
    )


def _signals(step: CountChains, name: str, native: Floats, is_null: bool) -> dict[str, Floats]:
    if step.fits and (fitted := Regress.constructed(step.fits, name, is_null)) is not None:
        return {"native": native, "constructed": fitted, "residual": native - fitted}
    return {"native": native}


def _null(step: CountChains, scales: Ints) -> Iterator[Row]:
    averages, settings = Evokeds(step.averages), step.settings
    names = [name for name in averages.lengths_s if name in step.claimed]
    if not (names and set(nulls.OCCIPITAL) & set(averages.channels)):
        return
    signal = read_signal(step.signal)
    for name in names:
        if (native := nulls.flipped(signal, averages[name], step.limits)) is None:
            continue
        signals = _signals(step, name, native, is_null=True)
        for k, place in averages.places(name):
            for kind, x in signals.items() if place["channel"] in nulls.OCCIPITAL else ():
                points = chosen_extrema(
                    x[k], scales, settings.wavelet, settings.extrema, settings.edges
                )
                yield from _rows(place | {"signal": kind}, join(points, settings))


def _rows(start: Row, chains: Chains) -> list[Row]:
    points = np.bincount(chains.types[chains.outline.size == 1], minlength=6)
    return [
        start | {"type": kind, "count": count, "fragments": points[kind]}
        for kind, count in chains.counts().items()
    ]


def _keep(
    made: Contents, step: CountChains, place: Row, x: Floats, scales: Ints, chains: Chains
) -> None:
    """Keep one signal's plane and chains, for the figure. A single point gets type 0."""
    wavelet, sfreq_hz = wavelet_named(step.settings.wavelet), step.limits.sfreq_hz
    some = np.unique(np.geomspace(scales[0], scales[-1], SHOWN_SCALES).round())
    every = max(1, x.size // 700)
    made.tables["example"] = [place]
    made.arrays |= {
        "energy": np.abs(cwt(x, some, step.settings.wavelet)[:, ::every]) ** 2,
        "times_ms": 1000 * np.arange(0, x.size, every) / sfreq_hz,
        "hz": wavelet.frequency_hz(some, sfreq_hz),
        "points": [
            1000 * chains.extrema.sample / sfreq_hz,
            wavelet.frequency_hz(chains.extrema.scale, sfreq_hz),
            np.where(chains.outline.size > 1, chains.types, 0)[chains.chain],
        ],
    }
