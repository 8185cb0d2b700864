import numpy as np

from evokelet.stats.clustering import two_clusters


def test_planted_groups_are_found_and_the_larger_is_first():
    rng, planted = np.random.default_rng(0), np.repeat([2, 1], [12, 18])
    found = two_clusters(rng.normal(size=(30, 6)) + 5 * planted[:, None], 39, rng)
    assert np.array_equal(found.labels, planted)
    assert found.p_one_group < 0.05
    assert found.stability > 0.95


def test_one_group_is_seldom_taken_for_two_even_with_correlated_features():
    rng = np.random.default_rng(0)
    sets = rng.normal(size=(12, 30, 6)) + rng.normal(size=(12, 30, 1))
    p = np.array([two_clusters(features, 19, rng).p_one_group for features in sets])
    assert np.sum(p <= 0.05) <= 2  # the 98% point of a binomial with 12 tries


def test_too_few_or_identical_subjects_are_not_clustered():
    rng = np.random.default_rng(0)
    assert two_clusters(rng.normal(size=(5, 3)), 19, rng) is None
    assert two_clusters(np.ones((10, 3)), 19, rng) is None
