"""The least-squares response to one stimulus, from a jittered train whose responses overlap."""

import numpy as np
from scipy import linalg, sparse

from evokelet.arrays import Bools, Floats, Ints
from evokelet.errors import InputError

MAX_LAGS = 5000


def deconvolve(data: Floats, flashes: Ints, length: int, usable: Bools) -> Floats:
    """Return channels × `length`: the response that best explains the `usable` samples.

    `data` is channels × samples with no offset; `flashes` are the samples of all the stimuli.
    """
    if length > MAX_LAGS:
        raise InputError(
            f"a response of {length:,} samples is past the limit of {MAX_LAGS:,} for "
            "deconvolution. Set a shorter `epoch_s`."
        )
    _refuse_periodic(flashes, length)
    rows = (flashes[:, None] + np.arange(length)).ravel()
    lags = np.tile(np.arange(length), flashes.size)
    keep = rows < usable.size
    keep[keep] = usable[rows[keep]]
    design = sparse.csc_array(
        (np.ones(keep.sum()), (rows[keep], lags[keep])), shape=(usable.size, length)
    )
    try:
        factor = linalg.cho_factor((design.T @ design).toarray(), overwrite_a=True)
    except linalg.LinAlgError:
        raise InputError(
            "too little of the train is clean to deconvolve it. Raise `averaging.reject_uv`."
        ) from None
    return np.asarray(linalg.cho_solve(factor, np.array([design.T @ x for x in data]).T).T)


def _refuse_periodic(flashes: Ints, length: int) -> None:
    intervals = np.diff(flashes)
    overlapping = intervals[intervals < length]
    if overlapping.size < intervals.size / 2 or not overlapping.size:
        return
    low, middle, high = np.quantile(overlapping, [0.1, 0.5, 0.9])
    if high - low <= max(1, 0.04 * middle):
        raise InputError(
            "the train is strictly periodic, so many different responses explain it equally well. "
            "Jitter the intervals, or remove `deconvolve`."
        )
