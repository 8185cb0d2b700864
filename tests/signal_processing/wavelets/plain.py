"""The definitions, written for clarity alone. They judge the tuned code."""

from fractions import Fraction

import numpy as np
from scipy.signal import fftconvolve

FORMATION_SCALES = np.arange(250, 1668)
SHAPES = {
    "morlet": lambda t: np.cos(2 * np.pi * t) * np.exp(-t * t / 2),
    "morlet-complex": lambda t: np.exp(2j * np.pi * t) * np.exp(-t * t / 2),
    "wave": lambda t: -t * np.exp(-t * t / 2),
}


def reference_signal():
    t = np.arange(10_000) / 5000
    turns = 2 * np.pi * np.array([8 * t, 13 * t, 4 * t + t * t / 2])
    return np.sin(turns[0]) + 0.6 * np.sin(turns[1] + 1) + 0.4 * np.sin(turns[2])


def coefficient(x, a, b, wavelet="morlet"):
    return np.sum(x * SHAPES[wavelet]((np.arange(x.size) - b) / a)) / np.sqrt(a)


def transform(x, scales, wavelet="morlet"):
    lags = np.arange(x.size - 1, -x.size, -1)
    return np.array(
        [fftconvolve(SHAPES[wavelet](lags / a), x, "valid") / np.sqrt(a) for a in scales]
    )


def maxima(energy, scales):
    """Return (sample, scale) pairs, in that order."""
    inner = energy[1:-1]
    found = (inner > energy[:-2]) & (inner >= energy[2:]) & (inner > 1e-10 * energy.max())
    return [(int(b), int(scales[row + 1])) for b, row in np.argwhere(found.T)]


def minima(energy, scales):
    tops, row_of = maxima(energy, scales), {a: row for row, a in enumerate(scales)}
    return [
        (b, int(scales[row_of[low] + energy[row_of[low] : row_of[high], b].argmin()]))
        for (b, low), (other, high) in zip(tops, tops[1:], strict=False)  # noqa: RUF007
        if b == other
    ]


def link(points, u=3.0, v=0.05, priority="time", window="rectangle"):
    """Return the chains, each a list of (sample, scale)."""
    free, chains = set(points), []
    while free:
        chain = [min(free)]
        w = round(v * chain[0][1] + u, 9)
        while True:
            free.remove(chain[-1])
            options = []
            for b, a in free:
                db, da = b - chain[-1][0], abs(a - chain[-1][1])
                if da <= w and 0 < db < (w if window == "rectangle" else round(w - da**2 / w, 9)):
                    options.append(((db, da, a) if priority == "time" else (da, db, a), (b, a)))
            if not options:
                break
            chain.append(min(options)[1])
        chains.append(chain)
    return chains


def chain_type(chain, tolerance=0.01):
    f = [Fraction(1, int(a)) for _, a in chain]
    s = Fraction(str(tolerance)) * f[0]
    rise, dip = max(f) - max(f[0], f[-1]), min(f[0], f[-1]) - min(f)
    if max(rise, dip) > s:
        return 4 if rise >= dip else 5
    if abs(f[-1] - f[0]) <= s:
        return 3
    return 1 if f[-1] > f[0] else 2


def pairs(extrema):
    return list(zip(extrema.sample.tolist(), extrema.scale.tolist(), strict=True))
