"""Optional steps before epoching: a new reference, a mains notch, a common sampling rate."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.recordings import labels
from evokelet.recordings.model import Recording
from evokelet.recordings.read import to_microvolts
from evokelet.recordings.source import Source

NOTCH_WIDTH_HZ = 2.0


def reference_channels(
    source: Source, reference: Sequence[str], rename: Mapping[str, str], excluded: Sequence[str]
) -> list[int]:
    """Return the channels whose mean is the new reference."""
    if list(reference) == ["average"]:
        new = labels.renamed(source.labels, rename)
        names = [labels.channel_name(new.get(k, label)) for k, label in enumerate(source.labels)]
        found = [
            k
            for k, name in enumerate(names)
            if labels.is_scalp(name)
            and not source.channels[k].bad
            and not any(labels.same_channel(name, other) for other in excluded)
        ]
        if len(found) < 2:
            raise InputError(
                "an average reference needs two or more channels with 10–10 names. Name them "
                "with `rename`, or list the channels as `reference`."
            )
        return found
    if list(reference) == ["linked-ears"]:
        pairs = [("A1", "A2"), ("M1", "M2")]
        fits = [p for p in pairs if all(labels.fitting(n, source.labels, rename) for n in p)]
        if not fits:
            raise InputError(
                "linked ears need the channels A1 and A2, or M1 and M2. List the two channels as "
                "`reference`, or remove it if the amplifier has linked them already."
            )
        reference = fits[0]
    return [labels.find_channel(name, source.labels, rename) for name in reference]


def reference_signal(
    source: Source, references: Sequence[int], used: Sequence[int], unit: str | None
) -> Floats:
    """Return the mean of the reference channels in µV, without holding them all at once."""
    involved = [source.channels[k] for k in (*references, *used)]
    if len({(labels.parse(c.label)[1] or None, c.sfreq_hz) for c in involved}) > 1:
        raise InputError(
            f"{', '.join(dict.fromkeys(c.label for c in involved))} were not recorded against one "
            "reference at one rate, so they cannot be re-referenced. Remove `reference`."
        )
    weights = to_microvolts(source, references, unit) / len(references)
    signal = np.empty(involved[0].samples, np.float32)
    for columns, block in source.blocks(references):
        signal[columns] = weights @ block
    if not np.isfinite(signal).all():
        edges = np.flatnonzero(np.diff(np.isfinite(signal), prepend=True, append=True))
        source.holes_s += map(tuple, edges.reshape(-1, 2) / involved[0].sfreq_hz)
    return signal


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
