import numpy as np
import pytest
from running import F8, F14, VEP

STUDY = {
    "simulate": {
        **{"subjects": 4, "sfreq_hz": 200, "flashes": 40, "delay_sd_ms": 15},
        **{"background": 0, "pink_uv": 1.5, "alpha_uv": 1},
        "groups": {"sums": {}, "oscillating": {"own_uv": 10}},
    },
    "channels": ["Oz"],
    "conditions": {"vep": VEP, "f8": F8, "f14": F14},
    "resample_hz": 200,
    "clustering": {"resamples": 19},
    "analyses": {"synthesis": {}},
}
SILENT = {
    "simulate": {
        **{"subjects": 2, "response": 0, "pink_uv": 10, "alpha_uv": 8, "shared": 0},
        "groups": {"oscillating": {"own_uv": 0}},
    },
    "channels": [f"E{k}" for k in range(10)],
}
TOLERANCES = {"superposition_test": {"gain": 0.03, "delay_ms": 0.3}}
MISFIT = {"conditions": {"f8": F8}}, "must name a single-flash condition"


def planted(ran):
    gains = ran.truth_gains.set_index(["subject", "channel", "condition"])
    rows = ran.superposition_test.join(gains.add_suffix("_true"), on=gains.index.names)
    rows = rows.join(gains.xs("vep", level=2)["gain"].rename("vep_gain"), on=["subject", "channel"])
    sums = rows.query("subject in ['S01', 'S03']")
    assert set(sums["outcome"]) == {"a sum with another gain or delay"}
    assert sums["gain"].to_numpy() == pytest.approx(sums["gain_true"] / sums["vep_gain"], rel=0.1)
    assert sums["delay_ms"].to_numpy() == pytest.approx(sums["delay_ms_true"], abs=1)
    undelayed = ran.without_delay.query("subject in ['S01', 'S03']")
    assert undelayed["delay_ms"].tolist() == pytest.approx(sums["delay_ms_true"].tolist())
    assert undelayed["adj_r2"].min() > 0.95
    others = rows.drop(sums.index)
    assert others["p_sum"].max() < 0.001
    # At 14 Hz the higher harmonics are weak, so an oscillation can pass for a gain and a delay.
    assert list(others.query("condition == 'f8'")["outcome"]) == ["not a sum"] * 2


def silent(ran):
    rows = ran.superposition_test
    assert len(rows) == rows["p_sum"].count() == 40
    assert np.mean(rows["p_sum"] < 0.05) <= 0.15  # the 99.5% point of 40 tests at 5%
    assert set(rows["outcome"]) == {"too noisy to tell"}
