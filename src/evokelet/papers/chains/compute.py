"""Count one subject's chains by type, for the native, constructed and residual signals."""

from collections.abc import Container, Iterator

import numpy as np

from evokelet.core.arrays import Floats, Ints, Row
from evokelet.core.evoked import Limits
from evokelet.core.labels import shown_channel
from evokelet.core.result import Result
from evokelet.core.trials import Trials
from evokelet.papers import nulls
from evokelet.papers.chains.settings import ChainSettings
from evokelet.signal.wavelets.chains import Chains, chosen_extrema, join
from evokelet.signal.wavelets.family import wavelet_named
from evokelet.signal.wavelets.transform import cwt

SHOWN_SCALES = 250


def compute(
    trials: Trials,
    settings: ChainSettings,
    limits: Limits = Limits(),
    fits: Result | None = None,
    claimed: Container[str] = (),
    is_example: bool = False,
) -> Result:
    """Take the steady-state averages, or all of them if none is steady-state.

    `fits` is the result of `synthesis`. The `claimed` conditions also get a null, at the channels
    that the claims name.
    """
    averages, made = trials.evokeds, Result()
    steady = [name for name, condition in trials.conditions.items() if condition.is_steady]
    scales = wavelet_named(settings.wavelet).scales_for(limits.band_hz, limits.sfreq_hz)
    for name in (name for name in averages.lengths_s if name in steady or not steady):
        signals = _signals(fits, name, averages.limited(name, limits), is_null=False)
        for k, ids in averages.row_ids(name):
            sweep = settings.sweep * (ids["channel"] in settings.sweep_channels)
            for kind, x in signals.items():
                points = chosen_extrema(
                    x[k], scales, settings.wavelet, settings.extrema, settings.edges
                )
                start, chains = ids | {"signal": kind}, join(points, settings)
                made.tables["chain_counts"] += _rows(start, chains)
                for rule in dict.fromkeys(sweep):
                    made.tables["chain_sweep"] += _rows(
                        start | {"linking": rule.label}, join(points, rule)
                    )
                is_shown = ids["channel"] == shown_channel(averages.channels)
                if is_example and is_shown and not made.arrays:
                    _keep(made, settings.wavelet, limits.sfreq_hz, start, x[k], scales, chains)
    null = _null(trials, settings, limits, fits, claimed, scales)
    return Result(made.tables | nulls.as_null({"chain_counts": [*null]}), made.arrays)


def _signals(fits: Result | None, name: str, native: Floats, is_null: bool) -> dict[str, Floats]:
    if fits and (fitted := fits.array(f"{nulls.PREFIX * is_null}constructed/{name}")) is not None:
        return {"native": native, "constructed": fitted, "residual": native - fitted}
    return {"native": native}


def _null(
    trials: Trials,
    settings: ChainSettings,
    limits: Limits,
    fits: Result | None,
    claimed: Container[str],
    scales: Ints,
) -> Iterator[Row]:
    averages = trials.evokeds
    names = [name for name in averages.lengths_s if name in claimed]
    if not (names and set(nulls.OCCIPITAL) & set(averages.channels)):
        return
    for name in names:
        if (native := nulls.flipped(trials.signal, averages[name], limits)) is None:
            continue
        signals = _signals(fits, name, native, is_null=True)
        for k, ids in averages.row_ids(name):
            for kind, x in signals.items() if ids["channel"] in nulls.OCCIPITAL else ():
                points = chosen_extrema(
                    x[k], scales, settings.wavelet, settings.extrema, settings.edges
                )
                yield from _rows(ids | {"signal": kind}, join(points, settings))


def _rows(start: Row, chains: Chains) -> list[Row]:
    points = np.bincount(chains.types[chains.outline.size == 1], minlength=6)
    return [
        start | {"type": kind, "count": count, "fragments": points[kind]}
        for kind, count in chains.counts().items()
    ]


def _keep(
    made: Result, name: str, sfreq_hz: float, ids: Row, x: Floats, scales: Ints, chains: Chains
) -> None:
    """Keep one signal's plane and chains, for the figure. A single point gets type 0."""
    wavelet = wavelet_named(name)
    some = np.unique(np.geomspace(scales[0], scales[-1], SHOWN_SCALES).round())
    every = max(1, x.size // 700)
    made.tables["example"] = [ids]
    made.arrays |= {
        "energy": np.abs(cwt(x, some, name)[:, ::every]) ** 2,
        "times_ms": 1000 * np.arange(0, x.size, every) / sfreq_hz,
        "hz": wavelet.frequency_hz(some, sfreq_hz),
        "points": [
            1000 * chains.extrema.sample / sfreq_hz,
            wavelet.frequency_hz(chains.extrema.scale, sfreq_hz),
            np.where(chains.outline.size > 1, chains.types, 0)[chains.chain],
        ],
    }
