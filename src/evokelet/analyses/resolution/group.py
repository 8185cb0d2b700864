"""Try every pair of sinusoids with both wavelets."""

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from evokelet.analyses.resolution.pairs import PAPER_OMEGAS, compare_pairs
from evokelet.analyses.resolution.settings import Resolution
from evokelet.analyses.resolution.trees import tree_summary
from evokelet.arrays import Row
from evokelet.parts import Contents
from evokelet.wavelets.family import wavelet_named

FINE_SCALE = 12
"""The paper finds its trees error-free only where both peaks lie above this scale."""


def try_pairs(resolution: Resolution) -> Contents:
    """Return the pairs, a summary for each two frequencies and for each wavelet, and the trees."""
    to_hz = resolution.sfreq_hz / math.tau
    omegas = (
        np.unique(resolution.frequencies_hz) / to_hz if resolution.frequencies_hz else PAPER_OMEGAS
    )
    tables: dict[str, list[Row]] = defaultdict(list)
    for name in ("morlet", "wave"):
        wavelet = wavelet_named(name, resolution.omega0)
        pairs = compare_pairs(
            wavelet, omegas, np.unique(resolution.amplitudes), resolution.scalogram
        )
        pairs = pairs.assign(
            wavelet=name,
            frequency_1_hz=pairs.pop("omega_1") * to_hz,
            frequency_2_hz=pairs.pop("omega_2") * to_hz,
        )
        tables["resolution_pairs"] += _records(pairs)
        tables["resolution_map"] += _records(_by_frequencies(pairs))
        tables["resolution_summary"].append({"wavelet": name} | _summary(pairs))
        coarse = pairs[pairs[["scale_1", "scale_2"]].min(axis=1) > FINE_SCALE]
        for subset, some in (("all", pairs), (f"scales above {FINE_SCALE}", coarse)):
            for predictor in ("scale", "frequency") if len(some) else ():
                tree = {"wavelet": name, "subset": subset, "predictor": predictor}
                tables["resolution_trees"].append(tree | tree_summary(some, predictor))
    return Contents(tables)


def _records(table: pd.DataFrame) -> list[Row]:
    return [{str(key): value for key, value in row.items()} for row in table.to_dict("records")]


def _by_frequencies(pairs: pd.DataFrame) -> pd.DataFrame:
    apart = pairs[pairs["frequency_1_hz"] != pairs["frequency_2_hz"]]
    return (
        apart.assign(resolved_share=apart["outcome"] == "resolved")
        .groupby(
            ["wavelet", "frequency_1_hz", "frequency_2_hz", "scale_1", "scale_2"], as_index=False
        )
        .agg({"resolved_share": "mean"})
    )


def _summary(pairs: pd.DataFrame) -> Row:
    apart = (pairs["scale_1"] - pairs["scale_2"]).abs()
    resolved = pairs["outcome"] == "resolved"
    varies = apart[resolved].nunique() > 1 and pairs["crossing_scale"].nunique() > 1
    return {
        "pairs": len(pairs),
        **{
            kind: int((pairs["outcome"] == kind).sum())
            for kind in ("resolved", "masked", "absorbed")
        },
        "lowest_hz": pairs["frequency_1_hz"].min(),
        "lowest_peak_scale": pairs["scale_1"].max(),
        "largest_unresolved_scale_gap": apart[~resolved].max(),
        "crossing_r": apart[resolved].corr(pairs["crossing_scale"][resolved]) if varies else None,
    }
