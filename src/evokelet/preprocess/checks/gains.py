"""A subject's file that was recorded or exported with another gain than the others."""

from collections.abc import Iterator, Sequence

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.quality import QualityCheck
from evokelet.io.quality import band_spectra
from evokelet.io.recording import Recording

MOST_RATIO = 1.7
MOST_CHANNELS = 16


def other_gains(recordings: Sequence[Recording]) -> Iterator[tuple[int, QualityCheck]]:
    """Yield a warning for each recording, by its position, whose EEG is of another size.

    A gain scales the whole spectrum, while closed eyes, blinks and muscle each change a part. So
    three quarters of the frequencies must differ. The recordings have the same channels.
    """
    if len(recordings) < 2:
        return
    count = len(recordings[0].names)
    rows = list(range(0, count, -(-count // MOST_CHANNELS)))
    levels = {k: level for k, r in enumerate(recordings) if (level := _level(r, rows)) is not None}
    if not levels:
        return
    usual = sorted(levels, key=lambda k: np.median(levels[k]))[(len(levels) - 1) // 2]
    for k, level in levels.items():
        is_live = np.minimum(level, levels[usual]).min(axis=1) > 1e-6
        if not is_live.any():
            continue
        ratios = np.median(level[is_live] / levels[usual][is_live], axis=0)
        low, ratio, high = np.quantile(ratios, [0.25, 0.5, 0.75]).tolist()
        if low > MOST_RATIO or high < 1 / MOST_RATIO:
            text = (
                f"Across 2–40 Hz, its EEG is {float(f'{ratio:.2g}'):g} times the size of that in "
                f"{recordings[usual].path.name}, so the gain or the unit may differ, and "
                "amplitudes with it. Correct the export or `unit`, or take one out of the sheet."
            )
            yield k, QualityCheck("gain", ratio, "", text)


def _level(recording: Recording, rows: list[int]) -> Floats | None:
    """Return channels × frequencies: the median amplitude, on a grid that all files share."""
    spectra = band_spectra(recording, rows)
    if len(spectra) < 4 or recording.sfreq_hz < 100:
        return None
    # A shorter window has fewer and wider bins.
    median = np.median(np.abs(spectra), axis=0) * np.sqrt(spectra.shape[2])
    grid, own = np.linspace(0, 1, 39), np.linspace(0, 1, spectra.shape[2])
    return np.array([np.interp(grid, own, x) for x in median])
