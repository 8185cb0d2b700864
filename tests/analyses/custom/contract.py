"""A lab's function measures P100, which in one group comes 30 ms late."""

from pathlib import Path

from running import VEP

FIXED = {"N75": [75, 75], "P100": [100, 100], "N145": [145, 145]}
STUDY = {
    "simulate": {
        **{"subjects": 6, "sfreq_hz": 200, "flashes": 20, "background": 0, "pink_uv": 1},
        "template": {"latency_ms": FIXED},
        "groups": {"early": {}, "late": {"shift_ms": 30}},
    },
    "channels": ["Oz"],
    "conditions": {"vep": VEP},
    "design": {"between": ["group"]},
    "analyses": {"custom": {"p100": f"{Path(__file__).parent / 'lab_code.py'}:p100"}},
}
SILENT = {"simulate": {"response": 0}}
TOLERANCES = {"summary": {"mean": 0.2}}
MISFIT = {"analyses": {"custom": {"p100": "absent.py:p100"}}}, "absent.py, which is not there"


def planted(ran):
    (effect,) = ran.effects.query("table == 'custom_p100'").itertuples()
    assert (effect.measure, effect.channel, effect.contrast) == ("mean_uv", "Oz", "early − late")
    assert effect.difference > 3
    assert effect.p < 0.05


def silent(ran):
    assert ran.summary["mean"].abs().max() < 0.5
