"""A 7 Hz burst, centred 550 ms after each stimulus, on EEG that is mostly alpha."""

import numpy as np
import pytest
from running import F8

RHYTHMS = {
    "alpha": {"band_hz": [11, 15], "size_uv": [60, 100]},
    "slow": {"band_hz": [1, 7], "size_uv": [10, 15]},
    "fast": {"band_hz": [1, 70], "size_uv": [20, 30]},
}
STUDY = {
    "simulate": {"subjects": 2, "sfreq_hz": 200, "flashes": 15, "response": 0}
    | {"rhythms": RHYTHMS, "burst": {"start_ms": 300, "duration_ms": 500}},
    "channels": ["Oz"],
    "conditions": {"task": {"marker": "target"}, "rest": {}},
    "analyses": {"entropy": {"bootstrap": 99}},
}
SILENT = {"simulate": {"burst": None, "subjects": 5, "shared": 0}, "channels": ["Oz", "Cz"]}
TOLERANCES = {"energy_spectra": {"share": 0.05}, "sham_control": {"rwe_change": 0.05}}
MISFIT = {"conditions": {"f8": F8}}, "needs a condition of single stimuli"


def planted(ran):
    times = ran.reaction_times.query("form == 'sliding'")
    assert times["t_rwe_ms"].to_numpy() == pytest.approx(550, abs=60)
    assert times["t_rwe_ms"].between(times["t_rwe_low_ms"], times["t_rwe_high_ms"]).all()
    assert ran.trial_times.query("form == 'sliding'")["t_rwe_ms"].median() == pytest.approx(
        550, abs=60
    )
    assert set(times["background"]) == {"rest"}
    assert ran.sham_control.query("form == 'sliding'")["p_rwe"].max() <= 0.02
    rest = ran.energy_spectra.query("condition == 'rest' and levels == 5")
    assert rest.groupby("band")["share"].mean().idxmax() == "alpha"
    assert rest.groupby("subject")["share"].sum().to_numpy() == pytest.approx(1, abs=1e-4)
    theta = ran.energy_course.groupby("time_ms")["theta"].mean()
    assert set(theta.nlargest(2).index) == {250, 750}
    shares = ran.energy_spectra.query("band == 'theta'").groupby("period")["share"].mean()
    assert shares["first 500 ms"] > shares["after"] > shares["before"]
    assert set(ran.family("energy: after against before")["first"]) == {"after"}
    assert ran.family("RWE: stimulus against sham")["p"].max() < 0.01


def silent(ran):
    assert np.mean(ran.sham_control[["p_we", "p_rwe"]] < 0.05) <= 0.125
