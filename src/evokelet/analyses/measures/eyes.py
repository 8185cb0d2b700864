"""One eye's peaks against the other's."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from evokelet.analyses.measures.peaks import find_peak, is_weak
from evokelet.analyses.measures.settings import Measures, eye_factor
from evokelet.analyses.measures.transient import Transient
from evokelet.arrays import Floats, Row
from evokelet.evoked.settings import Cell, Condition
from evokelet.study.levels import same_level

BOTH = ("ou", "both", "botheyes", "binocular")


def eye_pairs(cells: Mapping[str, Condition]) -> Iterator[tuple[str, str]]:
    """Yield each two cells that differ in the eye alone. Both eyes together are no eye."""
    for (one, a), (other, b) in combinations(cells.items(), 2):
        differing = [f for f in a.factors | b.factors if a.factors.get(f) != b.factors.get(f)]
        if len(differing) != 1 or not (eye := eye_factor(differing)):
            continue
        are_single = all(same_level(c.factors.get(eye, BOTH[0])) not in BOTH for c in (a, b))
        # Where the files say which eye it is, the two must be of one condition.
        is_split = isinstance(a, Cell) and isinstance(b, Cell) and a.visit != b.visit
        if are_single and not (is_split and _base(a) != _base(b)):
            yield one, other


def _base(cell: Condition) -> str:
    return cell.base if isinstance(cell, Cell) else ""


def interocular(
    both: tuple[Transient, Transient],
    rows: tuple[list[Row], list[Row]],
    sfreq_hz: float,
    settings: Measures,
) -> Iterator[Row]:
    """Yield the first eye against the second. `rows` are their peaks, with any corrections.

    A row is empty where either peak is absent, and has no intervals where one was corrected.
    """
    count = len(settings.components)
    for k, (one, other) in enumerate(zip(*rows, strict=True)):
        row: Row = {"channel": one["channel"], "component": one["component"]}
        if not any(is_weak(peak) or math.isnan(peak["latency_ms"]) for peak in (one, other)):
            row["latency_difference_ms"] = one["latency_ms"] - other["latency_ms"]
            row["amplitude_ratio"] = one["amplitude_uv"] / (other["amplitude_uv"] or math.nan)
            _, window_ms, positive = settings.components[k % count]
            replicas = [eye.replicas[k // count] for eye in both]
            if all(map(len, replicas)) and not (
                one.get("is_corrected") or other.get("is_corrected")
            ):
                (ms, uv), (other_ms, other_uv) = (
                    find_peak(x, sfreq_hz, window_ms, positive) for x in replicas
                )
                row["latency_low_ms"], row["latency_high_ms"] = _interval(ms - other_ms)
                row["ratio_low"], row["ratio_high"] = _interval(uv / other_uv)
        yield row


def _interval(values: Floats) -> Floats:
    finite = values[np.isfinite(values)]
    return np.quantile(finite, [0.025, 0.975]) if finite.size > 1 else np.full(2, np.nan)
