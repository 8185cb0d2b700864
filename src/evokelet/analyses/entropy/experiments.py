"""The entropy paper's two model experiments."""

import math

import numpy as np
from scipy.signal import lfilter

from evokelet import ties
from evokelet.analyses.entropy import spectra as wavelet
from evokelet.analyses.entropy.settings import EntropyModels
from evokelet.arrays import Floats
from evokelet.parts import Contents
from evokelet.seeds import stream

TONE_LEVELS = 7
HALF_S = 10.5
"""The paper gives no length. At this one, the join falls in the middle of a 1 s piece."""

AR_HALF, AR_PIECE = 2500, 500


def tones() -> tuple[Floats, Floats, Floats]:
    """Return 2 + 7 Hz followed by 13 Hz, each half's spectrum, and the entropy of each second."""
    t = np.arange(round(2 * HALF_S * wavelet.SFREQ_HZ)) / wavelet.SFREQ_HZ
    two, seven, thirteen = (np.sin(math.tau * hz * t) for hz in (2, 7, 13))
    x = np.where(t < HALF_S, two + seven, thirteen)
    halves, seconds = (
        wavelet.shares(wavelet.level_energies(wavelet.pieces(x, length), TONE_LEVELS))
        for length in (x.size // 2, round(wavelet.SFREQ_HZ))
    )
    return x, halves, wavelet.entropy(seconds)


def autoregression(rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Return AR(1) followed by AR(2), and 2 × pieces: the RWE against each half's spectrum."""
    poles = ([1, -0.3], [1, -0.3, -0.4])
    halves = np.array([lfilter([1], a, rng.normal(size=AR_HALF + 100))[100:] for a in poles])
    x = halves.ravel()
    p = wavelet.shares(wavelet.level_energies(wavelet.pieces(x, AR_PIECE)))
    bases = wavelet.shares(wavelet.level_energies(halves))
    return x, wavelet.relative_entropy(p, bases[:, None])


def contrast(rwe: Floats) -> Floats:
    """Return, for each base, the mean RWE on the other half over that on its own."""
    means = rwe.reshape(2, 2, -1).mean(axis=2)
    return np.asarray(np.diag(means[:, ::-1]) / np.diag(means))


def both(settings: EntropyModels) -> Contents:
    """The tones are fixed; the autoregression is repeated, and its first repeat is drawn."""
    x, halves, each_second = tones()
    repeats = [autoregression(stream(settings.seed, str(k))) for k in range(settings.repeats)]
    contrasts = np.median([contrast(rwe) for _, rwe in repeats], axis=0)
    values = {
        "WE of 2 + 7 Hz": wavelet.entropy(halves[0]),
        "WE of 13 Hz": wavelet.entropy(halves[1]),
        "join (s)": HALF_S,
        "highest WE (s)": ties.argmax(each_second) + 0.5,
        "RWE ratio, base AR(1)": contrasts[0],
        "RWE ratio, base AR(2)": contrasts[1],
    }
    return Contents(
        {"entropy_models": [{"quantity": name, "value": value} for name, value in values.items()]},
        {
            "tones": x,
            "halves": halves,
            "seconds": each_second,
            "ar": repeats[0][0],
            "rwe": repeats[0][1],
        },
    )
