"""How well one subject's halves agree, and what the overview of their recordings shows."""

import numpy as np

from evokelet.analyses.reliability.overview import epoch_images, power_density
from evokelet.core.epochs import correlation
from evokelet.core.filters import band_mask
from evokelet.core.labels import shown_channel
from evokelet.core.result import Result
from evokelet.core.trials import Trials
from evokelet.signal.peaks.settings import PeakSettings


def compute(trials: Trials, settings: PeakSettings) -> Result:
    """Correlate two independent halves of each average, in the band of the peaks."""
    signal, band_hz, made = trials.signal, settings.band_for(False), Result()
    averages = dict(trials.evokeds.by_condition)
    for name, average in averages.items():
        if (halves := average.halves(signal)) is not None and band_hz:
            halves = band_mask(halves, signal.sfreq_hz, band_hz)
        for k, ids in trials.evokeds.row_ids(name):
            r = None if halves is None else correlation(*halves[:, k])
            made.tables["reliability"].append(ids | {"split_half_r": r})
    shown = signal.channels.index(shown_channel(signal.channels))
    images = epoch_images(signal, shown, averages, band_hz)
    arrays = {"power": power_density(signal)} | {f"image/{name}": x for name, x in images.items()}
    made.arrays = {key: x.astype(np.float32) for key, x in arrays.items() if x is not None}
    return made
