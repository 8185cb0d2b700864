"""An oddball stream at two strengths, two tags with and without their sum, and four rates."""

import numpy as np
import pytest

ODDBALL_UV = {"strong": [2, 1.5, 1, 0.8, 0, 0.6], "weak": [1, 0.75, 0.5, 0.4, 0, 0.3]}
RATES = {"r9": 9, "r10": 10.5, "r12": 12, "r13": 13.5}
STREAM = {"marker": "go", "tags_hz": [6, 1.2]}
PAIR = {"marker": "go", "tags_hz": [7.6, 8.8]}
STUDY = {
    "simulate": {
        **{"subjects": 6, "sfreq_hz": 128, "flashes": 80, "background": 0, "pink_uv": 0.3},
        **{"channel_gain": [1, 1], "steady_gain": [1, 1], "delay_sd_ms": 0},
        "tags": [
            {"hz": 6, "amplitudes_uv": [3, 1]},
            *({"hz": 1.2, "amplitudes_uv": uv, "conditions": [k]} for k, uv in ODDBALL_UV.items()),
            {"hz": 16.4, "amplitudes_uv": [1], "conditions": ["mixed"]},
            {"hz": 7.6, "amplitudes_uv": [3]},
            {"hz": 8.8, "amplitudes_uv": [2]},
            *({"hz": hz, "amplitudes_uv": [2], "latency_ms": 130} for hz in RATES.values()),
        ],
    },
    "channels": ["Oz"],
    "conditions": {"strong": STREAM, "weak": STREAM, "mixed": PAIR, "linear": PAIR}
    | {
        name: {"marker": "go", "rate_hz": hz, "phase_deg": 70 * k}
        for k, (name, hz) in enumerate(RATES.items())
    },
    "differences": {"gain": ["strong", "weak"]},
    "analyses": {"tagging": {"max_hz": 25}},
}
SILENT = {"simulate": {"response": 0, "pink_uv": 10, "alpha_uv": 8, "shared": 0}}
SILENT["channels"] = ["E1", "E2", "E3", "E4"]
TOLERANCES = {
    "tagging: amplitude_uv > 0.2": {"amplitude_uv": 0.03, "corrected_uv": 0.03, "phase_deg": 2},
    "tag_sums": {"sum_uv": 0.05},
    "apparent_latency: harmonic == 1": {"latency_ms": 1},
}
MISFIT = {"conditions": {"vep": {"marker": "go"}}, "differences": {}}, "`tags_hz` or `rate_hz`"


def planted(ran):
    assert not ran.warned
    means = ran.tagging.groupby(["condition", "term"])[["amplitude_uv", "phase_deg"]].mean()
    sizes = means["amplitude_uv"]
    terms = ["1.2", "2*1.2", "3*1.2", "4*1.2", "6*1.2"]
    for name, uv in (ODDBALL_UV | {"gain": ODDBALL_UV["weak"]}).items():
        assert list(sizes[name][terms]) == pytest.approx(list(filter(None, uv)), rel=0.05)
    assert "5*1.2" not in sizes["strong"]
    assert list(sizes["strong"][["6", "2*6"]]) == pytest.approx([3, 1], rel=0.02)
    assert means["phase_deg"]["strong", "1.2"] == pytest.approx(-360 * 1.2 * 0.1, abs=2)
    assert sizes["mixed", "7.6+8.8"] == pytest.approx(1, rel=0.05)
    linear = ran.tagging.query("condition == 'linear' and harmonic.isna()")
    assert len(linear) >= 30 and np.mean(linear["p"] < 0.05) < 0.15
    assert abs(linear["corrected_uv"].mean()) < 0.01

    sums = ran.tag_sums.query("tag_hz == 1.2")
    assert set(sums["harmonics"]) == {"1, 2, 3, 4, 6"} and sums["p_adjusted"].max() < 1e-6
    strong = sums.query("condition == 'strong'")["sum_uv"]
    assert strong.mean() == pytest.approx(sum(ODDBALL_UV["strong"]), rel=0.05)
    fits = ran.apparent_latency.query("harmonic == 1")
    assert list(fits["latency_ms"]) == pytest.approx([130] * 6, abs=2)

    tests = ran.family("tagged complex amplitude: between conditions").set_index("within")["p"]
    assert tests[["term=1.2", "term=7.6+8.8"]].max() < 1e-6 < 0.01 < tests["term=6"]


def silent(ran):
    assert 0.035 < np.mean(ran.tagging["p"] < 0.05) < 0.065
    assert np.mean(ran.tag_sums["p"] < 0.05) < 0.08
    assert ran.apparent_latency["latency_ms"].count() <= 1
    assert np.mean(ran.family("tagged complex amplitude: against zero")["p"] < 0.05) < 0.1
