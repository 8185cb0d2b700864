"""Chains of extrema, and their five types (Turovsky and colleagues, 2015 and 2019)."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError
from evokelet.signal.wavelets.extrema import Extrema, find_maxima, find_minima
from evokelet.signal.wavelets.family import wavelet_named
from evokelet.signal.wavelets.linking import link
from evokelet.signal.wavelets.settings import Linking
from evokelet.signal.wavelets.transform import checked


class ChainOutline(NamedTuple):
    """Where each chain runs; every field has one value a chain."""

    first_sample: Ints
    last_sample: Ints
    first_scale: Ints
    last_scale: Ints
    least_scale: Ints
    greatest_scale: Ints
    size: Ints


@dataclass(frozen=True)
class Chains:
    """Extrema joined into chains. `points` and `counts` are the public interface."""

    extrema: Extrema
    chain: Ints
    outline: ChainOutline
    types: Ints

    @property
    def points(self) -> pd.DataFrame:
        """One row a point: `sample`, `scale`, `chain`, the chain's `type`, and `energy` |W|²."""
        return pd.DataFrame(
            {
                "sample": self.extrema.sample,
                "scale": self.extrema.scale,
                "chain": self.chain,
                "type": self.types[self.chain],
                "energy": self.extrema.energy,
            }
        )

    def counts(self) -> dict[int, int]:
        """Count chains by type: 1 rising, 2 falling, 3 steady, 4 arched, 5 dipping."""
        return dict(enumerate(np.bincount(self.types, minlength=6).tolist()[1:], start=1))


def find_chains(
    x: ArrayLike,
    scales: ArrayLike,
    wavelet: str = "morlet",
    *,
    extrema: Literal["maxima", "minima"] = "maxima",
    edges: Literal["keep", "drop"] = "keep",
    u: float = Linking.u,
    v: float = Linking.v,
    priority: Literal["time", "scale"] = Linking.priority,
    window: Literal["rectangle", "parabola"] = Linking.window,
    min_points: int = Linking.min_points,
    tolerance: float = Linking.tolerance,
) -> Chains:
    """Find the extrema of |W|² over scale, join them into chains and type each chain.

    Parameters
    ----------
    x, scales, wavelet
        As for `cwt`; the scales are whole numbers in ascending order.
    extrema
        Whether to chain the maxima, or the minima between them.
    edges
        ``drop`` leaves out the points within √2 scales of either end.
    u, v
        A chain that starts at scale a reaches v·a + u scales and samples from its tip.
    priority
        Whether the nearest point in ``time`` or in ``scale`` comes next.
    window
        The shape of the reach.
    min_points
        Shorter chains are left out.
    tolerance
        The least change of frequency that counts, as a share of the chain's first frequency.
    """
    signal, grid = checked(x, scales)
    if (grid != np.round(grid)).any() or (np.diff(grid) <= 0).any():
        raise InputError("Chains need whole scales in ascending order, such as range(250, 1668).")
    for name, value, choices in [
        ("extrema", extrema, ("maxima", "minima")),
        ("edges", edges, ("keep", "drop")),
        ("priority", priority, ("time", "scale")),
        ("window", window, ("rectangle", "parabola")),
    ]:
        if value not in choices:
            raise InputError(f"{name} is '{value}'. Choose from: {', '.join(choices)}.")
    rule = Linking(
        u=u, v=v, priority=priority, window=window, min_points=min_points, tolerance=tolerance
    )
    return join(chosen_extrema(signal, grid.astype(np.int64), wavelet, extrema, edges), rule)


def chosen_extrema(x: Floats, scales: Ints, wavelet: str, extrema: str, edges: str) -> Extrema:
    """Return the maxima or the minima, with or without those near the signal's ends."""
    found = (find_maxima if extrema == "maxima" else find_minima)(x, scales, wavelet_named(wavelet))
    return found.clear_of_edges(x.size) if edges == "drop" else found


def join(extrema: Extrema, rule: Linking) -> Chains:
    """Link extrema into typed chains."""
    chain, rows = link(
        extrema.sample,
        extrema.scale,
        float(rule.u),
        float(rule.v),
        rule.priority == "time",
        rule.window == "parabola",
    )
    kept = ChainOutline(*rows.T).size >= rule.min_points
    if not kept.all():
        extrema = extrema.where(kept[chain])
        chain = (np.cumsum(kept) - 1)[chain[kept[chain]]]
    outline = ChainOutline(*rows[kept].T)
    return Chains(extrema, chain, outline, chain_types(outline, rule.tolerance))


def chain_types(outline: ChainOutline, tolerance: float) -> Ints:
    """Type each chain by the course of its frequency, which goes as 1 / scale."""
    first, last = 1 / outline.first_scale, 1 / outline.last_scale
    rise = 1 / outline.least_scale - np.maximum(first, last)
    dip = np.minimum(first, last) - 1 / outline.greatest_scale
    slack = tolerance * first
    turns = ties.exceeds(np.maximum(rise, dip), slack)
    steady = ties.at_least(slack, np.abs(last - first))
    return np.select(
        [turns & ties.at_least(rise, dip), turns, steady, last > first], [4, 5, 3, 1], 2
    )
