"""The peaks as findings, figures and tests take them, with a reader's corrections."""

import numpy as np
import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.levels import eye_factor
from evokelet.report.groups import GROUP
from evokelet.signal.peaks.corrections import KEY
from evokelet.signal.peaks.measuring import SIZES, as_corrected

TIMES = ("latency_ms", "area_latency_ms")


def by_status(peaks: pd.DataFrame) -> pd.DataFrame:
    """Take the eye out of `condition`, and make affected, fellow and control eyes the groups."""
    eye = eye_factor(peaks.columns)
    if not (eye and {"status", "affected"} <= set(peaks)):
        return peaks
    cells = zip(peaks["condition"], peaks[eye], peaks["status"], strict=True)
    stems = [f"{c}/".replace(f"/{k}/", "/")[:-1] if status else c for c, k, status in cells]
    groups = (peaks["status"] + " eyes").where(peaks["status"].ne(""), "eyes with no status")
    return peaks.assign(cell=peaks["condition"], condition=stems, **{GROUP: groups})


def read_peaks(frames: Frames) -> pd.DataFrame:
    """Return `peaks`, with every amplitude, but latencies only where the peak is present.

    `absent` marks the peaks that noise could give, the windows with none, and the peaks that a
    reader struck. `untested` marks those present with no `p_peak`, and `corrected` the reader's.
    """
    peaks = frames["peaks"].reset_index(drop=True)
    values = peaks.reindex(columns=[*TIMES, *SIZES, "p_peak"]).astype(float)
    present, corrected = peaks["present"].to_numpy(bool), np.zeros(len(peaks), bool)
    if "peak_corrections" in frames:
        given = peaks[list(KEY)].merge(frames["peak_corrections"], how="left", indicator=True)
        corrected = (given["_merge"] == "both").to_numpy()
        for name in ("latency_ms", "amplitude_uv"):
            values[name] = values[name].mask(corrected, given[name].astype(float))
        present = np.where(corrected, values["latency_ms"].notna(), present)
        values[SIZES[0]], values[SIZES[1]] = as_corrected(
            values[SIZES[0]].to_numpy(), values[SIZES[1]].to_numpy(), corrected
        )
    return peaks.assign(
        **{name: values[name].where(present) for name in TIMES},
        **{name: values[name] for name in SIZES},
        present=present,
        absent=~present,
        untested=values["p_peak"].isna() & present & ~corrected,
        corrected=corrected,
    )
