"""Whether a marker starts a train of flicker, which only the EEG after it can tell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.conditions import Averaging
from evokelet.io.recording import Recording

STEP_HZ = 0.05
HZ = STEP_HZ * np.arange(60, 941)
SOUGHT_HZ = (5.0, 45.0)
SHORTEST_S, LONGEST_S = 2.5, 4.5
MOST_TRIALS = 20
LEAST_Z, LEAST_RATIO = 5.5, 2.5
_LOG_SD = np.pi / np.sqrt(6)
"""Of the logarithm of one trial's noise power."""


@dataclass(frozen=True)
class After:
    """The EEG after one file's markers of one label, as channels × `HZ`.

    `log_power` is of its slope, which is free of drift. `locking` is Rayleigh's statistic, which is
    1 on average where phases are random. `room_s` is the usual time until the next marker or gap.
    """

    log_power: Floats
    locking: Floats
    trials: int
    room_s: float


def after(recording: Recording, at: Floats, stimuli: Floats) -> After | None:
    """Return the spectra after these markers, if none of all the `stimuli` follows too soon."""
    sfreq_hz = recording.sfreq_hz
    ends = np.sort(np.r_[stimuli, [stop for _, stop in recording.segments], np.inf])
    room = ends[np.searchsorted(ends, at + 1, "right")] - at
    at, room = at[np.isfinite(room)], room[np.isfinite(room)]
    room_s = float(np.quantile(room, 0.25)) / sfreq_hz if at.size else 0.0
    if room_s < SHORTEST_S or sfreq_hz < 2 * HZ[-1] + 1:
        return None
    reach = np.arange(int(Averaging.settle_s * sfreq_hz), int(min(room_s, LONGEST_S) * sfreq_hz))
    starts = at[room > reach[-1]][:MOST_TRIALS].astype(int)
    spectra = []
    for x in recording.data_uv:
        slopes = np.nan_to_num(x[starts[:, None] + reach] - x[starts[:, None] + reach - 1])
        whole = np.fft.rfft(slopes * np.hanning(reach.size), round(sfreq_hz / STEP_HZ))
        spectra.append(whole[:, np.round(HZ / STEP_HZ).astype(int)])
    sizes = np.abs(spectra) + 1e-12
    locking = np.abs(np.sum(spectra / sizes, axis=1)) ** 2 / starts.size
    return After(2 * np.log(sizes).mean(axis=1), locking, starts.size, room_s)


def rate_after(label: str, seen: Mapping[str, Sequence[After]]) -> float | None:
    """Return the rate of a sharp spectral line that follows this marker, if one does.

    Mains and other interference follow every marker alike, at any phase. So the line must be weaker
    after the other markers, or locked to this one.
    """
    own, log_power = seen[label], _mean(seen[label])
    lobe = round(2 / (min(LONGEST_S, *(a.room_s for a in own)) - Averaging.settle_s) / STEP_HZ)
    sides = [
        np.mean([np.roll(log_power, sign * k, axis=1) for k in range(lobe, lobe + 12)], axis=0)
        for sign in (-1, 1)
    ]
    height = np.where((SOUGHT_HZ[0] <= HZ) & (SOUGHT_HZ[1] >= HZ), log_power - np.max(sides, 0), 0)
    # Random phases pass this about once in a thousand times.
    is_own = np.sum([a.locking for a in own], axis=0) > len(own) + 3 * np.sqrt(len(own)) + 3
    if others := [_mean(some) for other, some in seen.items() if other != label and some]:
        is_own |= log_power - np.median(others, axis=0) > np.log(LEAST_RATIO)
    z = np.where(is_own, height, 0) * np.sqrt(sum(a.trials for a in own)) / _LOG_SD
    channel, top = map(int, np.unravel_index(z.argmax(), z.shape))
    if z[channel, top] < LEAST_Z or height[channel, top] < np.log(LEAST_RATIO):
        return None
    hz = float(HZ[top - 5 + log_power[channel, top - 5 : top + 6].argmax()])
    # The second harmonic may stand out more than a larger first, whose slope has half the size.
    half = np.abs(HZ - hz / 2).argmin()
    is_larger = log_power[:, half] + np.log(4) > log_power[channel, top]
    hz /= 2 if (is_larger & (z[:, half] > LEAST_Z / 2)).any() else 1
    return float(round(hz)) if abs(hz - round(hz)) < 0.11 else round(hz, 2)


def _mean(some: Sequence[After]) -> Floats:
    return np.asarray(np.average([a.log_power for a in some], 0, [a.trials for a in some]))
