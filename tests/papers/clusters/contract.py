"""Half of the subjects have a pure tone for a response, and half a sum of VEPs."""

from running import F8, F14, VEP

FIXED = {"onset": [45, 45], "P50": [58, 58], "N75": [75, 75], "P100": [100, 100]}
FIXED |= {"N145": [145, 145], "P200": [200, 200]}
SIZES = {"P50": [2, 2], "N75": [9, 10], "P100": [12, 13], "N145": [12, 13], "P200": [7, 8]}
STUDY = {
    "simulate": {
        **{
            "subjects": 12,
            "delay_sd_ms": 0,
            "sfreq_hz": 125,
            "flashes": 20,
            "background": 0,
            "pink_uv": 0.01,
        },
        "template": {"latency_ms": FIXED, "amplitude_uv": SIZES},
        "groups": {"sums": {}, "tones": {"gain": 0, "own_uv": 20}},
    },
    "channels": ["Oz", "O1"],
    "conditions": {"f8": F8, "f14": F14},
    "band_hz": [6, 40],
    "resample_hz": 1000,
    "clustering": {"resamples": 39},
    "analyses": {"chains": {"min_points": 20}},
}
SILENT = {"simulate": {"groups": {"tones": {"gain": 1, "own_uv": 0}}}}
NOT_NULL = "between rates|: type |clusters by"
# The features are counts of chains, and a ramp moves a few of them (6 of 96, by 1 or 2). `power` is
# the share of 100 simulations, built on those counts, whose p is 0.05 or less. Their random numbers
# stay the same, but one that was at the limit may cross it, and each is worth 0.01. So the power
# is held to two standard errors of a difference of two such shares, at a power of 0.05.
TOLERANCES = {"clusters": {"cluster": 0}, "cluster_quality": {"power": 0.06, "p_one_group": 0.025}}
STEPWISE = {"power"}
FULLER = {
    "simulate": {"subjects": 6},
    "conditions": {"vep": VEP},
    "resample_hz": 250,
    "analyses": {"synthesis": {}},
}
MISFIT = {"clustering": {"channels": ["Cz"]}}, "has Cz, which is not in `channels`"


def planted(ran):
    members = ran.clusters.query("clustering == 'chains'")
    assert members["cluster"].tolist() == [1, 2] * 6
    (row,) = ran.cluster_quality.query("clustering == 'chains'").itertuples()
    assert (row.size_1, row.size_2, row.outcome) == (6, 6, "two kinds")
    assert row.stability > 0.9


def silent(ran):
    assert "two kinds" not in set(ran.cluster_quality["outcome"])
