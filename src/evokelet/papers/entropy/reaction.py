"""Reaction times from wavelet entropy, and the same from sham stimuli placed in rest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints, Row
from evokelet.signal import entropy as wavelet

FORMS = ("segments", "sliding")
SLIDING_STEP = 2


@dataclass(frozen=True)
class Window:
    """The span round each stimulus, in seconds, and the part of it searched for a reaction."""

    before_s: float
    after_s: float
    search_s: float

    def offsets(self, form: str) -> Ints:
        """Return the centres of the 500 ms windows, in samples from the stimulus."""
        before, after = (int(s * wavelet.SFREQ_HZ + 1e-6) for s in (self.before_s, self.after_s))
        half = wavelet.WINDOW // 2
        if form == "segments":
            return np.arange(-(before // wavelet.WINDOW), after // wavelet.WINDOW) * 2 * half + half
        return np.arange(
            -((before - half) // SLIDING_STEP) * SLIDING_STEP, after - half + 1, SLIDING_STEP
        )

    def times_ms(self, form: str) -> Floats:
        """As `offsets`, in ms."""
        return np.asarray(1000 * self.offsets(form) / wavelet.SFREQ_HZ)


def spectra_at_each_sample(x: Floats, form: str) -> Floats:
    """Return samples × levels: the shares of energy in the 500 ms centred on each sample."""
    if form == "sliding":
        return wavelet.shares(wavelet.sliding_energies(x))
    padded = np.pad(x, (wavelet.WINDOW // 2, wavelet.WINDOW // 2 - 1), mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, wavelet.WINDOW)
    blocks = np.array_split(windows, 1 + x.size // 20_000)
    return wavelet.shares(np.concatenate([wavelet.level_energies(block) for block in blocks]))


def mean_ignoring_gaps(x: Floats, axis: int = 0) -> Floats:
    """Return the mean of the finite values; NaN, with no warning, where there are none."""
    count = np.isfinite(x).sum(axis=axis)
    return np.asarray(np.nansum(x, axis=axis) / np.where(count, count, np.nan))


def reaction_ms(curves: Floats, times_ms: Floats, search_s: float) -> Floats:
    """Return when each curve is highest after the stimulus; NaN for an empty curve."""
    searched = (times_ms > 0) & ties.at_least(1000 * search_s, times_ms)
    values = curves[..., searched]
    highest = ties.argmax(values)
    return np.where(np.isfinite(values).any(axis=-1), times_ms[searched][highest], np.nan)


def prominence(curves: Floats, times_ms: Floats, search_s: float) -> Floats:
    """Return how far each curve rises after the stimulus, above its mean before it."""
    searched = (times_ms > 0) & ties.at_least(1000 * search_s, times_ms)
    before = mean_ignoring_gaps(curves[..., times_ms <= -250], axis=-1)
    return np.asarray(curves[..., searched].max(axis=-1) - before)


def subject_times(name: str, trials: Floats, times_ms: Floats, search_s: float, draws: Ints) -> Row:
    """Return the reaction time of the trial-mean curve, its 95% interval, and the trials' median.

    `trials` is trials × times with the reaction as a maximum; `draws` are bootstrap samples.
    """
    redrawn = np.array([mean_ignoring_gaps(trials[draw]) for draw in draws])
    again, each = (reaction_ms(curves, times_ms, search_s) for curves in (redrawn, trials))
    again, each = again[np.isfinite(again)], each[np.isfinite(each)]
    low, high = np.quantile(again, [0.025, 0.975]) if again.size and each.size > 1 else (None, None)
    return {
        f"t_{name}_ms": float(reaction_ms(mean_ignoring_gaps(trials), times_ms, search_s)),
        f"t_{name}_low_ms": low,
        f"t_{name}_high_ms": high,
        f"t_{name}_median_ms": np.median(each) if each.size else None,
    }


def upward_curves(shares: Floats, background: Floats) -> dict[str, Floats]:
    """Return −WE and RWE at each sample, so that for both the reaction is a maximum."""
    return {"we": -wavelet.entropy(shares), "rwe": wavelet.relative_entropy(shares, background)}


def sham_spots(rest: Sequence[tuple[int, int]], offsets: Ints) -> Ints:
    """Return the samples of rest that have a whole window round them."""
    half = wavelet.WINDOW // 2
    return np.array(
        [k for a, b in rest for k in range(a - offsets[0] + half, b - offsets[-1] - half)], int
    )


def sham_means(curve: Floats, sets: Ints, offsets: Ints) -> Floats:
    """Return the mean curve round each set of shams."""
    return np.array([mean_ignoring_gaps(curve[at[:, None] + offsets]) for at in sets])


def sham_test(
    name: str,
    trials: Floats,
    shams: Floats,
    times_ms: Floats,
    search_s: float,
    rng: np.random.Generator,
) -> Row:
    """Compare the trial-mean curve with the mean curves of many equally large sets of shams.

    A task's EEG may swing more than that of rest, stimulus or none. So the curve is also compared
    with the means of its own trials, each rotated in time at random, and the larger p counts.
    """
    real = float(prominence(mean_ignoring_gaps(trials), times_ms, search_s))
    rotations = np.lib.stride_tricks.sliding_window_view(np.tile(trials, 2), times_ms.size, axis=1)
    turns = rng.integers(times_ms.size, size=(len(shams), len(trials)))
    rotated = np.array([mean_ignoring_gaps(rotations[np.arange(len(trials)), by]) for by in turns])
    nulls = [prominence(curves, times_ms, search_s) for curves in (shams, rotated)]
    nulls = [null[np.isfinite(null)] for null in nulls]
    p = max((1 + np.sum(ties.at_least(null, real))) / (1 + null.size) for null in nulls)
    return {
        f"t_{name}_ms": float(reaction_ms(shams[0], times_ms, search_s)),
        f"{name}_change": real,
        f"{name}_sham_change": np.median(nulls[0]) if nulls[0].size else None,
        f"p_{name}": p if nulls[0].size and np.isfinite(real) else None,
    }
