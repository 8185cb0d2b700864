"""Channels that are asked for, and that the recordings lack."""

from dataclasses import replace

from evokelet.analyses.waveforms.steps import CompareWaves
from running import VEP, Ran

STUDY = {
    "simulate": {"subjects": 6, "sfreq_hz": 200, "flashes": 5},
    "channels": ["Oz"],
    "conditions": {"vep": VEP},
    "analyses": {"waveforms": {"permutations": 100}},
}


def test_a_channel_that_nobody_has_is_named(tmp_path):
    step = CompareWaves.of(Ran(tmp_path, STUDY).at)
    # With `channels: all`, no check before the run can know what the cap holds.
    asked = replace(step, settings=replace(step.settings, channels=("Oz", "PO9")))
    (plain,), (row,) = (one.run().tables["wave_effects"] for one in (step, asked))
    assert plain["note"] == ""
    assert row == plain | {"note": "left out since no subject has them: PO9"}
