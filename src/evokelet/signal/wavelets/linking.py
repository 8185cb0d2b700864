"""The rule that joins extrema into chains (Turovsky and colleagues, 2015)."""

import math

import numpy as np

from evokelet.core.arrays import Ints
from evokelet.signal.wavelets.jit import kernel

SLACK = 1e-7
"""A reach is often whole by arithmetic, and a point on its edge must not be left to rounding."""


@kernel
def link(
    sample: Ints, scale: Ints, u: float, v: float, time_first: bool, parabola: bool
) -> tuple[Ints, Ints]:
    """Join points, ordered by sample and then scale, into chains.

    A chain starts at the earliest free point and has the reach w = v·a_start + u. It grows by
    the best free point with |Δa| ≤ w and 0 < Δb < w from its tip, or Δb < w·(1 − (Δa/w)²) in a
    `parabola`. Best is the least Δb and then |Δa| if `time_first`, or else the other way round;
    a last tie goes to the smaller scale.

    Returns each point's chain, and for each chain its first and last sample, its first, last,
    least and greatest scale, and its number of points.
    """
    points = sample.size
    chain = np.full(points, -1, np.int64)
    outline = np.empty((points, 7), np.int64)
    chains = 0
    for start in range(points):
        if chain[start] >= 0:
            continue
        reach = min(v * scale[start] + u, 1e15)
        most_db, most_da = math.ceil(reach - SLACK) - 1, math.floor(reach + SLACK)
        least = greatest = scale[start]
        tip, best, size = start, start, 0
        while best >= 0:
            tip, best, best_da = best, -1, 0
            chain[tip] = chains
            least, greatest = min(least, scale[tip]), max(greatest, scale[tip])
            size += 1
            # Candidates come by Δb and then by scale, so only a smaller |Δa| can be better.
            for other in range(tip + 1, points):
                db, da = sample[other] - sample[tip], abs(scale[other] - scale[tip])
                if db > most_db:
                    break
                if best >= 0 and (best_da == 0 or (time_first and sample[other] > sample[best])):
                    break
                if db == 0 or da > most_da or chain[other] >= 0:
                    continue
                if parabola and db >= reach - da * da / reach - SLACK:
                    continue
                if best < 0 or da < best_da:
                    best, best_da = other, da
        row = outline[chains]
        row[0], row[1], row[2], row[3] = sample[start], sample[tip], scale[start], scale[tip]
        row[4], row[5], row[6] = least, greatest, size
        chains += 1
    return chain, outline[:chains].copy()
