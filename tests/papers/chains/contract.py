"""A steady tone is one steady chain of the complex wavelet, and half-cycle sweeps of the real."""

import numpy as np
import pytest
from running import F8, F14

STUDY = {
    "simulate": {"subjects": 6, "sfreq_hz": 250, "flashes": 30, "response": 0, "own_uv": 10}
    | {"background": 0, "pink_uv": 0.01},
    "channels": ["Oz"],
    "conditions": {"f8": F8, "f14": F14},
    "resample_hz": 1000,
    "clustering": {"resamples": 19},
    "analyses": {
        "chains": {
            **{"wavelet": "morlet-complex", "edges": "drop", "min_points": 1200},
            **{"sweep_channels": ["Oz"], "sweep": [{"min_points": 1200}, {"min_points": 1700}]},
        }
    },
}
SILENT = {
    "simulate": {"own_uv": 0, "pink_uv": 10, "subjects": 8},
    "analyses": {"chains": {"wavelet": "morlet", "edges": "keep", "min_points": 1}},
}
TOLERANCES = {"chain_counts": {"count": 1}}
MISFIT = {"band_hz": [3, 600]}, "below half of `resample_hz`"


def planted(ran):
    counts = ran.chain_counts.pivot(index=["subject", "condition"], columns="type", values="count")
    assert (counts[3] >= 1).all()
    # Without its edges, the chain of 8 Hz lasts 2000 − 2√2·125 samples, and that of 14 Hz 1798.
    long = ran.chain_sweep.query("linking == 'min_points=1700' and type == 3")
    assert long.groupby("condition")["count"].mean().to_dict() == {"f8": 0, "f14": 1}
    for row in ran.family("chains: type 4 against 3").itertuples():
        own = counts.xs(row.condition, level="condition")
        assert (row.first, row.second) == ("4", "3")
        assert row.median_difference == pytest.approx(np.median(own[4] - own[3]))
        assert row.effect == -1
    assert set(ran.family("chains: type 2 against 1")["first"]) == {"2"}
    assert ran.sweep_conclusions["cells"].max() == 5


def silent(ran):
    """Noise is the same backwards, which turns rising chains into falling ones."""
    assert (ran.family("chains: type 2 against 1")["p_adjusted"] > 0.05).all()
    assert ran.chain_counts.query("type < 3")["count"].min() > 10
