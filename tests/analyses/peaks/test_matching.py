"""Groups that differ in noise, or in who has a response."""

import numpy as np
import pandas as pd
import pytest
from nulls.patients import Group, effects, people

from evokelet.analyses.peaks.matching import factors_to_match


@pytest.fixture(scope="module")
def controls():
    return people(Group(gain=0.5), "c", 0, 150)


def test_matching_gives_every_set_the_noisiest_sets_distribution():
    noise, sets = np.array([1, 2, 8, 6, 3, 4.0]), np.array([0, 0, 0, 1, 1, 1])
    assert noise * factors_to_match(noise, sets) == pytest.approx([3, 4, 8, 8, 3, 4])


def test_fewer_trials_alone_make_no_difference(controls):
    patients = people(Group(gain=0.5, trials=30), "p", 0, 150)  # the same people
    found = effects(controls, patients)
    for measure, least, most in (("peak_to_peak_uv", 1, 0.6), ("present", 0.25, 0.12)):
        assert abs(patients[0][measure].mean() - controls[0][measure].mean()) > least
        assert abs(found.loc[measure, "difference"]) < most
        assert "compared at matched noise, which differed 1." in found.loc[measure, "note"]


def test_a_lost_response_counts_as_one_and_gives_no_latency(controls):
    patients = people(Group(silent=1), "p", 0, 150)
    found = effects(controls, patients)
    assert patients[0]["peak_to_peak_uv"].mean() > 3
    assert found.loc["peak_to_peak_uv", "difference"] == pytest.approx(7.5, abs=1.5)  # 3 SE
    assert found.loc["amplitude_uv", "difference"] == pytest.approx(5, abs=1)  # 3 SE
    absent = [(~group[0]["present"]).sum() for group in (controls, patients)]
    for measure in ("latency_ms", "area_latency_ms"):
        assert found.loc[measure, "n"] <= 300 - sum(absent)
        said = "no P100 in {} of 150 (control) and {} of 150 (patient)".format(*absent)
        assert said in found.loc[measure, "note"]


def test_a_delay_is_named_beside_the_mean_amplitude(controls):
    found = effects(controls, people(Group(delay_ms=25), "p", 0))
    assert "the latencies differ by 2" in found.loc["mean_uv", "note"]


@pytest.mark.parametrize(
    ("sds", "words"), [((1, 1), ""), ((1, 2), "differs 2.0-fold"), ((None, None), "the noise,")]
)
def test_averages_with_no_trials_say_when_their_noise_cannot_be_matched(sds, words):
    groups = [people(Group(noise=0.1), name, 0, 6) for name in "cp"]
    for group, sd in zip(groups, sds, strict=True):
        keys = group[0][["subject", "channel", "condition", "component"]]
        group[1] = keys.assign(baseline_sd_uv=pd.Series(sd, keys.index, float))
    note = effects(*groups).loc["amplitude_uv", "note"]
    assert words in note and ("cannot be matched" in note) == bool(words)
