"""A subject's maps of one cell, as a result holds them; and several on one grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.result import Result

MEASURES = ("total_db", "induced_db", "itc", "ppc", "ppc_halves")


@dataclass(frozen=True)
class Maps:
    """`read` gives a measure's channels × frequencies × times."""

    subject: str
    condition: str
    channels: list[str]
    trials: int
    times_ms: Floats
    read: Callable[[str], Floats]

    def add_to(self, result: Result) -> None:
        """Keep them in a result."""
        facts = {name: value for name, value in vars(self).items() if name != "read"}
        result.tables["maps"].append(facts)
        result.arrays |= {f"{name}/{self.condition}": self.read(name) for name in MEASURES}


def maps_of(result: Result) -> dict[str, Maps]:
    """Return the maps in a subject's result, by cell."""

    def reader(cell: str) -> Callable[[str], Floats]:
        return lambda measure: result.arrays[f"{measure}/{cell}"]

    found = {}
    for row in result.rows("maps"):
        facts: Row = row | {"times_ms": np.asarray(row["times_ms"])}
        found[row["condition"]] = Maps(**facts, read=reader(row["condition"]))
    return found


def stacked(
    some: Sequence[Maps], measure: str, channels: Sequence[str], from_ms: float = -np.inf
) -> tuple[Floats, Floats]:
    """Return the times that all reach, and maps × times × channels × frequencies.

    A channel that a subject lacks is NaN.
    """
    first = max(from_ms, *(one.times_ms[0] for one in some))
    last, times_ms = min(one.times_ms[-1] for one in some), some[0].times_ms
    times_ms = times_ms[(times_ms >= first - 1e-6) & (times_ms <= last + 1e-6)]
    layers = []
    for one in some:
        own = one.read(measure)
        own = np.concatenate([own, np.full_like(own[:1], np.nan)])
        own = own[[one.channels.index(c) if c in one.channels else -1 for c in channels]]
        at = np.interp(times_ms, one.times_ms, np.arange(one.times_ms.size))
        low, high = np.floor(at).astype(int), np.ceil(at).astype(int)
        layers.append(np.moveaxis(own[..., low] * (1 - at % 1) + own[..., high] * (at % 1), -1, 0))
    return times_ms, np.array(layers)
