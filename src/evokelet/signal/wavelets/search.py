"""The maxima of W² over scale, found without computing the plane.

Three facts make this fast. The bank has low rank, so one point of the plane is a short dot
product. The plane is smooth in time, so the filtered signals are computed at a coarse step and
interpolated. And a maximum of W² is a turning point of W, so the slope W(a+1) − W(a) is needed
only on a sparse set of scales, the nodes, and between two nodes where it may change sign.
"""

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.signal.fourier import TAPS, coarse_step, lagrange_weights
from evokelet.signal.wavelets.bank import Bank, spaced
from evokelet.signal.wavelets.jit import kernel

NODE_RATIO = 1.02


def search_maxima(x: Floats, scales: Floats, bank: Bank) -> tuple[Ints, Ints, Floats, float]:
    """Return each maximum's sample, scale index and energy, and the plane's largest energy."""
    # Above half its cut-off the bank falls off faster than the interpolation's error grows.
    step = coarse_step(bank.part.cutoff(scales[0]) / 2, 32)
    times = np.arange(x.size // step + TAPS) - (TAPS - 1) // 2
    coarse = bank.filtered(x, step).take(times, axis=1, mode="wrap").T
    nodes = spaced(scales[:-1], NODE_RATIO)
    # Each row of the table: the filtered signals, the slopes at the nodes, and W at both ends.
    slopes = bank.mix[nodes + 1] - bank.mix[nodes]
    table = coarse @ np.vstack([np.eye(bank.mix.shape[1]), slopes, bank.mix[[0, -1]]]).T
    weights, room = lagrange_weights(step), 6 * x.size
    while True:
        samples, rows, energy = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room)
        count, peak = _walk(table, weights, bank.mix, nodes, x.size, samples, rows, energy)
        if count <= room:
            return samples[:count], rows[:count], energy[:count], peak
        room = count


@kernel
def _walk(
    table: Floats,
    weights: Floats,
    mix: Floats,
    nodes: Ints,
    length: int,
    samples: Ints,
    rows: Ints,
    energy: Floats,
) -> tuple[int, float]:
    """Search each column in turn. Maxima past the end of the outputs are counted, not stored."""
    step, rank, cells = weights.shape[0], mix.shape[1], nodes.size - 1
    column = np.empty(table.shape[1])
    slope = column[rank : rank + nodes.size]
    doubtful = np.zeros(nodes.size, np.bool_)
    marked = np.zeros((cells + 7) // 8 * 8, np.bool_)
    eights = marked.view(np.uint64)
    count, peak = 0, 0.0

    def value(row: int) -> float:
        total, unsigned = 0.0, np.uint64(row)  # spares the loop a test for negative indices
        for r in range(rank):
            total += mix[unsigned, r] * column[r]
        return total

    for b in range(length):
        first, phase = np.uint64(b // step), np.uint64(b % step)
        for k in range(column.size):
            total = 0.0
            for tap in range(TAPS):
                total += weights[phase, tap] * table[first + np.uint64(tap), k]
            column[k] = total
        peak = max(peak, column[-1] ** 2, column[-2] ** 2)

        # Where the slope comes close to zero and bends away again, it may have crossed twice
        # between two nodes. The cells on both sides of such a node are searched in full.
        for j in range(cells - 1):
            left, here, right = slope[j], slope[j + 1], slope[j + 2]
            bend = left + right - 2 * here
            doubtful[j + 1] = (
                (left * here > 0) & (right * here > 0) & (4 * here * here < bend * here)
            )
        if cells > 1:
            doubtful[0] = 4 * abs(slope[0]) < abs(slope[0] + slope[2] - 2 * slope[1])
            doubtful[cells] = 4 * abs(slope[-1]) < abs(slope[-1] + slope[-3] - 2 * slope[-2])
        for j in range(cells):
            marked[j] = doubtful[j] | doubtful[j + 1] | ((slope[j] > 0) != (slope[j + 1] > 0))

        for eight in range(eights.size):
            if not eights[eight]:
                continue
            for j in range(8 * eight, 8 * eight + 8):
                if not marked[j]:
                    continue
                rising, in_full = slope[j] > 0, doubtful[j] | doubtful[j + 1]
                low, high = nodes[j] + 1, nodes[j + 1]
                row = low
                if not in_full:
                    row += int(slope[j] / (slope[j] - slope[j + 1]) * (high - low + 1))
                    row = min(row, high)
                before = at = after = 0.0
                for r in range(rank):  # three sums in one loop take little longer than one
                    before += mix[np.uint64(row - 1), r] * column[r]
                    at += mix[np.uint64(row), r] * column[r]
                    after += mix[np.uint64(row + 1), r] * column[r]
                if not in_full:
                    while row > low and (at > before) != rising:
                        row -= 1
                        before, at, after = value(row - 1), before, at
                    while row < high and (after > at) == rising:
                        row += 1
                        before, at, after = at, after, value(row + 1)
                    high = row
                while True:
                    if abs(at) > abs(before) and abs(at) >= abs(after):
                        peak = max(peak, at * at)
                        if count < samples.size:
                            samples[count], rows[count], energy[count] = b, row, at * at
                        count += 1
                    if row == high:
                        break
                    row += 1
                    before, at, after = at, after, value(row + 1)
    return count, peak
