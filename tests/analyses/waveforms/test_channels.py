"""Channels that are asked for, and that the recordings lack."""

from dataclasses import replace

from running import VEP, Ran

from evokelet.analyses.waveforms.compute import compute
from evokelet.study.factors import design_of

STUDY = {
    "simulate": {"subjects": 6, "sfreq_hz": 200, "flashes": 5},
    "channels": ["Oz"],
    "conditions": {"vep": VEP},
    "analyses": {"waveforms": {"permutations": 100}},
}


def test_a_channel_that_nobody_has_is_named(tmp_path):
    ran = Ran(tmp_path, STUDY)
    evokeds = [ran.evokeds(stem) for stem in ran.plan.subjects]
    given = ran.study.analyses["waveforms"]
    # With `channels: all`, no check before the run can know what the cap holds.
    asked = replace(given, channels=("Oz", "PO9"))
    (plain,), (row,) = (
        compute(evokeds, one, design_of(ran.plan), ["vep"]).rows("wave_effects")
        for one in (given, asked)
    )
    assert plain["note"] == ""
    assert row == plain | {"note": "left out since no subject has them: PO9"}
