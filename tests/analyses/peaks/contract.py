from pathlib import Path

import numpy as np
import pytest
from running import F8, F14, VEP

STUDY = {
    "simulate": {
        **{"subjects": 8, "sfreq_hz": 500, "flashes": 60, "delay_sd_ms": 5},
        **{"background": 0, "pink_uv": 1, "alpha_uv": 1},
        "groups": {"early": {}, "late": {"shift_ms": 60}},
        "template": {"amplitude_uv": {"P100": [8, 20]}, "latency_ms": {"P100": [98, 120]}},
    },
    "channels": ["O1", "O2"],
    "conditions": {"vep": VEP, "f8": F8, "f14": F14},
    "analyses": {
        "measures": {"windows_ms": {"P100": [98, 182]}, "band_hz": [0.2, 100], "harmonics": 2}
    },
}
STUDY["simulate"]["template"]["amplitude_uv"]["P200"] = [2, 3]
SILENT = {
    "simulate": {"response": 0, "pink_uv": 10, "alpha_uv": 8, "shared": 0, "sfreq_hz": 200},
    "channels": [f"E{k}" for k in range(20)],
}
TOLERANCES = {
    "peaks": {"latency_ms": 0.5, "amplitude_uv": 0.15, "amplitude_se_uv": 0.03},
}
FULLER = {
    "simulate": {"subjects": 2, "sfreq_hz": 250, "flashes": 20},
    "design": {"within": ["eye"]},
    "conditions": {eye: VEP | {"factors": {"eye": eye}} for eye in ("OD", "OS")},
    "analyses": {
        "measures": {
            "windows_ms": {"N75": [60, 95]},
            "trials": True,
            "corrections": str(Path(__file__).with_name("corrections.tsv")),
        }
    },
}
MISFIT = {"analyses": {"measures": {"windows_ms": {"X1": [50, 90]}}}}, "must start with P or N"


def planted(ran):
    gains = ran.truth_gains.set_index(["subject", "channel", "condition"])
    peaks = ran.peaks.merge(ran.truth, on=["subject", "component"], suffixes=("", "_true"))
    peaks = peaks.join(gains, on=gains.index.names)
    assert peaks["latency_ms"].to_numpy() == pytest.approx(peaks["latency_ms_true"], abs=2.5)
    peaks["true_uv"] = peaks["amplitude_uv_true"] * peaks["gain"]
    assert peaks["amplitude_uv"].to_numpy() == pytest.approx(peaks["true_uv"], rel=0.05, abs=0.4)
    assert peaks["p_peak"].max() < 0.002
    # The noise has 1.6 µV RMS in this band, and there are 96 epochs.
    assert peaks["amplitude_se_uv"].mean() == pytest.approx(1.6 / np.sqrt(96), rel=0.25)

    sides = peaks.pivot(index="subject", columns="channel", values="true_uv")
    found = ran.asymmetry["amplitude_difference_uv"].to_numpy()
    assert found == pytest.approx(sides["O1"] - sides["O2"], abs=0.6)
    assert np.abs(found).max() > 2

    groups = ran.family("peak latency_ms: between groups")
    assert set(zip(groups["first"], groups["second"], groups["effect"], strict=True)) == {
        ("early", "late", -1)
    }
    assert groups["p"].to_numpy() == pytest.approx(2 / 70)
    (sides_test,) = ran.family("peak amplitude_uv: left against right").itertuples()
    assert (sides_test.first, sides_test.second) == ("O1", "O2")
    assert sides_test.median_difference == pytest.approx(np.median(found), abs=1e-3)
    summary = next(ran.summary.query("measure == 'latency_ms' and channel == 'O1'").itertuples())
    own = peaks.query("channel == 'O1'")["latency_ms"]
    assert (summary.mean, summary.sem, summary.n) == pytest.approx((own.mean(), own.sem(), 8), 1e-4)


def silent(ran):
    assert np.mean(ran.peaks["p_peak"] < 0.05) < 0.1
    times = ran.summary.query("table == 'peaks' and measure in ('latency_ms', 'area_latency_ms')")
    assert times["absent"].sum() > 9 * times["n"].sum()
    assert (ran.summary.query("table == 'peaks' and measure == 'amplitude_uv'")["n"] == 8).any()
