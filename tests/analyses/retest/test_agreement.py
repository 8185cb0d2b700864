"""The ICC and the errors, against published figures and pingouin."""

import numpy as np
import pandas as pd
import pytest
from nulls.references import design_for, measured

from evokelet.analyses.retest.agreement import agreement
from evokelet.analyses.retest.compute import compute
from evokelet.analyses.retest.settings import Retest
from evokelet.stats.design import Design
from evokelet.stats.values import merged

TARGETS = [[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]]


def over_visits(people, members=None):
    rows = [
        {"subject": str(k), "condition": f"vep/OD/{visit}", "latency_ms": value}
        for k, own in enumerate(people)
        for visit, value in reversed(list(enumerate(own, 1)))
    ]
    cells = list(dict.fromkeys(row["condition"] for row in rows))
    design, names = design_for(cells), map(str, range(members or len(people)))
    made = compute(
        measured(rows, design), Retest(over="visit"), design, dict.fromkeys(names, cells)
    )
    (row,) = made.rows("retest")
    return row | {"warnings": made.checks}


def test_shrout_and_fleisss_six_targets():
    row = over_visits(TARGETS)
    assert (row["condition"], row["n"], row["occasions"]) == ("vep/OD", 6, 4)
    assert row["by_level"] == {"eye": "OD"}
    assert row["icc"] == pytest.approx(0.2898, abs=5e-5)
    assert (row["icc_low"], row["icc_high"]) == pytest.approx((0.019, 0.761), abs=5e-4)
    assert row["sem"] ** 2 == pytest.approx(6.26, abs=0.005)  # their mean square within targets
    assert row["smallest_change"] == pytest.approx(1.96 * np.sqrt(2) * row["sem"])
    assert row["bias"] == pytest.approx(-31 / 6)


def test_halves_are_stepped_up_to_the_icc_of_their_mean():
    import pingouin

    rng = np.random.default_rng(0)
    values = rng.normal(size=(400, 1)) + rng.normal(size=(400, 2)) + np.array([0, 0.1])
    long = pd.DataFrame(values).reset_index().melt("index")
    theirs = pingouin.intraclass_corr(long, "index", "variable", "value")
    for row, are_halves in ((1, False), (4, True)):
        found = agreement(values, are_halves)
        assert found["icc"] == pytest.approx(theirs["ICC"][row])
        assert [found["icc_low"], found["icc_high"]] == pytest.approx(
            theirs.iloc[row, -1], abs=0.005
        )
    assert found["sem"] == pytest.approx(np.sqrt(0.5), rel=0.1)


def test_people_count_once_however_often_they_came():
    people = [own[:2] for own in TARGETS]
    row = over_visits([[*people[0], 30], *people[1:], [4], [np.nan, 3], [0, 90]], members=8)
    assert (row["n"], row["icc"]) == (6, pytest.approx(agreement(np.array(people))["icc"]))


def test_too_few_people_and_no_spread_are_said():
    few = over_visits([[1, 2], [3, 5], [4]])
    assert "too small" in few["note"]
    assert few["warnings"]
    assert over_visits([[1, 1]] * 4)["note"] == "every value is the same"
    assert over_visits([[k, k] for k in range(4)])["icc"] == 1


def test_cells_are_merged_whether_files_or_conditions_give_the_factor():
    eyes = {"right/pre": "OD", "left/pre": "OS", "right/post": "OD", "left/post": "OS"}
    within = {"eye": eyes, "visit": {cell: cell.split("/")[1] for cell in eyes}}
    design = Design({}, (), within=within, bases={cell: cell.split("/")[0] for cell in eyes})
    assert list(map(merged(design, ["visit"]).get, eyes)) == ["right", "left"] * 2
    assert merged(design, ["eye"])["left/post"] == "right + left/post"
