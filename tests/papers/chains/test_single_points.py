"""The figures show single points apart from the steady chains."""

import pandas as pd

from evokelet.papers.chains.figures import SINGLE, points_apart


def counts(fragments):
    rows = {"type": [1, 2, 3], "count": [7, 8, 9], "fragments": [0, 0, fragments]}
    return points_apart(pd.DataFrame(rows)).set_index("type")["count"].to_dict()


def test_single_points_leave_the_steady_chains():
    assert counts(5) == {1: 7, 2: 8, 3: 4, SINGLE: 5}
    assert counts(0) == {1: 7, 2: 8, 3: 9}
