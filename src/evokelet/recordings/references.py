"""A new reference: which channels make it, and its signal."""

from collections.abc import Mapping, Sequence

import numpy as np

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.recordings import labels
from evokelet.recordings.read import to_microvolts
from evokelet.recordings.source import Source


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
