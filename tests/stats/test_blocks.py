import numpy as np

from evokelet.stats.blocks import kruskal_by_blocks


def slow_series(rng):
    return np.repeat(rng.normal(size=(4, 20)), 20, axis=1)


def test_blocks_hold_the_error_rate_that_dependent_samples_break():
    rng = np.random.default_rng(0)
    p = [[row["p"] for row in kruskal_by_blocks(slow_series(rng), 40, rng)] for _ in range(100)]
    plain, by_blocks = np.mean(np.array(p) <= 0.05, axis=0)
    assert plain > 0.8
    assert by_blocks <= 0.1


def test_a_planted_difference_is_found():
    rng = np.random.default_rng(0)
    assert kruskal_by_blocks(slow_series(rng) + np.c_[[0, 0, 0, 2]], 40, rng)[1]["p"] < 0.01
