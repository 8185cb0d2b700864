import numpy as np
import pytest
from running import VEP

from evokelet.stats.select import only

STUDY = {
    "simulate": {"subjects": 2, "sfreq_hz": 500, "flashes": 30, "background": 0, "pink_uv": 0.3}
    | {"own_uv": 60},
    "channels": ["O1", "Oz", "O2"],
    "conditions": {"vep": VEP | {"epoch_s": 0.5}, "f10": {"marker": "flash", "rate_hz": 10}},
    "analyses": {"elements": {"band_hz": [4, 40], "sfreq_hz": 250, "split_channels": ["Oz"]}},
}
SILENT = {
    "simulate": {"subjects": 20, "response": 0, "own_uv": 0, "pink_uv": 10, "sfreq_hz": 125},
    "analyses": {"elements": {"split_channels": []}},
}
NOT_NULL = "kruskal-wallis"  # the paper's test, which takes neighbouring samples as independent
TOLERANCES = {"decompositions": {"error": 0.02}, "maxima": {"mean_maxima": 0.25}}
MISFIT = {"analyses": {"elements": {"split_channels": ["Cz"]}}}, "not in `channels`"


def planted(ran):
    assert ran.decompositions["error"].max() < 0.1
    for subject, waves in ran.truth.query("component in ('N75', 'N145')").groupby("subject"):
        found = only(ran.components, subject=subject, wavelet="morlet")
        for wave in waves.itertuples():
            nearest = found.iloc[np.abs(found["latency_ms"] - wave.latency_ms).argmin()]
            assert nearest["latency_ms"] == pytest.approx(wave.latency_ms, abs=8)
            assert nearest["amplitude_uv"] < 0
    assert (ran.components["elements"] >= ran.components["substantial"]).all()
    assert set(ran.wavelet_agreement["latency_ms"]) == set(ran.components["latency_ms"])
    assert ran.wavelet_agreement["r"].median() > 0.5
    assert sorted(set(ran.bump_control["latency_ms"])) == pytest.approx([75, 100, 145], abs=2)

    tone = ran.elements.query("condition == 'f10' and wavelet == 'morlet'")
    strong = tone[tone["energy_share"] > 0.005]
    assert strong.groupby("subject")["energy_share"].sum().min() > 0.8
    assert strong["low_hz"].median() < 10.5 and strong["high_hz"].median() > 9.5
    assert (ran.maxima_histogram.groupby(["subject", "channel"])["samples"].sum() == 500).all()
    histogram = ran.maxima_histogram.assign(total=lambda t: t["maxima"] * t["samples"] / 500)
    means = histogram.groupby(["subject", "channel"], sort=False)["total"].sum()
    assert ran.maxima["mean_maxima"].to_numpy() == pytest.approx(means, abs=1e-4)
    assert ran.chain_classes.query("`class` == 'fundamental'")["present_share"].min() > 0.6


def silent(ran):
    tests = ran.family("maxima: across channels in each subject (by independent stretches)")
    assert len(tests) == 20
    assert (tests["p"] < 0.05).sum() <= 3
