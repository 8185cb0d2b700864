import numpy as np
import pytest
from sklearn.cluster import KMeans

from evokelet.papers.clusters.clustering import two_clusters
from evokelet.papers.clusters.kmeans import assign, two_means


def test_planted_groups_are_found_and_the_larger_is_first():
    rng, planted = np.random.default_rng(0), np.repeat([2, 1], [12, 18])
    found = two_clusters(rng.normal(size=(30, 6)) + 5 * planted[:, None], 39, rng)
    assert np.array_equal(found.labels, planted)
    assert found.outcome == "two kinds"
    assert found.stability > 0.95


@pytest.mark.parametrize("planted", ["12121212", "12222111", "21112112", "12112121"])
def test_the_labels_do_not_hang_on_the_random_starts(planted):
    """Cluster 1 is the larger, or on a tie that of the first subject."""
    labels = np.array([*planted], int)
    for rng in map(np.random.default_rng, range(5)):
        features = rng.normal(size=(8, 2)) + 20 * labels[:, None]
        assert two_clusters(features, 1, rng, is_quick=True).labels.tolist() == labels.tolist()


@pytest.mark.parametrize(("midway", "second"), [(0.5, 6), (3.5, 5), (7.5, 3)])
def test_a_cluster_that_is_too_small_takes_the_next_nearest(midway, second):
    line = np.array([4.0, 0, 8, 2, 6, 1, 7, 3, 5])
    ends = (np.full((1, 1, 1), midway + side) for side in (-1, 1))
    assert np.array_equal(assign(line[None, :, None], *ends, 3)[0, 0], line >= 9 - second)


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
