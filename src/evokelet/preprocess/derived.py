"""Channels that are weighted sums of others: means, bipolar pairs and Laplacians."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from evokelet.core.labels import same_channel
from evokelet.core.signal import Signal

Derived = Mapping[str, Sequence[str] | Mapping[str, float]]
"""By name: the channels whose mean it is, or each channel's weight."""


def members(derived: Derived) -> list[str]:
    """Return the channels that the derived ones are made of."""
    return [channel for parts in derived.values() for channel in parts]


def distinct(channels: Sequence[str]) -> list[str]:
    """Return each channel once, under its first name."""
    found: list[str] = []
    for channel in channels:
        found += [channel] * (not any(same_channel(channel, other) for other in found))
    return found


def weights(
    parts: Sequence[str] | Mapping[str, float], channels: Sequence[str]
) -> dict[int, float]:
    """Return the weights by row. A mean takes those that are there; a weighted sum needs all."""
    rows = {
        name: k for name in parts for k, other in enumerate(channels) if same_channel(name, other)
    }
    if isinstance(parts, Mapping):
        return {k: parts[name] for name, k in rows.items()} if len(rows) == len(parts) else {}
    return dict.fromkeys(rows.values(), 1 / max(len(rows), 1))


def derive(signal: Signal, kept: Sequence[str], derived: Derived) -> Signal:
    """Return the `kept` channels that the recordings have, and after them the derived ones.

    A derived channel has a say in rejection only if it draws on a channel that is not kept.
    """
    rows = [k for k, name in enumerate(signal.channels) if name in kept]
    if len(rows) == len(signal.channels) and not derived:
        return signal
    made = {name: w for name, parts in derived.items() if (w := weights(parts, signal.channels))}
    data = np.empty((len(rows) + len(made), signal.data_uv.shape[1]), signal.data_uv.dtype)
    data[: len(rows)] = signal.data_uv[rows]
    for row, by_row in zip(data[len(rows) :], made.values(), strict=True):
        row[:] = sum(weight * signal.data_uv[k] for k, weight in by_row.items())
    return replace(
        signal,
        data_uv=data,
        channels=[*(signal.channels[k] for k in rows), *made],
        derived={name: set(by_row) <= set(rows) for name, by_row in made.items()},
    )
