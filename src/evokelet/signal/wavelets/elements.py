"""Splitting an evoked potential into elements (Turovsky and colleagues, 2015).

Each column of the plane is cut at its minima. A span goes to the chain that holds its maximum,
a chain's spans are its region, and an element is the inverse transform of one region.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError
from evokelet.core.fields import FREQUENCY, SAMPLING_RATE
from evokelet.signal.wavelets.bank import padded_length
from evokelet.signal.wavelets.chains import Chains, join
from evokelet.signal.wavelets.extrema import Extrema, plane_extrema
from evokelet.signal.wavelets.family import RealWavelet, wavelet_named
from evokelet.signal.wavelets.inverse import equaliser, region_spectra
from evokelet.signal.wavelets.settings import MAX_SPLIT_PLANE, Linking
from evokelet.signal.wavelets.transform import check_plane, checked_signal, filter_each

MARGIN = 3
"""Largest scales kept on each side of the signal. Slow elements lie mostly out there."""

MAX_SPECTRA = 40_000_000
"""Numbers held at once while inverting; more regions than fit are taken in batches."""


@dataclass(frozen=True)
class Regions:
    """A plane with margins, cut into regions. `owner` is each point's chain, or −1."""

    plane: Floats
    owner: Ints
    scales: Ints
    frequencies_hz: Floats
    times_s: Floats
    maxima: Chains
    minima: Chains

    def at(self, latency_s: float) -> Ints:
        """Return the regions whose chains have a maximum at this latency.

        An odd wavelet is zero at the centre of a symmetric wave, so that column has no maximum.
        Then the columns on either side of it stand in.
        """
        apart = np.abs(self.maxima.extrema.sample - ties.argmin(np.abs(self.times_s - latency_s)))
        members = self.maxima.chain[apart <= (0 if (apart == 0).any() else 1)]
        return np.array(list(dict.fromkeys(members)), np.int64)


@dataclass(frozen=True)
class Decomposition:
    """A signal's elements. Each field but `regions` is public and has one entry an element.

    Attributes
    ----------
    elements
        Elements × samples, in the signal's unit. Their sum approximates the signal.
    latency_ms, amplitude
        The time and signed value of each element's largest deflection.
    low_hz, high_hz
        The range of frequency that the element's chain covers.
    energy_share
        The region's share of the plane's energy.
    """

    elements: Floats
    latency_ms: Floats
    amplitude: Floats
    low_hz: Floats
    high_hz: Floats
    energy_share: Floats
    regions: Regions


def decompose(
    x: ArrayLike,
    sfreq: float,
    wavelet: str = "morlet",
    *,
    band_hz: tuple[float, float] = (2.0, 60.0),
) -> Decomposition:
    """Split a signal into elements, one for each chain of maxima.

    Parameters
    ----------
    x
        One signal, shape (samples,), already limited to `band_hz`; it is not filtered here.
    sfreq
        Sampling rate in Hz.
    wavelet
        ``morlet`` or ``wave``.
    band_hz
        The signal's band. The scales reach an octave below it and two above.
    """
    SAMPLING_RATE.check("sfreq", sfreq)
    for hz in band_hz:
        FREQUENCY.check("band_hz", hz)
    return split(checked_signal(x), sfreq, wavelet, band_hz, Linking())


def split(
    x: Floats, sfreq_hz: float, wavelet: str, band_hz: tuple[float, float], rule: Linking
) -> Decomposition:
    """Decompose with a given linking rule."""
    family = wavelet_named(wavelet)
    if len(family.parts) > 1:
        raise InputError(f"Elements need a real wavelet, not '{wavelet}'. Use morlet or wave.")
    if not 0 < band_hz[0] < band_hz[1] <= sfreq_hz / 2:
        raise InputError(
            f"The band {band_hz[0]:g}–{band_hz[1]:g} Hz does not fit a rate of {sfreq_hz:g} Hz. "
            "Give a band above 0 and up to half the sampling rate."
        )
    # A plane with more than 16 columns to the fastest cycle costs memory and adds nothing.
    stride = max(1, int(sfreq_hz / (16 * band_hz[1]) + ties.TOLERANCE))
    rate_hz = sfreq_hz / stride
    # An epoch steps to zero at its ends, and that step reaches well above the band.
    largest = round(family.centre * rate_hz / math.pi / band_hz[0])
    check_plane(largest, MARGIN * largest, MAX_SPLIT_PLANE)  # before the scales are listed
    scales = family.scales_for((band_hz[0] / 2, min(4 * band_hz[1], rate_hz / 2)), rate_hz)
    margin = MARGIN * int(scales[-1])
    columns = math.ceil(x.size / stride) + 2 * margin
    check_plane(scales.size, columns, MAX_SPLIT_PLANE)
    length = padded_length(columns - margin, int(scales[-1]))
    spectrum = np.fft.rfft(np.pad(x, (margin * stride, 0)), length * stride) / stride
    plane = filter_each(spectrum, length, scales.astype(float), family.parts[0], columns)

    tops, dips = plane_extrema(plane**2, scales)
    maxima = join(tops, rule)
    regions = Regions(
        plane,
        cut_regions(dips, maxima, scales, columns),
        scales,
        family.frequency_hz(scales, rate_hz),
        (np.arange(columns) - margin) / rate_hz,
        maxima,
        join(dips, rule),
    )
    window = slice(margin * stride, margin * stride + x.size)
    elements = _invert(regions, family.parts[0], length, stride, window)
    # An element's rounding is that of the whole signal, however small the element is.
    largest = ties.argmax(np.abs(elements) + np.abs(x).max())
    return Decomposition(
        elements,
        1000 * largest / sfreq_hz,
        elements[np.arange(len(elements)), largest],
        family.frequency_hz(maxima.outline.greatest_scale, rate_hz),
        family.frequency_hz(maxima.outline.least_scale, rate_hz),
        _energy_shares(regions),
        regions,
    )


def cut_regions(dips: Extrema, chains: Chains, scales: Ints, columns: int) -> Ints:
    """Return the chain that owns each point of the plane, or −1 where none does."""

    def flat(points: Extrema) -> Ints:
        return np.asarray(points.sample * scales.size + np.searchsorted(scales, points.scale))

    edges = np.union1d(flat(dips), np.arange(columns + 1) * scales.size)
    owners = np.full(edges.size - 1, -1, np.int32)
    owners[np.searchsorted(edges, flat(chains.extrema), side="right") - 1] = chains.chain
    return np.ascontiguousarray(np.repeat(owners, np.diff(edges)).reshape(columns, -1).T)


def _invert(regions: Regions, part: RealWavelet, length: int, stride: int, window: slice) -> Floats:
    count = regions.maxima.types.size
    correction = equaliser(regions.scales, part, length) * np.conj(part.phase) * stride
    elements = np.empty((count, window.stop - window.start))
    batch = max(1, MAX_SPECTRA // (4 * correction.size))
    for first in range(0, count, batch):
        owner = np.where(regions.owner < first + batch, regions.owner - first, np.int32(-1))
        size = min(batch, count - first)
        spectra = region_spectra(regions.plane, owner, size, regions.scales, part, length)
        for k, (real, imag) in enumerate(spectra):
            whole = np.fft.irfft((real + 1j * imag) * correction, length * stride)
            elements[first + k] = whole[window]
    return elements


def _energy_shares(regions: Regions) -> Floats:
    energy = np.zeros(regions.maxima.types.size + 1)
    for row, owner, scale in zip(regions.plane, regions.owner, regions.scales, strict=True):
        energy += np.bincount(owner + 1, (row / scale) ** 2, energy.size)
    return np.asarray(energy[1:] / (energy.sum() or 1.0))
