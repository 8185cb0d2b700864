"""One split, kept as its figures show it, so that they need not make it again."""

from collections.abc import Mapping

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.result import Result
from evokelet.signal.wavelets.elements import Decomposition, Regions

SHOWN_MS = 500


def keep(
    made: Result, ids: Row, x: Floats, splits: Mapping[str, Decomposition], sfreq_hz: float
) -> None:
    """Keep the plane of each wavelet, and the elements of the highest and the lowest wave."""
    times = 1000 * np.arange(x.size) / sfreq_hz
    shown, inside = times <= SHOWN_MS, (times >= 40) & (times <= 300)
    crests = sorted({float(times[inside][k]) for k in (x[inside].argmax(), x[inside].argmin())})
    made.tables["examples"].append(ids | {"crests_ms": crests})
    arrays: dict[str, object] = {"signal": [times[shown], x[shown]]}
    for wavelet, parts in splits.items():
        plane = _plane(parts.regions, crests[0], times[shown][-1])
        arrays |= {f"{wavelet}/{key}": array for key, array in plane.items()}
        for k, latency_ms in enumerate(crests):
            members = parts.regions.at(latency_ms / 1000)
            arrays[f"{wavelet}/elements/{k}"] = parts.elements[members][:, shown]
            arrays[f"{wavelet}/bands/{k}"] = np.c_[parts.low_hz, parts.high_hz][members]
    made.arrays |= {f"{ids['kind']}/{key}": array for key, array in arrays.items()}


def _plane(regions: Regions, latency_ms: float, last_ms: float) -> dict[str, object]:
    times, hz = 1000 * regions.times_s, regions.frequencies_hz
    shown = (times >= 0) & (times <= last_ms)
    rows = np.unique(np.geomspace(1, hz.size, 300).astype(int) - 1)
    member = np.full((rows.size, shown.sum()), np.nan)
    for k, region in enumerate(regions.at(latency_ms / 1000)):
        member[regions.owner[rows][:, shown] == region] = k
    found: dict[str, object] = {"energy": regions.plane[rows][:, shown] ** 2, "member": member}
    for name, chains in (("maxima", regions.maxima), ("minima", regions.minima)):
        points = chains.extrema.where(shown[chains.extrema.sample])
        found[name] = [times[points.sample], hz[np.searchsorted(regions.scales, points.scale)]]
    return found | {"times_ms": times[shown], "hz": hz[rows]}
