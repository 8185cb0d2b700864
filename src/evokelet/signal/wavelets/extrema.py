"""Local maxima and minima of the energy |W|² over scale, at each sample."""

from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Bools, Floats, Ints
from evokelet.signal.wavelets.bank import factorised
from evokelet.signal.wavelets.family import Wavelet
from evokelet.signal.wavelets.jit import kernel
from evokelet.signal.wavelets.search import search_maxima
from evokelet.signal.wavelets.transform import plane_tiles

FLOOR = 1e-10
"""A maximum must exceed this share of the plane's largest energy; below it lies rounding."""

VALLEY = 1e-8
"""Energies under this share of the floor are all equally low, so a minimum is the first of them."""

TILE = 256


@dataclass(frozen=True)
class Extrema:
    """Points of the plane, ordered by sample and then by scale."""

    sample: Ints
    scale: Ints
    energy: Floats

    def where(self, keep: Bools) -> "Extrema":
        """Return the points that `keep` marks."""
        if keep.all():
            return self
        return Extrema(self.sample[keep], self.scale[keep], self.energy[keep])

    def clear_of_edges(self, samples: int) -> "Extrema":
        """Leave out the points within √2 scales of either end of the signal."""
        room = np.minimum(self.sample, samples - 1 - self.sample)
        return self.where(room > np.sqrt(2) * self.scale)


def find_maxima(x: Floats, scales: Ints, wavelet: Wavelet, floor: float = FLOOR) -> Extrema:
    """Return the inner scales with E[a] > E[a−1] and E[a] ≥ E[a+1]."""
    return _maxima(x, scales, wavelet, floor)[0]


def find_minima(x: Floats, scales: Ints, wavelet: Wavelet, floor: float = FLOOR) -> Extrema:
    """Return the lowest point between each two neighbouring maxima."""
    threshold = floor * _maxima(x, scales, wavelet, floor)[1]
    return _scan_tiles(x, scales, wavelet, threshold, minima=True)[0]


def plane_extrema(energy: Floats, scales: Ints, floor: float = FLOOR) -> tuple[Extrema, Extrema]:
    """Return the maxima and the minima of a plane of energies, scales × samples."""
    return _extrema_above(energy, scales, floor * float(energy.max()))


def _maxima(x: Floats, scales: Ints, wavelet: Wavelet, floor: float) -> tuple[Extrema, float]:
    grid = scales.astype(float)
    bank = factorised(wavelet.parts[0], grid, x.size) if len(wavelet.parts) == 1 else None
    if bank:
        samples, rows, energy, peak = search_maxima(x, grid, bank)
        found = Extrema(samples, scales[rows], energy)
    else:
        found, peak = _scan_tiles(x, scales, wavelet, 0.0, minima=False)
    return found.where(found.energy > floor * peak), peak


def _scan_tiles(
    x: Floats, scales: Ints, wavelet: Wavelet, threshold: float, minima: bool
) -> tuple[Extrema, float]:
    found, peak = [], 0.0
    for tile in plane_tiles(x, scales.astype(float), wavelet, TILE):
        energy = (tile * tile.conj()).real
        peak = max(peak, float(energy.max()))
        found.append(_extrema_above(energy, scales, threshold)[minima])
    return Extrema(
        np.concatenate([some.sample + TILE * k for k, some in enumerate(found)]),
        np.concatenate([some.scale for some in found]),
        np.concatenate([some.energy for some in found]),
    ), peak


def _extrema_above(energy: Floats, scales: Ints, threshold: float) -> tuple[Extrema, Extrema]:
    marks = _mark(np.ascontiguousarray(energy), threshold)
    rows, samples = np.divmod(np.flatnonzero(marks), marks.shape[1])
    order = np.argsort(samples, kind="stable")
    rows, samples = rows[order], samples[order]
    both = Extrema(samples, scales[rows], energy[rows, samples])
    is_maximum = marks[rows, samples] > 0
    return both.where(is_maximum), both.where(~is_maximum)


@kernel
def _mark(energy: Floats, threshold: float) -> Ints:
    """Return a plane of +1 at maxima and −1 at minima."""
    scales, samples = energy.shape
    marks = np.zeros(energy.shape, np.int8)
    lowest, bottom = np.full(samples, -np.inf), VALLEY * threshold
    lowest_row = np.full(samples, -1)
    for a in range(1, scales - 1):
        for b in range(samples):
            here = energy[a, b]
            if here > energy[a - 1, b] and here >= energy[a + 1, b] and here > threshold:
                marks[a, b] = 1
                if lowest_row[b] >= 0:
                    marks[lowest_row[b], b] = -1
                lowest[b] = np.inf
            elif max(here, bottom) < lowest[b]:
                lowest[b], lowest_row[b] = max(here, bottom), a
    return marks
