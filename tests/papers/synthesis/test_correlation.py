import numpy as np
import pytest

from evokelet.papers.synthesis.correlation import best_match, sliding_r


def test_each_window_has_pearsons_r():
    vep, ssvep = np.split(np.random.default_rng(0).normal(5, 1, 130), [40])
    expected = [np.corrcoef(vep, ssvep[k : k + 40])[0, 1] for k in range(51)]
    assert sliding_r(vep, ssvep) == pytest.approx(expected)


def test_a_planted_copy_is_found_at_its_lag():
    ssvep = np.random.default_rng(0).normal(size=200)
    assert best_match(3 * ssvep[30:130], ssvep, 100, 8) == pytest.approx(
        {"max_r": 1, "lag_s": 0.3, "lag_in_period_s": 0.05}
    )
    assert best_match(np.zeros(100), ssvep, 100, 8)["max_r"] is None


@pytest.mark.parametrize(("lag", "in_period_s"), [(290, 0), (70, 0), (294, 0.004)])
def test_a_lag_of_whole_periods_is_none_whichever_way_it_rounds(lag, in_period_s):
    x = np.random.default_rng(0).normal(size=500)
    assert best_match(x[lag : lag + 100], x, 1000, 100) == pytest.approx(
        {"max_r": 1, "lag_s": lag / 1000, "lag_in_period_s": in_period_s}
    )
