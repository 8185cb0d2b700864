"""The least-squares response to one stimulus, from a jittered train whose responses overlap."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import linalg, sparse

from evokelet.core.arrays import Bools, Floats, Ints
from evokelet.core.errors import InputError, Remedy

MAX_LAGS = 5000
MOST_PIECES = 20


def deconvolve(
    data: Floats,
    stimuli: Ints,
    length: int,
    usable: Bools,
    segments: Sequence[tuple[int, int]],
    others: Ints | None = None,
) -> tuple[Floats, Floats]:
    """Return channels × `length`: the response that best explains the `usable` samples.

    `stimuli` are the samples of its stimuli. The `others` share a response of their own, which is
    fitted beside it. Each segment has a level of its own, since
    removing drift also removes the mean of the responses. The second result is blocks × channels ×
    `length`: the response as each of some disjoint blocks of the recording would have it.
    """
    kinds = [stimuli] if others is None or not others.size else [stimuli, others]
    if length > (most := MAX_LAGS // len(kinds)):
        raise InputError(
            f"a response of {length:,} samples is past the limit of {most:,} for "
            "deconvolution. Set a shorter `epoch_s`."
        )
    _refuse_periodic(np.sort(np.concatenate(kinds)), length)
    design, samples, owner = _design(stimuli, length, usable, segments)
    reached = np.arange(samples.size)
    for at in kinds[1:]:
        reached, beside = (
            np.flatnonzero(design.sum(axis=1)),
            _design(at, length, usable, segments)[0],
        )
        design = sparse.hstack([design, beside[:, np.flatnonzero(beside.sum(axis=0))]], "csr")
    members = sparse.csr_array((np.ones(owner.size), (owner, np.arange(owner.size))))
    sizes, sums = members.sum(axis=1), (members @ design).toarray()

    def centred(y: Floats) -> Floats:
        return np.asarray(y - (members @ y / sizes[:, None])[owner])

    gram = (design.T @ design).toarray() - sums.T @ (sums / sizes[:, None])
    # Where no responses overlap, their level is not told from the segment's. This takes it as 0.
    gram[:length, :length] += 1e-9 * np.trace(gram) / length**2
    try:
        factor = linalg.cho_factor(gram, overwrite_a=True)
    except linalg.LinAlgError:
        raise _too_little() from None
    y = centred(data[:, samples].T.astype(float))
    response = linalg.cho_solve(factor, design.T @ y)
    left = y - centred(design @ response)
    count = min(MOST_PIECES, max(1, reached.size // (2 * length)))
    edges = np.r_[0, reached[1:], samples.size][np.linspace(0, reached.size, count + 1).astype(int)]
    blocks_uv = []
    for a, b in pairwise(edges):
        level = members[:, a:b] @ left[a:b] / sizes[:, None]
        pull = design[a:b].T @ left[a:b] - sums.T @ level
        blocks_uv.append((response + count * linalg.cho_solve(factor, pull))[:length].T)
    return response[:length].T, np.array(blocks_uv)


def _design(
    stimuli: Ints, length: int, usable: Bools, segments: Sequence[tuple[int, int]]
) -> tuple[sparse.csr_array, Ints, Ints]:
    """Return usable samples × lags, those samples, and the segment of each, counted from 0."""
    samples = np.flatnonzero(usable)
    if samples.size <= length + len(segments):
        raise _too_little()
    starts, stops = np.array(sorted(segments)).T
    rows = stimuli[:, None] + np.arange(length)
    keep = rows < stops[np.searchsorted(starts, stimuli, "right") - 1, None]
    keep[keep] = usable[rows[keep]]
    at = (np.searchsorted(samples, rows[keep]), np.nonzero(keep)[1])
    design = sparse.csr_array((np.ones(keep.sum()), at), shape=(samples.size, length))
    _, owner = np.unique(np.searchsorted(starts, samples, "right"), return_inverse=True)
    return design, samples, owner


def _too_little() -> InputError:
    text = "too little of the train is clean to deconvolve it."
    return InputError(text).advising(Remedy("reject_uv"))


def _refuse_periodic(stimuli: Ints, length: int) -> None:
    intervals = np.diff(stimuli)
    overlapping = intervals[intervals < length]
    if overlapping.size < intervals.size / 2 or not overlapping.size:
        return
    low, middle, high = np.quantile(overlapping, [0.1, 0.5, 0.9])
    if high - low <= max(1, 0.04 * middle):
        raise InputError(
            "the train is strictly periodic, so many different responses explain it equally well. "
            "Jitter the intervals, or remove `deconvolve`."
        )
