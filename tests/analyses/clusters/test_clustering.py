import numpy as np
import pytest
from sklearn.cluster import KMeans

from evokelet.analyses.clusters.clustering import two_clusters
from evokelet.analyses.clusters.kmeans import two_means


def test_planted_groups_are_found_and_the_larger_is_first():
    rng, planted = np.random.default_rng(0), np.repeat([2, 1], [12, 18])
    found = two_clusters(rng.normal(size=(30, 6)) + 5 * planted[:, None], 39, rng)
    assert np.array_equal(found.labels, planted)
    assert found.outcome == "two kinds"
    assert found.stability > 0.95


def test_with_no_least_size_the_split_is_as_tight_as_scikit_learns():
    rng = np.random.default_rng(0)
    sets = rng.normal(size=(5, 20, 3))
    sets -= sets.mean(axis=1, keepdims=True)
    left = [KMeans(2, n_init=100, random_state=0).fit(x).inertia_ / np.sum(x**2) for x in sets]
    assert 1 - two_means(sets, 1, 100, rng)[1] == pytest.approx(left)


def test_an_outlier_is_no_kind():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(30, 6))
    features[7] += 12
    found = two_clusters(features, 39, rng)
    assert np.sum(found.labels == 2) >= 5
    assert found.outcome == "inconclusive"


@pytest.mark.parametrize(("n", "outcome"), [(10, "inconclusive"), (150, "one group")])
def test_a_null_result_counts_only_with_power(n, outcome):
    rng = np.random.default_rng(0)
    assert two_clusters(rng.normal(size=(n, 2)), 39, rng).outcome == outcome


def test_too_few_or_identical_subjects_are_not_clustered():
    rng = np.random.default_rng(0)
    assert two_clusters(rng.normal(size=(5, 3)), 19, rng) is None
    assert two_clusters(np.ones((10, 3)), 19, rng) is None
