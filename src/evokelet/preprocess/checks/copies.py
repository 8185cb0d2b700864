"""Epochs that are copies of others, as where an export was appended to itself."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.quality import QualityCheck
from evokelet.io.recording import Recording

WINDOW_S, POINTS = 0.2, 24
_ALIKE = 1e-3
"""Copies differ by less than this share of their size, once each has lost its own baseline."""


def copied_epochs(recordings: Sequence[Recording]) -> Iterator[tuple[int, QualityCheck]]:
    """Yield a warning for each recording, by its position, whose epochs repeat earlier ones."""
    found = [_shapes(recording) for recording in recordings]
    if not found:
        return
    owners = np.concatenate([np.full(at.size, k) for k, (at, _) in enumerate(found)])
    starts, shapes = (np.concatenate(part) for part in zip(*found, strict=True))
    # Copies lie side by side once the shapes are sorted along any one direction.
    order = np.argsort(shapes @ np.cos(np.arange(POINTS) ** 2))
    steps = np.linalg.norm(np.diff(shapes[order], axis=0), axis=1)
    is_new = np.r_[True, steps > _ALIKE * np.linalg.norm(shapes[order[1:]], axis=1)][: order.size]
    original = np.empty_like(order)
    original[order] = np.minimum.reduceat(order, np.flatnonzero(is_new))[np.cumsum(is_new) - 1]
    for k, recording in enumerate(recordings):
        own = np.flatnonzero((owners == k) & (original != np.arange(order.size)))
        if own.size:
            source = Counter(owners[original[own]].tolist()).most_common(1)[0][0]
            where = "this file" if source == k else recordings[source].path.name
            text = (
                f"After {own.size} of its {np.count_nonzero(owners == k)} markers, first at "
                f"{starts[own[0]] / recording.sfreq_hz:.1f} s, the samples repeat those of another "
                f"epoch in {where}. Such a trial counts twice, which makes the noise look too "
                "small. Export the data without the copies."
            )
            yield k, QualityCheck("copied epochs", own.size, "", text)


def _shapes(recording: Recording) -> tuple[Ints, Floats]:
    """Return the markers' samples, and the signal after each. Flat spans are left out."""
    data = recording.data_uv
    reach = np.arange(POINTS) * max(1, int(WINDOW_S * recording.sfreq_hz / POINTS))
    starts = np.unique(np.round(np.concatenate([[], *recording.markers.values()])).astype(int))
    starts = starts[(starts >= 0) & (starts + reach[-1] < data.shape[1])]
    shapes = np.zeros((starts.size, POINTS))
    # Unequal weights, since channels sum to zero under the average reference.
    for weight, x in enumerate(data[:: -(-len(data) // 4)], start=2):
        shapes += np.sqrt(weight) * np.nan_to_num(x[starts[:, None] + reach], posinf=0, neginf=0)
    is_varied = np.count_nonzero(np.diff(np.sort(shapes)), axis=1) >= POINTS // 3
    return starts[is_varied], (shapes - shapes.mean(axis=1, keepdims=True))[is_varied]
