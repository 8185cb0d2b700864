"""Every scalp channel of a file, for a study that does not list them."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from evokelet.errors import InputError
from evokelet.recordings import labels
from evokelet.recordings.opening import main_rate
from evokelet.recordings.settings import Derivation
from evokelet.recordings.source import Source


def cap_channels(source: Source, sites: Collection[int], wanted: Derivation) -> dict[int, str]:
    """Return the names of the scalp channels at the main rate, by their index.

    One that holds no values is marked as bad in the source, since it would make all a gap.
    """
    sfreq_hz, new = main_rate(source), labels.renamed(source.labels, wanted.rename)
    found = {
        k: labels.channel_name(new.get(k, source.labels[k]))
        for k in sites
        if source.channels[k].sfreq_hz == sfreq_hz
    }
    for name in {name for name in found.values() if _count(name, found.values()) > 1}:
        chosen = labels.find_channel(name, source.labels, wanted.rename)
        found = {k: own for k, own in found.items() if own != name or k == chosen}
    for k in _empty(source, list(found)):
        source.channels[k] = replace(source.channels[k], bad=True)
    return found


def no_cap(source: Source) -> InputError:
    """Return the error for a file in which `channels: all` finds nothing."""
    return InputError(
        "`channels` is `all`, but no usable channel is known to be on the scalp. The file has "
        f"{', '.join(source.labels[:8])}{', …' * (len(source.labels) > 8)}. List the `channels`, "
        "give the cap's `montage`, or name them with `rename`."
    )


def _count(name: str, names: Collection[str]) -> int:
    return sum(other.casefold() == name.casefold() for other in names)


def _empty(source: Source, positions: list[int]) -> list[int]:
    """Return the channels that lack most of the values that others have, at some glances."""
    if not positions:
        return []
    samples = source.channels[positions[0]].samples
    starts = np.unique(np.linspace(0, samples - 1, 7).astype(int)[1:-1]).tolist()
    counts = sum(np.isfinite(source.read(positions, at, at + 1))[:, 0] for at in starts)
    return [k for k, n in zip(positions, np.asarray(counts), strict=True) if n < np.max(counts) / 2]
