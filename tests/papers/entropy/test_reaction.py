import numpy as np

from evokelet.papers.entropy import reaction
from evokelet.signal import entropy


def test_segments_are_the_500_ms_windows_on_either_side_of_the_stimulus():
    assert reaction.Window(1, 1, 1).times_ms("segments").tolist() == [-750, -250, 250, 750]
    x = np.random.default_rng(0).normal(size=400)
    assert np.allclose(
        reaction.spectra_at_each_sample(x, "segments")[40::80],
        entropy.shares(entropy.level_energies(entropy.windows(x))),
    )


def test_the_reaction_is_the_highest_point_of_the_search_alone():
    times = np.array([-250.0, 250, 750, 1250])
    curves = np.array([[9, 1, 2, 9], [0, 3, np.nan, 0], [1, np.nan, np.nan, 1]])
    np.testing.assert_equal(reaction.reaction_ms(curves, times, 1), [750, 250, np.nan])


def test_the_sham_p_is_the_share_of_shams_that_rise_as_far():
    times, shams = np.array([-250.0, 250]), np.column_stack([np.zeros(99), np.arange(99)])
    trials, rng = np.tile([1, 95.5], (20, 1)), np.random.default_rng(0)
    assert reaction.sham_test("we", trials, shams, times, 1, rng)["p_we"] == 0.05


def test_a_rise_that_the_trials_show_at_any_time_is_no_reaction():
    times, rng = np.array([-250.0, 250]), np.random.default_rng(0)
    trials = np.array([[0, 9.0], [0, 9], [9, 0]])
    p = reaction.sham_test("we", trials, np.zeros((999, 2)), times, 1, rng)["p_we"]
    assert abs(p - 0.5) < 0.05  # two or three of three coins


def test_shams_fill_each_span_of_rest_and_their_windows_stay_inside_it():
    offsets = reaction.Window(1, 2, 1).offsets("sliding")
    spots = reaction.sham_spots([(100, 700), (700, 1100), (2000, 2500)], offsets)
    assert spots.tolist() == [*range(100 + 160, 700 - 320), *range(2000 + 160, 2500 - 320)]
