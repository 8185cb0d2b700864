"""Optional steps before epoching: a mains notch, a common sampling rate."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from evokelet.arrays import Floats
from evokelet.recordings.model import Recording

NOTCH_WIDTH_HZ = 2.0


def remove_mains(recording: Recording, mains_hz: float) -> None:
    """Notch out the mains frequency and its next two harmonics, in place and with no delay."""
    from scipy.signal import iirnotch, sosfiltfilt

    lines = [hz for k in (1, 2, 3) if (hz := k * mains_hz) < recording.sfreq_hz / 2]
    if not lines:
        return
    sections = [np.r_[iirnotch(hz, hz / NOTCH_WIDTH_HZ, recording.sfreq_hz)] for hz in lines]
    for start, stop in recording.segments:
        pad = min(stop - start - 1, round(recording.sfreq_hz))
        for row in recording.data_uv:
            row[start:stop] = sosfiltfilt(sections, row[start:stop], padlen=pad)


def resample(x: Floats, sfreq_hz: float, new_hz: float) -> Floats:
    """Resample the last axis, keeping the first sample's time."""
    if sfreq_hz == new_hz:
        return x
    from scipy.signal import resample_poly

    ratio = Fraction(new_hz / sfreq_hz).limit_denominator(100_000)
    level = x.mean(axis=-1, keepdims=True)  # an offset would leak through the filter as a ripple
    moved = resample_poly(x - level, ratio.numerator, ratio.denominator, axis=-1, padtype="edge")
    return np.asarray(moved + level)


def at_rate(recording: Recording, new_hz: float) -> Recording:
    """Return the recording at a higher rate, so that a subject's runs can be pooled."""
    if recording.sfreq_hz == new_hz:
        return recording
    ratio = new_hz / recording.sfreq_hz
    data = np.zeros((len(recording.names), round(recording.data_uv.shape[1] * ratio)), np.float32)
    segments = [(round(start * ratio), round(stop * ratio)) for start, stop in recording.segments]
    for (start, stop), (first, last) in zip(recording.segments, segments, strict=True):
        piece = resample(recording.data_uv[:, start:stop], recording.sfreq_hz, new_hz)
        data[:, first:last] = np.pad(piece, ((0, 0), (0, 2)), "edge")[:, : last - first]
    return replace(
        recording,
        sfreq_hz=new_hz,
        data_uv=data,
        markers={label: at * ratio for label, at in recording.markers.items()},
        segments=tuple(segments),
    )
