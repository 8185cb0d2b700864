import numpy as np
import pytest
from scipy import signal, stats

from evokelet.core import ties


@pytest.fixture(params=range(5))
def shaken(request):
    rng = np.random.default_rng(request.param)
    return lambda x: np.asarray(x, float) * (1 + 1e-12 * rng.normal(size=np.shape(x)))


def test_the_first_of_equal_values_wins(shaken):
    x = shaken([[np.nan, 1, 3, 3, -np.inf, 3], [2, 2.00001, 1, 1, 1, np.nan], [np.nan] * 6])
    assert ties.argmax(x).tolist() == ties.argmax(x.T, axis=0).tolist() == [2, 1, 0]
    assert ties.argmin(x).tolist() == [4, 2, 0]


def test_equal_values_reach_each_other_and_do_not_exceed(shaken):
    x = shaken([0.3, 0.3, 0.30001, 0.29999, np.nan, np.inf, -np.inf])
    assert np.flatnonzero(ties.exceeds(x, 0.3)).tolist() == [2, 5]
    assert np.flatnonzero(ties.at_least(x, 0.3)).tolist() == [0, 1, 2, 5]


def test_crests_are_the_left_edges_of_scipys_plateaus(shaken):
    x = np.random.default_rng(0).integers(1, 4, (20, 30))
    for row, marks in zip(x, ties.crests(shaken(x)), strict=True):
        expected = signal.find_peaks(row, plateau_size=1)[1]["left_edges"]
        assert np.array_equal(np.flatnonzero(marks), expected)


def test_ranks_are_those_of_the_exact_values(shaken):
    x = np.random.default_rng(0).integers(-3, 4, (20, 9))
    assert np.array_equal(ties.ranks(shaken(x)), stats.rankdata(x, axis=1))
