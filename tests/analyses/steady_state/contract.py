import numpy as np
import pytest
from analyses.peaks import contract as peaks

STUDY, SILENT = peaks.STUDY, peaks.SILENT
TOLERANCES = {
    "steady_state": {"amplitude_uv": 0.05, "phase_deg": 3, "frequency_hz": 0.03},
    "superposition": {"predicted_uv": 0.15, "gain": 0.1},
}
MISFIT = {"analyses": {"measures": {"harmonics": 0}}}, "harmonics"


def planted(ran):
    gains = ran.truth_gains.set_index(["subject", "channel", "condition"])
    sums = ran.superposition.join(gains, on=gains.index.names, rsuffix="_true")
    sums = sums.join(gains.xs("vep", level=2)["gain"].rename("vep_gain"), on=["subject", "channel"])
    sums = sums[sums["predicted_uv"] > 3]
    assert len(sums) > 20
    assert sums["gain"].to_numpy() == pytest.approx(sums["gain_true"] / sums["vep_gain"], rel=0.15)
    lag_deg = 0.36 * sums["frequency_hz"] * sums["delay_ms"]
    assert sums["phase_lag_deg"].to_numpy() == pytest.approx(lag_deg, abs=10)
    assert ran.steady_state.query("harmonic == 1")[["p_snr", "p_t2circ"]].max().max() < 0.001


def silent(ran):
    for p in ("p_snr", "p_t2circ"):
        assert 0.025 < np.mean(ran.steady_state[p] < 0.05) < 0.075
