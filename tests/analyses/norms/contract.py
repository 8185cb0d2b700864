"""One group's response is 25 ms late. The other is the reference."""

import numpy as np
import pytest
from running import VEP
from scipy import stats

STUDY = {
    "simulate": {
        **{"subjects": 12, "sfreq_hz": 200, "flashes": 24, "background": 0, "pink_uv": 1},
        "template": {"latency_ms": {"P100": [98, 106]}, "amplitude_uv": {"P100": [8, 20]}},
        "groups": {"control": {}, "late": {"shift_ms": 25}},
    },
    "channels": ["Oz"],
    "conditions": {"vep": VEP},
    "analyses": {
        "measures": {"windows_ms": {"P100": [85, 145]}, "bootstrap": 20},
        "norms": {"reference": {"group": "control"}},
        "retest": {"over": "halves"},
    },
}
SILENT = {"simulate": {"groups": {"late": {"shift_ms": 0}}}}
TOLERANCES = {"norms: measure == 'latency_ms'": {"lower": 1, "upper": 1}}
EMPTY = ["norms.at", "against_norms.note"]  # test_people.py has covariates
MISFIT = {"analyses": {"measures": {}, "norms": {"reference": {"group": "well"}}}}, "selects nobody"


def planted(ran):
    held = ran.against_norms.query("measure == 'latency_ms'").set_index("subject")
    is_late = held.index.map(ran.plan.groups) == "late"
    assert list(held["position"][is_late]) == ["above"] * 6
    own = ran.peaks["latency_ms"][~is_late]
    half = stats.t.ppf(0.975, 5) * own.std() * np.sqrt(1 + 1 / 6)
    (row,) = ran.norms.query("measure == 'latency_ms'").itertuples()
    assert row.n == 6
    assert (row.lower, row.upper) == pytest.approx((own.mean() - half, own.mean() + half), abs=0.01)
    assert np.mean((held["value"] - held["expected"])[is_late]) == pytest.approx(25, abs=3)
    assert "norms" in ran.warned


def silent(ran):
    assert ran.against_norms.query("measure == 'latency_ms'")["outside"].sum() <= 2
