"""Eye artefacts: found by ICA or by regression on EOG channels, and measured by the blinks."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from mne.preprocessing import ICA, EOGRegression
from scipy.ndimage import maximum_filter1d
from scipy.signal import find_peaks

from evokelet.core.arrays import Floats, Ints
from evokelet.core.epochs import correlation
from evokelet.preprocess.cleaning import limits
from evokelet.preprocess.cleaning.copies import Copy, as_raw, low_passed
from evokelet.preprocess.cleaning.head import Head

EYES_BELOW_HZ = 10.0
AT_EYES_DEG, FRONT_DEG = 45.0, 60.0
LEAST_R, LEAST_FRONT_SHARE, LEAST_UV, LEAST_KURTOSIS = 0.5, 0.5, 30.0, 1.0
GROSS_UV = 1500.0
"""A second with a wider range holds a movement, on which ICA would spend its components."""

SAMPLES_A_WEIGHT, MOST_SAMPLES = 20, 120_000
BLINK_UV, BLINK_SDS, BLINK_S = 50.0, 5.0, 0.3
FEWEST_BLINKS, BLINKS_TO_SHARE, LEAST_BLINK_SHARE = 3, 10, 0.1


@dataclass(frozen=True)
class Sources:
    """Signals and their maps: `filters` is sources × channels, and `maps` channels × sources."""

    filters: Floats
    maps: Floats

    def only(self, chosen: Sequence[int]) -> "Sources":
        """Return some of them."""
        return Sources(self.filters[list(chosen)], self.maps[:, list(chosen)])

    def take_off(self, x: Floats) -> None:
        """Subtract them from channels × samples, in place."""
        filters, maps = self.filters.astype(x.dtype), self.maps.astype(x.dtype)
        for start in range(0, x.shape[1], 2**15):
            block = x[:, start : start + 2**15]
            block -= maps @ (filters @ block)


def eye_signals(copy: Copy, good: Sequence[int], eog: Sequence[int], head: Head) -> Floats:
    """Return signals that follow the eyes. Blinks are upward peaks of the first.

    They are the forehead less the cap, its left less its right, and the EOG channels.
    """
    x, signals = copy.data_uv, []
    if front := head.near_eyes(good, AT_EYES_DEG):
        across = {k: head.direction[k][0] for k in front}
        middle = sorted(front, key=lambda k: -round(head.direction[k][1], 6))[:3]
        signals.append(x[middle].mean(axis=0) - np.median(x[good], axis=0))
        left, right = ([k for k in front if side * across[k] > 0.5] for side in (-1, 1))
        if left and right:
            signals.append(x[left].mean(axis=0) - x[right].mean(axis=0))
    leans = {k: float(np.mean(x[k] ** 3)) for k in eog if x[k].std() > 1e-3}
    signals += [np.sign(leans[k]) * x[k] for k in sorted(leans, key=lambda k: -abs(leans[k]))]
    if not signals:
        raise limits.Unfit(
            "there is no EOG channel, and no good channel with a position near the eyes. Name one "
            "in `cleaning.eye_channels`, give the cap's `montage`, or leave blinks to "
            "`averaging.reject_uv`."
        )
    return low_passed(np.array(signals), copy.sfreq_hz, EYES_BELOW_HZ)


def by_ica(
    copy: Copy, good: Sequence[int], most: int, rng: np.random.Generator
) -> tuple[Sources, bool]:
    """Return the independent components of the `good` channels, largest first, each with SD 1.

    Their maps reach every channel, so that a reference on the ears is corrected too. The second
    value says whether the fit converged.
    """
    other_way = (
        "Use `eyes: regression` with EOG channels, or leave blinks to `averaging.reject_uv`."
    )
    if len(good) < limits.FOR_ICA:
        raise limits.Unfit(
            f"ICA needs {limits.FOR_ICA} good scalp channels, and has {len(good)}. {other_way}"
        )
    if copy.seconds < limits.FOR_ICA_S:
        raise limits.Unfit(
            f"ICA needs {limits.FOR_ICA_S:g} s, and there are {copy.seconds:.3g} s. {other_way}"
        )
    seconds = copy.by_second()
    ranges = np.ptp(seconds, axis=2)[good].max(axis=0)
    x = seconds[:, ranges <= max(GROSS_UV, 3 * np.median(ranges))].reshape(len(seconds), -1)
    x = x[:, :: -(-x.shape[1] // MOST_SAMPLES)]
    powers = np.linalg.eigvalsh(np.cov(x[good]))
    # An average reference, bridged electrodes or an earlier cleaning each take dimensions away.
    rank = int(np.sum(powers > max(1e-7 * powers[-1], 1e-4 * np.median(powers))))
    count = min(most, rank, int(np.sqrt(x.shape[1] / SAMPLES_A_WEIGHT)))
    if count < 2:
        raise limits.Unfit(f"the channels are flat, or copies of each other. {other_way}")
    options = {"ortho": True, "extended": True, "tol": limits.ICA_TOLERANCE}
    ica = ICA(count, method="picard", fit_params=options, max_iter=limits.ICA_ITERATIONS, rng=rng)
    with warnings.catch_warnings(record=True) as said:
        warnings.filterwarnings("always", "Picard did not converge")
        ica.fit(as_raw(x[good], copy.sfreq_hz))
    has_converged = not any("did not converge" in str(one.message) for one in said)
    filters = np.zeros((count, len(x)))
    filters[:, good] = ica.unmixing_matrix_ @ ica.pca_components_[:count] / ica.pre_whitener_.T
    filters /= (filters @ x).std(axis=1, keepdims=True)
    sources = filters @ x
    return Sources(filters, np.linalg.solve(sources @ sources.T, sources @ x.T).T), has_converged


def of_the_eyes(
    found: Sources, copy: Copy, signals: Floats, good: Sequence[int], eog: Sequence[int], head: Head
) -> tuple[list[int], list[float]]:
    """Return the components that are the eyes', and every one's correlation with the eyes.

    MNE's z-score of the correlations misses a blink that two components share. Correlation alone
    takes frontal brain activity from someone who never blinks. So map, size and shape count too.
    The lid's closing may have a component of its own, which hardly correlates with the whole blink;
    it is known by its share of the mean blink.
    """
    at_eyes, front = head.near_eyes(good, AT_EYES_DEG), head.near_eyes(good, FRONT_DEG)
    courses = low_passed(found.filters @ copy.data_uv, copy.sfreq_hz, EYES_BELOW_HZ)
    blinks = find_blinks(signals[0], copy.sfreq_hz)
    has_blinks = bool(at_eyes) and blinks.size >= BLINKS_TO_SHARE
    chosen, scores = [], []
    for k, (course, weights) in enumerate(zip(courses, found.maps.T, strict=True)):
        scores.append(max(abs(correlation(course, signal)) for signal in signals))
        power = (weights - np.median(weights[good])) ** 2
        is_frontal = not at_eyes or (
            power[at_eyes].max() >= power[good].max()
            and power[front].sum() >= LEAST_FRONT_SHARE * power[good].sum()
        )
        reach_uv = np.sqrt(power[[*at_eyes, *eog]].max())
        size_uv = reach_uv * np.quantile(np.abs(course), 0.998)
        kurtosis = np.mean(course**4) / np.mean(course**2) ** 2 - 3
        follows = scores[-1] >= LEAST_R and kurtosis >= LEAST_KURTOSIS
        if has_blinks and not follows:
            own, whole = (locked_size(x, blinks, copy.sfreq_hz) for x in (course, signals[0]))
            follows = reach_uv * own >= LEAST_BLINK_SHARE * whole
        chosen += [k] * bool(follows and is_frontal and size_uv >= LEAST_UV)
    return chosen, scores


def by_regression(copy: Copy, eog: Sequence[int]) -> Sources | None:
    """Return the EOG channels' reach into every channel, or None if the eyes hardly move.

    It is fitted only where they move: elsewhere an EOG channel holds mostly EEG.
    """
    x = copy.data_uv
    if not (eog := [k for k in eog if x[k].std() > 1e-3]):
        raise limits.Unfit(
            "regression needs an EOG channel. Name one in `cleaning.eye_channels`, or use "
            "`eyes: ica`, which needs none."
        )
    slow = low_passed(x[eog], copy.sfreq_hz, EYES_BELOW_HZ)
    is_large = np.any([np.abs(signal) > _large_uv(signal) for signal in slow], axis=0)
    width = 2 * round(BLINK_S * copy.sfreq_hz)
    moving = x[:, maximum_filter1d(is_large, width)]
    if moving.shape[1] < FEWEST_BLINKS * width:
        return None
    # Channels that repeat each other, as a bipolar one does its two electrodes, count once.
    axes, sizes, _ = np.linalg.svd(moving[eog], full_matrices=False)
    filters = axes[:, sizes > 1e-3 * sizes[0]].T @ np.eye(len(x))[eog]
    types = ["eeg"] * len(x) + ["eog"] * len(filters)
    raw = as_raw(np.vstack([moving, filters @ moving]), copy.sfreq_hz, types)
    return Sources(filters, EOGRegression(picks="eeg").fit(raw.set_eeg_reference([])).coef_)


def find_blinks(signal: Floats, sfreq_hz: float) -> Ints:
    """Return the samples at which blinks peak."""
    half = round(BLINK_S * sfreq_hz)
    peaks = find_peaks(signal, height=_large_uv(signal), distance=half)[0]
    return np.asarray(peaks[(peaks >= half) & (peaks < signal.size - half)])


def mean_blink(copy: Copy, blinks: Ints, good: Sequence[int]) -> Floats:
    """Return the `good` channels × samples round a blink, against their average."""
    half = round(BLINK_S * copy.sfreq_hz)
    mean = sum(copy.data_uv[good, at - half : at + half + 1] for at in blinks) / blinks.size
    return np.asarray(mean - np.mean(mean, axis=0))


def locked_size(signal: Floats, blinks: Ints, sfreq_hz: float) -> float:
    """Return the SD of a signal's mean round the blinks, free of noise: what two halves share."""
    half = round(BLINK_S * sfreq_hz)
    cuts = signal[blinks[:, None] + np.arange(-half, half + 1)]
    return float(np.sqrt(max(0.0, np.cov(cuts[::2].mean(axis=0), cuts[1::2].mean(axis=0))[0, 1])))


def _large_uv(signal: Floats) -> float:
    """Return the height of a blink. The quietest tenth of the signal sets it: blinks are many."""
    windows = np.array_split(signal, max(1, signal.size // 100))
    return max(BLINK_UV, BLINK_SDS * float(np.quantile([x.std() for x in windows], 0.1)))
