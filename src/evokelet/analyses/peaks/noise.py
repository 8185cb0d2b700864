"""What noise does to a recording's peaks, so that tests can allow for it.

Noise raises a picked peak and hides a true one. To meet a noisier group, a recording is given more
of its own noise: its residuals with random signs. That does what averaging fewer trials would.

A peak picked in noise alone is not zero, so a loss would be understated. An absent peak therefore
counts less 3p² times the mean peak of that noise. With no response p is uniform, which takes off
just that mean; with a weak response p is small, and little goes.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.signal.peaks.measuring import SIZES
from evokelet.signal.peaks.picking import pick_peaks
from evokelet.signal.peaks.resampling import Resampled
from evokelet.signal.peaks.settings import Component
from evokelet.stats.settings import ALPHA

FACTORS = np.array([1, 1.4, 2, 2.8, 4])
"""The multiples of a recording's noise at which its peaks are measured."""

DRAWS = 16
LEAST_BEFORE_S = 0.05


def with_more_noise(
    average: Resampled, components: Sequence[Component], before: Floats
) -> Iterator[Row]:
    """Yield each component's noise, and at each factor its amplitudes' change and chance to show.

    The noise is the mean prominence that it reaches alone. An average with no trials has only the
    SD of its samples `before` the stimulus.
    """
    if not len(average.noises):
        is_enough = before.size >= max(LEAST_BEFORE_S * average.sfreq_hz - 1, 2)
        yield from ({"baseline_sd_uv": before.std() if is_enough else None} for _ in components)
        return
    alone = pick_peaks(average.noises, average.sfreq_hz, components)
    # Each draw goes in with both signs, so that their sum moves no amplitude.
    some = average.noises[:: max(1, len(average.noises) // DRAWS)][:DRAWS]
    added = np.sqrt(FACTORS**2 - 1)[:, None, None] * np.vstack([some, -some])
    traces = (average.trace + added).reshape(-1, average.trace.size)
    picks, shape = pick_peaks(traces, average.sfreq_hz, components), added.shape[:2]
    for k, noise in enumerate(np.sort(alone.prominence_uv)):
        prominence = picks.prominence_uv[k].reshape(shape) / FACTORS[:, None]
        below = np.searchsorted(noise, prominence) + np.searchsorted(noise, prominence, "right")
        p = 1 - below / (2 * noise.size)
        row: Row = {"noise_uv": noise.mean(), "present": (p < ALPHA).mean(axis=1).tolist()}
        for name in SIZES:
            values = getattr(picks, name)[k].reshape(shape)
            of_noise = FACTORS[:, None] * getattr(alone, name)[k].mean()
            changes = values - values[0] - 3 * p**2 * of_noise * (p >= ALPHA)
            row[name] = np.nan_to_num(changes.mean(axis=1)).tolist()
        yield row
