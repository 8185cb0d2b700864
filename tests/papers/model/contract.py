import numpy as np
import pytest
from running import F8, VEP

STUDY = {
    "simulate": {"subjects": 12, "sfreq_hz": 200, "flashes": 130},
    "channels": ["Oz"],
    "conditions": {"vep": VEP},
    "averaging": {"epochs": 200, "reject_uv": None},
    "analyses": {"model": {}},
}
SILENT = {"simulate": {"response": 1e-6, "subjects": 8}}
TOLERANCES = {"templates": {"overshoot_uv": 0}, "convergence": {"error_uv": 3}}
MISFIT = {"conditions": {"f8": F8}}, "needs `simulate` and a VEP"


def planted(ran):
    power = (ran.convergence["error_uv"] ** 2).groupby(ran.convergence["epochs"]).mean()
    assert np.polyfit(np.log(power.index), np.log(power) / 2, 1)[0] == pytest.approx(-0.5, abs=0.08)
    # Half of the rhythms' mean sizes, 25, 125, 50 and 17.5 µV peak to peak, as an RMS.
    assert np.sqrt(power[1]) == pytest.approx(24.4, rel=0.2)
    assert ran.convergence.query("epochs == 200")["r"].min() > 0.7
    many = ran.recovery.set_index("epochs").loc[200]
    assert many["low_r"] < ran.convergence.query("epochs == 200")["r"].median() < many["high_r"]
    assert ran.templates["overshoot_uv"].max() < 1e-9


def silent(ran):
    assert abs(ran.convergence.query("epochs == 200")["r"].mean()) < 0.3
    assert ran.recovery["median_r"].abs().max() < 0.1
