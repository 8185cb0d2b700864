"""How well one subject's halves agree, and what the overview of their recordings shows."""

import numpy as np

from evokelet.analyses.reliability.overview import epoch_images, power_density, sorted_images
from evokelet.analyses.reliability.settings import Overview
from evokelet.core.epochs import correlation
from evokelet.core.errors import did_you_mean
from evokelet.core.filters import band_mask
from evokelet.core.labels import shown_channel
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.trials import Trials


def compute(trials: Trials, settings: Overview) -> Result:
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
    column = settings.sort_by or "rt_ms"
    in_order = sorted_images(trials, shown, column, band_hz)
    arrays |= {f"sorted/{name}": image for name, (image, _) in in_order.items()}
    arrays |= {f"values/{name}": values for name, (_, values) in in_order.items()}
    if in_order:
        made.tables["sorted_by"].append({"column": column})
    elif settings.sort_by:
        hint = did_you_mean(column, trials.columns) * (column not in trials.columns)
        text = f"`measures.sort_by` is '{column}', which tells no single trials apart.{hint}"
        made.add_checks([warning("sort_by", text)])
    made.arrays = {key: x.astype(np.float32) for key, x in arrays.items() if x is not None}
    return made
