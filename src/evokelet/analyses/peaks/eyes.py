"""One eye's peaks against the other's."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from evokelet.analyses.peaks.transient import Transient
from evokelet.core import ties
from evokelet.core.arrays import Floats, Row
from evokelet.core.conditions import Cell, Condition
from evokelet.core.levels import eye_factor, eye_of, same_level
from evokelet.signal.peaks.picking import Picks
from evokelet.signal.peaks.traces import Trace

BOTH = ("ou", "both", "botheyes", "binocular")


def eye_pairs(cells: Mapping[str, Condition], affected: str = "") -> Iterator[tuple[str, str]]:
    """Yield each two cells that differ in the eye alone, the affected eye first.

    Both eyes together are no eye.
    """
    for (one, a), (other, b) in combinations(cells.items(), 2):
        differing = [f for f in a.factors | b.factors if a.factors.get(f) != b.factors.get(f)]
        if len(differing) != 1 or not (eye := eye_factor(differing)):
            continue
        are_single = all(same_level(c.factors.get(eye, BOTH[0])) not in BOTH for c in (a, b))
        # Where the files say which eye it is, the two must be of one condition.
        is_split = isinstance(a, Cell) and isinstance(b, Cell) and a.visit != b.visit
        if are_single and not (is_split and _base(a) != _base(b)):
            is_turned = affected and eye_of(b.factors[eye]) == affected
            yield (other, one) if is_turned else (one, other)


def _base(cell: Condition) -> str:
    return cell.base if isinstance(cell, Cell) else ""


def interocular(
    both: Mapping[str, Transient], rows: Sequence[list[Row]], sfreq_hz: float
) -> Iterator[Row]:
    """Yield the first of two cells against the second. `rows` are their peaks, as corrected.

    An eye with no peak is measured at the other's latencies, since a peak that is picked in noise
    is not near zero. A row has no intervals where a peak is absent or was corrected.
    """
    count = len(rows[0]) // len(next(iter(both.values())).traces)
    for at, peaks in enumerate(zip(*rows, strict=True)):
        (one, other), (channel, k) = peaks, divmod(at, count)
        row: Row = {"channel": one["channel"], "component": one["component"]}
        sizes = np.array([[peak["amplitude_uv"], peak["peak_to_peak_uv"]] for peak in peaks])
        if not (one["present"] or other["present"]):
            yield row
            continue
        for j, eye in enumerate(both.values()):
            if not (peaks[j]["present"] or peaks[j].get("is_corrected")):
                fellow = rows[1 - j][at], rows[1 - j][at - 1]
                sizes[j] = _at_latencies(eye.traces[channel], *fellow, sfreq_hz)
        if other["present"]:
            row["amplitude_ratio"] = sizes[0, 0] / (sizes[1, 0] or math.nan)
        smaller = int(ties.argmin(sizes[:, 1]))
        if sizes[:, 1].max() > 0:
            row["smaller"] = list(both)[smaller]
            row["peak_to_peak_ratio"] = sizes[smaller, 1] / sizes[1 - smaller, 1]
        if one["present"] and other["present"]:
            row["latency_difference_ms"] = one["latency_ms"] - other["latency_ms"]
            if not (one.get("is_corrected") or other.get("is_corrected")):
                row |= _intervals([eye.replicas[channel] for eye in both.values()], k, smaller)
        yield row


def _at_latencies(trace: Trace, peak: Row, before: Row, sfreq_hz: float) -> tuple[float, float]:
    """Return a trace's amplitude, and its rise from the wave before, at another eye's peaks."""
    times_ms = 1000 * (np.arange(trace.whole.size) - trace.before) / sfreq_hz
    own, earlier = np.interp([peak["latency_ms"], before["latency_ms"]], times_ms, trace.whole)
    if math.isnan(peak["peak_to_peak_uv"]):
        return own, math.nan
    sign = np.sign(peak["amplitude_uv"] - before["amplitude_uv"])
    return own, max(sign * (own - np.nan_to_num(earlier)), 0.0)


def _intervals(replicas: Sequence[Picks], k: int, smaller: int) -> Row:
    one, other = replicas
    if not (one.latency_ms.size and other.latency_ms.size):
        return {}
    with np.errstate(all="ignore"):
        ends = (
            *_interval(one.latency_ms[k] - other.latency_ms[k]),
            *_interval(one.amplitude_uv[k] / other.amplitude_uv[k]),
            *_interval(
                replicas[smaller].peak_to_peak_uv[k] / replicas[1 - smaller].peak_to_peak_uv[k]
            ),
        )
    names = ("latency_{}_ms", "ratio_{}", "peak_to_peak_ratio_{}")
    return dict(zip((n.format(end) for n in names for end in ("low", "high")), ends, strict=True))


def _interval(values: Floats) -> Floats:
    finite = values[np.isfinite(values)]
    return np.quantile(finite, [0.025, 0.975]) if finite.size > 1 else np.full(2, np.nan)
