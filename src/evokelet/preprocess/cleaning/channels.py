"""Finding bad channels, by PREP's criteria (Bigdely-Shamlo and colleagues, 2015) in pyprep.

Its z-scores call any channel bad that stands out from the cap, as Oz does with a strong response
and Fp1 with blinks. So a channel must also stand out by a margin, with a signal of its own.
"""

from collections.abc import Sequence

import numpy as np
from pyprep import NoisyChannels

from evokelet.core.arrays import Floats
from evokelet.preprocess.cleaning.copies import Copy, as_raw, low_passed, without_mains
from evokelet.preprocess.cleaning.head import Head

FLAT_V = 1e-9
UNCORRELATED_SHARE = 0.15
"""Of the seconds. PREP's 1% takes up to half of a cap on which muscles are tense."""

LOUD, FAINT = 2.0, 0.1
"""Times the median channel's size."""

SHARED_R, SHARED_SIZE = 0.7, 1 / 3
REJECTED_SHARE = 0.1
UNCORRELATED = "uncorrelated with the others"


def find_bad(wide: Copy, rows: Sequence[int], head: Head) -> dict[int, str]:
    """Return why each bad one of these channels is bad.

    As in PREP, mains noise does not count: a filter removes it, with less loss than interpolation.
    """
    x = without_mains(wide.data_uv[rows], wide.sfreq_hz)
    recorded = NoisyChannels(as_raw(x, wide.sfreq_hz), do_detrend=False, ransac=False)
    recorded.find_bad_by_nan_flat(FLAT_V)
    recorded.find_bad_by_deviation()
    recorded.find_bad_by_correlation(frac_bad=UNCORRELATED_SHARE)
    # Noise that all channels share, as against BioSemi's CMS, would hide one channel's own.
    own = x - np.median(x, axis=0)
    centred = NoisyChannels(as_raw(own, wide.sfreq_hz), do_detrend=False, ransac=False)
    centred.find_bad_by_deviation()
    centred.find_bad_by_hfnoise()

    size, own_size = _sizes(x), _sizes(own)
    hiss = _sizes(own - low_passed(own, wide.sfreq_hz, 50)) if centred.bad_by_hf_noise else size
    loud = (k for k in map(int, centred.bad_by_deviation) if own_size[k] > LOUD)
    found = {
        "flat": map(int, [*recorded.bad_by_flat, *recorded.bad_by_dropout]),
        "too faint": (k for k in map(int, recorded.bad_by_deviation) if size[k] < FAINT),
        "too large": (k for k in loud if not _is_shared(own, k, rows, head)),
        "noisy above 50 Hz": (k for k in map(int, centred.bad_by_hf_noise) if hiss[k] > LOUD),
        UNCORRELATED: map(int, recorded.bad_by_correlation),
    }
    reasons: dict[int, str] = {}
    for reason, some in found.items():
        reasons = {rows[k]: reason for k in some} | reasons
    return reasons


def rejecting_channels(
    seconds: Floats, rows: Sequence[int], head: Head, reject_uv: float
) -> dict[int, str]:
    """Return the channels that pass the limit of rejection, nearly alone, in many seconds.

    `seconds` is those `rows` × seconds × samples.
    """
    is_over = np.ptp(seconds, axis=2) > reject_uv
    is_over &= is_over.sum(axis=0) <= max(2, len(rows) // 8)
    return {
        rows[k]: f"over `reject_uv` in {over.mean():.0%} of the seconds"
        for k, over in enumerate(is_over)
        if over.mean() > REJECTED_SHARE
        and not _is_shared(seconds[:, over].reshape(len(rows), -1), k, rows, head)
    }


def _sizes(x: Floats) -> Floats:
    """Return each channel's typical size over that of the median channel."""
    sizes = np.median(np.abs(x), axis=1)
    return np.asarray(sizes / (np.median(sizes) or 1.0))


def _is_shared(x: Floats, k: int, rows: Sequence[int], head: Head) -> bool:
    """Tell whether a neighbour has much of a channel's signal, which is then from the head."""
    others = x[[rows.index(row) for row in head.neighbours(rows[k], rows)]]
    sizes, own = np.linalg.norm(others, axis=1), np.linalg.norm(x[k])
    return bool(np.any((others @ x[k] > SHARED_R * sizes * own) & (sizes > SHARED_SIZE * own)))
