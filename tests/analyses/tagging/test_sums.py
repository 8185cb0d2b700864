"""The choice of harmonics, and the p-values' level."""

import numpy as np
import pytest
from nulls import tagging
from signals import eeg
from statsmodels.stats.multitest import multipletests

from evokelet import read_recording
from evokelet.analyses.tagging.noise import across_channels, level_power, p_of_sum
from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.sums import Response, how_many, summed


def response(rng, subject, condition, sizes):
    around = rng.rayleigh(1, (1, len(sizes), 23))
    around[..., 11] += sizes
    power, counts = level_power(around**2, 1.2 * np.arange(1, len(sizes) + 1), 1 / 60)
    harmonics = list(range(1, len(sizes) + 1))
    return Response(subject, condition, ["Oz"], [0], harmonics, [], around, power, counts)


@pytest.mark.parametrize(
    ("z", "count"),
    [([5, 0, 0, 5, 0, 0, 0, 9], 4), ([5, 5, 1], 2), ([0, 1, 2, 9, 0, 0], 4), ([9], 1)],
)
def test_the_choice_ends_before_three_misses(z, count):
    assert how_many(np.array(z, float), 3.1) == count


def test_all_conditions_share_one_choice_and_a_persons_test_is_blind_to_their_own_data():
    rng = np.random.default_rng(0)
    sizes = {"a": [9, 9, 0, 0, 0, 0, 0, 0], "b": [0, 0, 9, 0, 0, 0, 0, 0]}
    responses = [response(rng, s, c, own) for s in "uvwx" for c, own in sizes.items()]
    responses.append(response(rng, "y", "a", [9, 9, 0, 0, 60, 0, 0, 0]))
    rows = summed(responses, [], Tagging())[1]
    assert {row["harmonics"] for row in rows} == {"1, 2, 3, 4, 5"}
    assert [row["tested_harmonics"] for row in rows[-2:]] == ["1, 2, 3, 4, 5", "1, 2, 3"]
    assert {row["harmonics"] for row in summed(responses, [2, 7], Tagging())[1]} == {"2, 7"}


def test_a_sums_p_is_uniform_whatever_the_noise_at_each_harmonic():
    rng, scales, counts = np.random.default_rng(0), np.array([5, 1, 0.3]), np.array([20, 4, 8])
    own = rng.rayleigh(scales, (3000, 3))
    powers = 2 * scales**2 * rng.gamma(counts, 1 / counts, own.shape)
    p = np.array([p_of_sum(a, power, counts) for a, power in zip(own, powers, strict=True)])
    assert [np.mean(p < level) for level in (0.01, 0.05, 0.5)] == pytest.approx(
        [0.01, 0.05, 0.5], rel=0.05, abs=0.012
    )


def test_the_correction_across_channels_is_holms():
    p = np.array([0.04, np.nan, 0.001, 0.03, 0.7])
    found = across_channels(p)
    assert np.delete(found, 1) == pytest.approx(multipletests(np.delete(p, 1), method="holm")[1])
    assert np.isnan(found[1])


def shares(people, rates_hz):
    found = [tagging.calls(people, 160, (hz, hz / 5), 59) for hz in rates_hz]
    return [np.concatenate([one[test] for one in found]).mean() for test in ("harmonic", "sum")]


def test_p_holds_its_level_in_simulated_eeg():
    for share in shares([eeg(20, 60, seed, sfreq=160) for seed in range(4)], (5, 5.5, 6, 6.5, 7)):
        assert 0.025 < share < 0.075


def test_p_holds_its_level_on_real_rest(public_data):
    files = sorted(public_data.glob("eegmmidb/*/*R0[12].edf"))
    people = [read_recording(file).data_uv[::13, : 60 * 160] for file in files]
    # Channels share their noise, so many rates give more cases than many channels.
    assert max(shares(people, np.arange(5, 7.5, 0.125).tolist())) <= 0.08


def test_a_sum_and_the_scores_of_the_choice_are_their_definitions():
    def corrected_and_z(around):
        kept = np.sort(np.r_[around[:10], around[13:]])[1:-1]
        return around[11] - kept.mean(), (around[11] - kept.mean()) / kept.std(ddof=1)

    rng = np.random.default_rng(0)
    responses = [response(rng, subject, "a", [4, 3, 2]) for subject in "uvw"]
    choices, rows = summed(responses, [1, 3], Tagging())
    grand = np.mean([r.around[0] for r in responses], axis=0)
    assert [row["z"] for row in choices] == pytest.approx([corrected_and_z(x)[1] for x in grand])
    assert [row["summed"] for row in choices] == ["yes", "no", "yes"]
    for row, r in zip(rows, responses, strict=True):
        first, _, third = r.around[0]
        assert row["sum_uv"] == pytest.approx(corrected_and_z(first)[0] + corrected_and_z(third)[0])
        assert row["z"] == pytest.approx(corrected_and_z(first + third)[1])
