"""The entropy paper's two model experiments."""

import math

import numpy as np
from scipy.signal import lfilter

from evokelet.core import ties
from evokelet.core.arrays import Floats, Row
from evokelet.core.result import Result
from evokelet.core.seeds import stream
from evokelet.papers import nulls
from evokelet.papers.entropy_models.settings import EntropyModels
from evokelet.signal import entropy as wavelet

TONE_LEVELS = 7
HALF_S = 10.5
"""The paper gives no length. At this one, the join falls in the middle of a 1 s window."""

HALVES_S = 10 + np.arange(wavelet.SFREQ_HZ) / wavelet.SFREQ_HZ
"""The claims are judged with the join at every sample of a window. The tones repeat each second."""

AR_HALF, AR_WINDOW = 2500, 500


def tones(half_s: float = HALF_S) -> tuple[Floats, Floats, Floats]:
    """Return 2 + 7 Hz followed by 13 Hz, each half's spectrum, and the entropy of each second."""
    half = round(half_s * wavelet.SFREQ_HZ)
    t = np.arange(2 * half) / wavelet.SFREQ_HZ
    two, seven, thirteen = (np.sin(math.tau * hz * t) for hz in (2, 7, 13))
    x = np.where(np.arange(t.size) < half, two + seven, thirteen)
    halves, seconds = (
        wavelet.shares(wavelet.level_energies(wavelet.windows(x, length), TONE_LEVELS))
        for length in (x.size // 2, round(wavelet.SFREQ_HZ))
    )
    return x, halves, wavelet.entropy(seconds)


def autoregression(rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Return AR(1) followed by AR(2), and 2 × windows: the RWE against each half's spectrum."""
    poles = ([1, -0.3], [1, -0.3, -0.4])
    halves = np.array([lfilter([1], a, rng.normal(size=AR_HALF + 100))[100:] for a in poles])
    x = halves.ravel()
    p = wavelet.shares(wavelet.level_energies(wavelet.windows(x, AR_WINDOW)))
    bases = wavelet.shares(wavelet.level_energies(halves))
    return x, wavelet.relative_entropy(p, bases[:, None])


def contrast(rwe: Floats) -> Floats:
    """Return, for each base, the mean RWE on the other half over that on its own."""
    means = rwe.reshape(2, 2, -1).mean(axis=2)
    return np.asarray(np.diag(means[:, ::-1]) / np.diag(means))


def over_lengths(rng: np.random.Generator | None = None) -> dict[str, float]:
    """Return at what share of the lengths each claim is met; with `rng`, on shuffled entropies."""
    is_lower, is_at_join = [], []
    for half_s in HALVES_S:
        _, halves, seconds = tones(half_s)
        each_half = wavelet.entropy(halves)
        if rng:
            each_half, seconds = rng.permutation(each_half), rng.permutation(seconds)
        is_lower.append(ties.exceeds(*each_half))
        is_at_join.append(ties.at_least(0.5, abs(ties.argmax(seconds) + 0.5 - half_s)))
    return {
        "share of lengths with the lower WE at 13 Hz": float(np.mean(is_lower)),
        "share of lengths with the highest WE at the join": float(np.mean(is_at_join)),
    }


def _ratios(repeats: list[Floats]) -> dict[str, float]:
    medians = np.median([contrast(rwe) for rwe in repeats], axis=0)
    return {f"RWE ratio, base AR({k})": median for k, median in enumerate(medians, 1)}


def _rows(values: dict[str, float]) -> dict[str, list[Row]]:
    return {"entropy_models": [{"quantity": k, "value": value} for k, value in values.items()]}


def compute(settings: EntropyModels) -> Result:
    """The tones are fixed; the autoregression is repeated, and its first repeat is drawn."""
    x, halves, each_second = tones()
    repeats = [autoregression(stream(settings.seed, str(k))) for k in range(settings.repeats)]
    rng = stream(settings.seed, "shuffled")
    shuffled = _ratios([rng.permutation(rwe, axis=1) for _, rwe in repeats]) | over_lengths(rng)
    values = {
        "WE of 2 + 7 Hz": wavelet.entropy(halves[0]),
        "WE of 13 Hz": wavelet.entropy(halves[1]),
        "join (s)": HALF_S,
        "highest WE (s)": ties.argmax(each_second) + 0.5,
        **_ratios([rwe for _, rwe in repeats]),
        **over_lengths(),
    }
    return Result(
        _rows(values) | nulls.as_null(_rows(shuffled)),
        {
            "tones": x,
            "halves": halves,
            "seconds": each_second,
            "ar": repeats[0][0],
            "rwe": repeats[0][1],
        },
    )
