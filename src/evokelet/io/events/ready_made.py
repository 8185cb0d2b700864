"""Epochs and averages that were cut elsewhere: each has one stimulus, at its time 0."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.io.events.spans import is_bad, is_join
from evokelet.io.recording import Recording
from evokelet.io.source import Source

FEWEST_IN_A_TRAIN = 5
ON_A_SAMPLE = 0.02
"""Samples. Times that are stored in single precision, or as text, are this far out."""

_REACH, _KAISER_BETA = 16, 6.0


def drop_neighbours(source: Source, sfreq_hz: float) -> None:
    """Count a marker that epochs are locked to only at time 0: elsewhere it is another epoch's.

    Epochs that each start a train of it keep them all. `flash/any` names all in any case.
    """
    if not source.zeros_s or not source.events:
        return
    zeros, times = np.array(source.zeros_s), np.array([t for _, t in source.events])
    labels = np.array([label for label, _ in source.events])
    epoch = np.searchsorted(source.gaps_s, times + 0.5 / sfreq_hz, "right")
    own = np.full(len(source.gaps_s) + 1, np.nan)
    own[np.searchsorted(source.gaps_s, zeros + 0.5 / sfreq_hz, "right")] = zeros
    lags = (times - own[epoch]) * sfreq_hz
    is_at_zero, is_spare = np.abs(lags) < 1 + ON_A_SAMPLE, np.zeros(times.size, bool)
    locking = {*labels[is_at_zero].tolist()}
    for label in sorted(label for label in locking if not is_join(label) and not is_bad(label)):
        is_own, locked = labels == label, np.unique(epoch[is_at_zero & (labels == label)])
        count = np.median(np.bincount(epoch[is_own])[locked])
        have_earlier = np.isin(locked, epoch[is_own & ~is_at_zero & (lags < 0)])
        is_train = count >= FEWEST_IN_A_TRAIN and have_earlier.mean() < 0.5
        # One that only happens to fall on a time 0, as a response may, is not what they are of.
        is_chance = is_at_zero[is_own].mean() < 0.1 and locked.size < 0.1 * zeros.size
        if not (is_train or is_chance):
            is_spare |= is_own & (np.abs(lags) >= 1 + ON_A_SAMPLE)
    if not is_spare.any():
        return
    thinned = {*labels[is_spare].tolist()}
    emptied = {*times[is_spare].tolist()} - {*times[~is_spare].tolist()}
    source.aliases = [alias for alias in source.aliases if alias[1] not in emptied]
    source.aliases += [(f"{label}/any", t) for label, t in source.events if label in thinned]
    source.events = [e for e, spare in zip(source.events, is_spare, strict=True) if not spare]
    label = labels[is_spare][0]
    source.notes.append(
        f"{is_spare.sum()} markers such as '{label}' lie elsewhere in an epoch than at its time 0. "
        "They were taken for the stimuli of other epochs, and do not count again. If no other "
        f"epoch holds them, use `marker: {label}/any`."
    )


def with_zero_on_a_sample(
    recording: Recording, zeros: Floats, breaks: Sequence[int], delay: float
) -> Recording:
    """Delay the markers, and interpolate in place the epochs whose stimulus is between samples.

    `zeros` are the epochs' times 0 and `breaks` their joins. All three are in samples.
    """
    data, markers = recording.data_uv, {k: at + delay for k, at in recording.markers.items()}
    if (np.abs(zeros + delay - np.round(zeros + delay)) <= ON_A_SAMPLE).all():
        return replace(recording, markers=markers)
    for start, stop in pairwise(sorted({0, data.shape[1], *breaks})):
        for zero in zeros[(zeros > start - 0.5) & (zeros <= stop - 0.5)][:1].tolist():
            # Halves all go one way, so that every epoch has as many samples before its stimulus.
            sample = math.ceil(zero + delay - 0.5 - ON_A_SAMPLE)
            sample = max(sample, start) if zero + delay > start - 1 else sample
            for first, last in (span for span in recording.segments if start <= span[0] < stop):
                data[:, first:last] = _advanced(data[:, first:last], zero + delay - sample)
            for label, at in recording.markers.items():
                lags = at[inside := (at > start - 0.5) & (at <= stop - 0.5)] - zero
                markers[label][inside] = sample + np.where(np.abs(lags) < 1, 0, lags)
    return replace(recording, markers=markers)


def _advanced(x: Floats, samples: float) -> Floats:
    """Return channels × samples as they are a fraction of a sample later, by a windowed sinc.

    Up to 85% of the Nyquist frequency, amplitudes are kept to 0.2%.
    """
    from scipy.ndimage import correlate1d

    lags = np.arange(-_REACH, _REACH + 1) - samples
    kernel = np.sinc(lags) * np.i0(_KAISER_BETA * np.sqrt(1 - (lags / (_REACH + 1)) ** 2))
    padded = np.pad(x.astype(float), ((0, 0), (_REACH, _REACH)), "reflect", reflect_type="odd")
    return np.asarray(correlate1d(padded, kernel / kernel.sum())[:, _REACH:-_REACH])
