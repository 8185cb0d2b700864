"""One group's response is 30 ms late. The study has no design."""

from running import F8, VEP

FIXED = {"onset": [45, 45], "P50": [58, 58], "N75": [75, 75], "P100": [100, 104]}
FIXED |= {"N145": [145, 149], "P200": [200, 204]}
STUDY = {
    "simulate": {
        **{"subjects": 12, "sfreq_hz": 200, "flashes": 20, "background": 0, "pink_uv": 2},
        "template": {"latency_ms": FIXED},
        "groups": {"early": {}, "late": {"shift_ms": 30}},
    },
    "channels": ["O1", "Oz"],
    "conditions": {"vep": VEP},
    "averaging": {"before_s": 0.1},
    "analyses": {"waveforms": {"permutations": 200}},
}
SILENT = {"simulate": {"groups": {"late": {"shift_ms": 0}}}}
TOLERANCES = {"wave_clusters: cluster == 1": {"start_ms": 5, "end_ms": 5, "p": 0.02}}
FULLER = {"simulate": {"subjects": 3}}
MISFIT = {"conditions": {"f8": F8}}, "needs responses to single stimuli"


def planted(ran):
    (row,) = ran.wave_effects.itertuples()
    assert (row.effect, row.n, row.df1, row.df2) == ("group", 12, 1, 10)
    found = ran.wave_clusters.query("p < 0.05")
    assert len(found) >= 2
    assert set(found["channels"]) == {"O1, Oz"}
    # The responses begin at 45 ms, and the late one is over by 294 ms.
    assert found["start_ms"].min() >= 45
    assert found["end_ms"].max() <= 300


def silent(ran):
    assert ran.wave_effects["p"].item() > 0.05
