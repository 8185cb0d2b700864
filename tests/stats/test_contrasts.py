import numpy as np
import pandas as pd
import pytest
from scipy import stats

from evokelet.stats.contrasts import Measure

VALUES = np.random.default_rng(0).normal(size=(10, 2, 2))


@pytest.fixture
def measure():
    """Shuffled rows, in which subject 0 lacks one cell."""
    index = pd.MultiIndex.from_product(
        [map(str, range(10)), ["O1", "O2"], ["a", "b"]], names=["subject", "channel", "condition"]
    )
    table = pd.DataFrame({"x": VALUES.ravel()}, index).reset_index()[1:]
    return Measure(table.sample(frac=1, random_state=0), "x", ("channel", "condition"))


def test_pairs_are_matched_by_subject(measure):
    rows = {row["channel"]: row for row in measure.paired("f", "condition", [("a", "b")])}
    assert (rows["O1"]["n"], rows["O2"]["n"]) == (9, 10)
    assert rows["O1"]["p"] == pytest.approx(stats.wilcoxon(*VALUES[1:, 0].T).pvalue)
    assert rows["O2"]["median_difference"] == pytest.approx(np.median(VALUES[:, 1] @ [1, -1]))


def test_groups_are_compared_in_each_cell(measure):
    members = {str(k): "first" if k < 4 else "second" for k in range(10)}
    (row,) = measure.only(channel="O2", condition="b").between("f", "group", members)
    assert row["p"] == pytest.approx(stats.mannwhitneyu(VALUES[:4, 1, 1], VALUES[4:, 1, 1]).pvalue)


@pytest.mark.parametrize(("shift", "effect"), [(100, 1), (-100, -1)])
def test_the_effect_is_positive_if_the_first_group_is_larger(measure, shift, effect):
    members = {str(k): "b" if k < 4 else "a" for k in range(10)}
    table = measure.only(channel="O2", condition="b").table
    table = table.assign(x=table["x"] + shift * (table["subject"].map(members) == "a"))
    (row,) = Measure(table, "x", measure.cells).between("f", "group", members)
    assert (row["first"], row["second"], row["effect"]) == ("a", "b", effect)
    assert row["median_difference"] == pytest.approx(
        shift + np.median(VALUES[4:, 1, 1]) - np.median(VALUES[:4, 1, 1])
    )


def test_a_summary_has_the_mean_sd_sem_and_n(measure):
    (row,), x = measure.only(channel="O1", condition="a").summary(), VALUES[1:, 0, 0]
    expected = [x.mean(), x.std(ddof=1), stats.sem(x), 9]
    assert [row[key] for key in ("mean", "sd", "sem", "n")] == pytest.approx(expected)


def test_each_test_compares_the_values_given_for_its_own_rows_and_carries_their_note():
    rows = [
        {"subject": str(k), "condition": c, "size": 1.0, "matched": k * (1.0 + (c == "b"))}
        for k in range(1, 9)
        for c in "abc"
    ]
    table = pd.DataFrame(rows)
    table.loc[0, "matched"] = np.nan
    table.index += 100

    def compared(labels):
        values = table.loc[labels, "matched"].to_numpy()
        return values, f"{np.isnan(values).sum()} of {len(values)} lack it"

    sizes = Measure(table, "size", ("condition",), compared=compared)
    (paired,) = sizes.paired("f", "condition", [("a", "b")])
    assert (paired["measure"], paired["effect"], paired["note"]) == ("size", -1, "1 of 16 lack it")
    groups = {str(k): "low" if k < 5 else "high" for k in range(1, 9)}
    between = list(sizes.between("f", "group", groups))
    assert [row["note"] for row in between] == ["1 of 8 lack it", *["0 of 8 lack it"] * 2]
    assert {row["effect"] for row in between} == {1}
    assert {row["note"] for row in sizes.across("f", "condition")} == {"1 of 24 lack it"}
    assert {row["mean"] for row in sizes.summary()} == {1}
