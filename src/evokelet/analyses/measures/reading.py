"""The peaks as findings, figures and tests take them: reliable, and with a reader's corrections."""

import pandas as pd

from evokelet.analyses.measures.corrections import KEY
from evokelet.publish.frames import Frames
from evokelet.stats.settings import ALPHA
from evokelet.ties import at_least


def read_peaks(frames: Frames) -> pd.DataFrame:
    """Return `peaks`, with no latency or amplitude where noise could have given the peak.

    `absent` marks those, the windows with no peak at all and the peaks that a reader struck.
    `untested` marks the peaks that are kept with no `p_peak`, and `corrected` the reader's.
    """
    peaks = frames["peaks"].reset_index(drop=True)
    p = peaks.reindex(columns=["p_peak"])["p_peak"].astype(float)
    names = ["latency_ms", "amplitude_uv"]
    values = peaks[names].astype(float).mask(at_least(p, ALPHA), axis=0)
    corrected = pd.Series(False, peaks.index)
    if "peak_corrections" in frames:
        given = peaks[list(KEY)].merge(frames["peak_corrections"], how="left", indicator=True)
        corrected = given["_merge"] == "both"
        values = values.mask(corrected, given[names].astype(float), axis=0)
    absent = values["latency_ms"].isna()
    kept = {name: values[name] for name in names}
    return peaks.assign(
        **kept, absent=absent, untested=p.isna() & ~absent & ~corrected, corrected=corrected
    )
