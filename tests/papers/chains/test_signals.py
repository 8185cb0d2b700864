"""The three signals whose chains are counted."""

import numpy as np
import pytest
from running import F8, VEP, Ran

from evokelet.papers.chains.compute import _signals

STUDY = {
    "simulate": {"subjects": 1, "sfreq_hz": 200, "flashes": 30, "delay_sd_ms": 0}
    | {"background": 0, "pink_uv": 1},
    "channels": ["O1", "Oz"],
    "conditions": {"vep": VEP, "f8": F8},
    "resample_hz": 200,
    "analyses": {"synthesis": {}, "chains": {}},
}


def test_the_residual_is_what_the_regression_leaves(tmp_path):
    ran = Ran(tmp_path, STUDY)
    native = ran.evokeds("S01").limited("f8", ran.study.limits)
    signals = _signals(ran.result("synthesis", "S01"), "f8", native, is_null=False)
    fitted, left = signals["constructed"], signals["residual"]
    assert fitted + left == pytest.approx(native)
    assert np.sum(fitted * left, axis=1) == pytest.approx(0, abs=1e-3)
    assert (left.var(axis=1) < 0.05 * native.var(axis=1)).all()
