"""Groups that differ in noise, and groups in describe."""

import numpy as np
import pandas as pd
import pytest
from nulls import tag_groups
from scipy import stats

from evokelet.analyses.superposition.findings import describe as superposition_findings
from evokelet.analyses.tagging.findings import describe
from evokelet.report.groups import with_groups
from evokelet.stats.matched_noise import in_more_noise

GROUPS = {"group": {"a": "control", "b": "control", "c": "patient", "d": "patient"}}
PLACES = {"subject": list("abcd"), "channel": "Oz", "condition": "faces"}


def test_an_amplitude_in_more_noise_is_the_mean_of_a_rice_distribution():
    sizes, sd = np.array([0, 0.5, 2, 9]), np.sqrt((2**2 - 1) * 1.5**2 / 2)
    found = in_more_noise(sizes, np.full(4, 1.5), np.full(4, 2.0))
    assert found == pytest.approx(stats.rice.mean(sizes / sd, scale=sd))
    assert list(in_more_noise(sizes, np.full(4, 1.5), np.ones(4))) == list(sizes)


def test_noise_biases_neither_the_summed_power_nor_the_matched_sum():
    found = tag_groups.tagged(0, size=2, counts=(250, 250))
    for measure in ("sum_power_uv2", "sum_uv"):
        assert found[measure]["difference_low"] < 0 < found[measure]["difference_high"]
    assert found["sum_uv"]["p_plain"] < 1e-4
    assert "in the noisiest group's noise" in found["sum_uv"]["note"]


def test_the_summed_power_gives_a_planted_loss():
    row = tag_groups.tagged(1, size=2, gain=0.5, counts=(150, 150))["sum_power_uv2"]
    power = np.sum((2 * tag_groups.ODDBALL_UV) ** 2) * np.exp(tag_groups.SPREAD**2)
    assert 0 < row["difference_low"] < 0.75 * power < row["difference_high"]


def test_steady_state_amplitudes_are_matched_and_ratios_are_flagged():
    found = tag_groups.steady(0, size=0, counts=(60, 60))
    assert found["amplitude_uv"]["p_plain"] < 1e-3 < 0.05 < found["amplitude_uv"]["p"]
    assert "alone changes this measure" in found["snr"]["note"]
    assert not tag_groups.steady(0, noise=1, counts=(150, 150))["snr"]["note"]


def test_findings_keep_the_groups_apart():
    values = {"tag_hz": 1.2, "harmonics": "1, 2", "sum_uv": 1.0, "sum_power_uv2": [4, 6, 1, 1.0]}
    sums = pd.DataFrame(PLACES | values | {"p_adjusted": [0.01, 0.01, 0.01, 0.5]})
    (text,) = describe(with_groups({"tag_sums": sums}, GROUPS))
    assert "2 of 2 (control) and 1 of 2 (patient)" in text
    assert "5.00 ± 1.41 µV² (control) and 1.00 ± 0.00 µV² (patient)" in text
    rows = pd.DataFrame(PLACES | {"p_sum": 0.5, "outcome": ["a sum"] * 2 + ["not a sum"] * 2})
    one, other = superposition_findings(with_groups({"superposition_test": rows}, GROUPS))
    assert "(control)" in one and "with a sum in 2" in one
    assert "(patient)" in other and "not a sum in 2" in other
