"""Halves of steady-state trains through the workflow, and norms from one study to the next."""

from pathlib import Path

import numpy as np
import pytest
from running import Ran

from evokelet.analyses.retest.parts import parts_of

STUDY = {
    "simulate": {"subjects": 10, "sfreq_hz": 100, "trains": 3, "background": 0, "pink_uv": 2},
    "channels": ["Oz"],
    "conditions": {"f8": {"marker": "flash", "rate_hz": 8, "train_s": 12}},
    "analyses": {"measures": {"harmonics": 1}, "tagging": {}, "retest": {}, "norms": {}},
}
STUDY["analyses"]["custom"] = {"size": f"{Path(__file__).with_name('lab_size.py')}:size"}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    return Ran(tmp_path_factory.mktemp("study"), STUDY)


def test_halves_share_no_sample(ran):
    halves = [part.evokeds["f8"] for part in parts_of(ran.trials_of("S01"), "halves")]
    one, other = (np.unique(half.used[:, None] + np.arange(half.length)) for half in halves)
    assert not np.intersect1d(one, other).size
    assert one.size == pytest.approx(other.size, rel=0.1)
    assert not list(parts_of(ran.trials_of("S01"), "replicate"))  # there is one file


def test_every_measure_of_every_analysis_is_served(ran):
    key = ["table", "measure", "channel", "condition", "within"]
    assert ran.retest[key].equals(ran.summary[key])
    assert ran.norms[key].equals(ran.summary[key])
    assert set(ran.retest["n"]) == {10}
    iccs = ran.retest.groupby("measure")["icc"].max()
    assert iccs[["amplitude_uv", "sum_uv", "rms_uv"]].min() > 0.9


def test_a_later_study_takes_the_saved_norms(ran, tmp_path):
    analyses = {"measures": {"harmonics": 1}, "norms": {"file": str(ran.make("norms.json"))}}
    later = Ran(
        tmp_path, STUDY | {"analyses": analyses}, {"simulate": {"subjects": 1, "response": 9}}
    )
    (row,) = later.against_norms.query("measure == 'amplitude_uv'").itertuples()
    theirs = ran.norms.query("measure == 'amplitude_uv'")["upper"].item()
    assert (row.position, row.upper) == ("above", theirs)
