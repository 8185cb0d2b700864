"""The default test of `effects`, against SciPy's Welch test and formulas on whole matrices."""

import numpy as np
import pandas as pd
import pytest
from nulls import designs
from nulls.designs import FOUR_VISITS, VISIT_EYE
from scipy import linalg, stats

from evokelet.stats.contrasts import Measure
from evokelet.stats.effects import samples
from evokelet.stats.mixed import reml
from evokelet.stats.unpooled import Sandwich

TWO_VISITS = {"visit": ["pre", "post"]}


def cohort(within, sizes, missing=0.0):
    rng, m = np.random.default_rng(1), designs.model(within, sizes)
    x = designs.values(rng, m, "uneven") + np.arange(len(m.cells)) + m.groups[:, None]
    return m, designs.holed(rng, x, missing)


def two_groups(first, second):
    m = designs.model({}, [len(first), len(second)])
    return designs.rows(m, np.r_[first, second].astype(float)[:, None]).loc["group"]


def test_two_groups_get_welchs_test_and_interval_with_the_classical_p_and_size_beside_them():
    m, x = cohort(TWO_VISITS, [5, 9])
    row, change = designs.rows(m, x).loc["visit × group"], x @ [1, -1]
    welch, plain = (stats.ttest_ind(change[:5], change[5:], equal_var=k) for k in (False, True))
    expected = {"statistic": welch.statistic**2, "df1": 1, "df2": welch.df, "p": welch.pvalue}
    expected |= {"p_unpooled": welch.pvalue, "p_pooled": plain.pvalue}
    expected |= zip(["difference_low", "difference_high"], welch.confidence_interval(), strict=True)
    expected["partial_eta2"] = plain.statistic**2 / (plain.statistic**2 + 12)
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_more_groups_and_visits_get_boxs_approximation():
    m, x = cohort(FOUR_VISITS, [5, 7, 9])
    own, rows = [x[m.groups == k] for k in range(3)], designs.rows(m, x)
    means = np.concatenate([y.mean(axis=0) for y in own])
    blocks = [np.cov(y.T) / len(y) for y in own]
    for name in rows.index:
        across = np.eye(3) - 1 / 3 if "group" in name else np.full((3, 3), 1 / 3)
        along = np.eye(4) - 1 / 4 if "visit" in name else np.full((4, 4), 1 / 4)
        spread = np.kron(across, along) @ linalg.block_diag(*blocks)
        parts = [np.trace(along @ b @ along @ b) * across[0, 0] ** 2 for b in blocks]
        assert rows.loc[name, ["statistic", "df1", "df2"]].tolist() == pytest.approx(
            [
                means @ np.kron(across, along) @ means / np.trace(spread),
                np.trace(spread) ** 2 / np.trace(spread @ spread),
                np.trace(spread) ** 2 / np.sum(np.divide(parts, [4, 6, 8])),
            ]
        )


def test_the_sandwich_is_bell_and_mccaffreys_on_the_whitened_values():
    m, x = cohort(VISIT_EYE, [12], "dropouts")
    fit, has = reml(m, x, m.groups), np.isfinite(x)
    whiten = linalg.block_diag(*(linalg.inv(linalg.sqrtm(fit.covariance[k][:, k])) for k in has))
    design, y = whiten @ np.tile(np.eye(4), (12, 1))[has.ravel()], whiten @ x[has]
    solving = np.linalg.pinv(design)
    left, who = np.eye(len(y)) - design @ solving, np.nonzero(has)[0]
    ours = Sandwich(fit.residuals, fit.weights, fit.spread, fit.members)
    for term in m.within.terms:
        inner = m.within.contrasts(term)
        each = np.array(
            [
                inner[:, 0] @ solving[:, k] @ linalg.inv(linalg.sqrtm(left[k][:, k])) @ left[k]
                for k in who == np.c_[:12]
            ]
        )
        assert ours.influence @ inner[:, 0] == pytest.approx(each @ y)
        df = np.sum(each**2) ** 2 / np.sum((each @ each.T) ** 2)
        assert ours.dfs(inner) == pytest.approx([min(df, 7)])  # eight have the second visit


def test_the_interval_of_eta_squared_leaves_zero_only_if_the_unpooled_test_does():
    row = two_groups(5 + 6 * np.linspace(-1, 1, 4), np.linspace(-1, 1, 15))
    assert row["p_pooled"] < 0.01 < 0.05 < row["p"]
    assert 0 == row["eta2_low"] < row["partial_eta2"] < row["eta2_high"]


@pytest.mark.parametrize("missing", [0.0, 0.1])
def test_a_group_of_one_gets_the_pooled_test_and_says_so(missing):
    m, x = cohort(VISIT_EYE, [1, 9])
    x[1:] = designs.holed(np.random.default_rng(0), x[1:], missing)
    rows = designs.rows(m, x)
    assert rows["p"].tolist() == rows["p_pooled"].tolist()
    assert rows["note"].str.startswith("p assumes equal variances").all()
    assert "p_unpooled" not in rows


@pytest.mark.parametrize("small", [[1] * 7 + [0.99], [0.99, 1.0]])
def test_a_group_that_happens_not_to_vary_is_no_evidence(small):
    row = two_groups(small, [1] * 19 + [0] * 5)
    assert row["p_unpooled"] < 0.05 < 0.15 < row["p"] == row["p_pooled"]
    assert row["difference_low"] < 0
    assert "variances are pooled" in row["note"]


def test_a_group_that_does_not_vary_can_still_differ_from_another():
    row = two_groups([1] * 15, patients := [1] * 8 + [0.1] * 7)
    assert row["p"] == pytest.approx(stats.ttest_1samp(patients, 1).pvalue)
    assert (row["difference"], row["note"]) == (pytest.approx(0.9 * 7 / 15), "")


def test_two_shares_get_the_pooled_test_which_is_near_fishers():
    row = two_groups([1] * 4 + [0] * 4, [1] * 24)
    assert max(row["p"], stats.fisher_exact([[4, 4], [24, 0]]).pvalue) < 0.01 < row["p_unpooled"]


def test_values_that_do_not_vary_get_a_note_and_no_p():
    assert two_groups([1] * 5, [1] * 6)["note"] == "every value is 1: there is nothing to test"
    row = two_groups([3] * 5, [2] * 6)
    assert "p" not in row
    assert row["difference"] == pytest.approx(1)
    assert row["note"].startswith("the subjects of a group do not differ")


def test_a_measure_can_give_other_values_to_compare_and_a_note():
    m, x = cohort(TWO_VISITS, [5, 6])
    index = pd.MultiIndex.from_product([m.subjects, m.cells], names=["subject", "condition"])
    table = index.to_frame(index=False).assign(y=0.0).set_axis(100 + np.arange(22))[::-1]
    measure = Measure(
        table, "y", ("condition",), compared=lambda at: (x.ravel()[at - 100], f"{len(at)} rows")
    )
    (sample,) = samples(measure, designs.design(TWO_VISITS, [5, 6]))
    found = pd.DataFrame(sample.effects())
    assert found["p"].tolist() == pytest.approx(designs.rows(m, x)["p"].tolist())
    assert set(found["note"]) == {"22 rows"}
