"""Effects against pingouin, statsmodels' own models, and formulas written out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pingouin
import pytest
import statsmodels.formula.api as smf
from nulls import designs
from nulls.designs import FOUR_VISITS, VISIT_EYE
from scipy import stats
from statsmodels.stats.anova import AnovaRM, anova_lm

from evokelet.stats.anova import anova
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.effects import Sample, partial_eta2, samples
from evokelet.stats.factorial import models
from evokelet.stats.mixed import mixed, reml

THREE_BY_TWO = {"visit": ["a", "b", "c"], "eye": ["OD", "OS"]}


def cohort(within, sizes, kind="drifting", missing=0.0):
    """Return a model, its values, and those as a long table."""
    rng, m = np.random.default_rng(1), designs.model(within, sizes)
    x = designs.values(rng, m, kind) + np.arange(len(m.cells)) + m.groups[:, None]
    x = designs.holed(rng, x, missing)
    long = [
        {"subject": subject, "group": f"g{group}", "condition": cell, "y": x[i, k]}
        | dict(zip(within, m.within.combinations[k], strict=True))
        for i, (subject, group) in enumerate(m.subjects.items())
        for cell, k in m.cells.items()
    ]
    return m, x, pd.DataFrame(long).dropna()


def test_two_factors_within_subjects_agree_with_pingouin():
    m, x, long = cohort(THREE_BY_TWO, [9])
    theirs = pingouin.rm_anova(long, "y", ["visit", "eye"], "subject", effsize="np2")
    ours = designs.rows(m, x)
    assert list(ours.index) == ["visit", "eye", "visit × eye"]
    assert ours[["statistic", "p", "epsilon", "partial_eta2"]].to_numpy() == pytest.approx(
        theirs[["F", "p_GG_corr", "eps", "np2"]].to_numpy()
    )
    assert ours["epsilon"].min() < 0.9


def test_three_factors_within_subjects_agree_with_anova_rm():
    within = THREE_BY_TWO | {"size": ["large", "small"]}
    m, x, long = cohort(within, [6])
    theirs = AnovaRM(long, "y", "subject", list(within)).fit().anova_table
    ours = designs.rows(m, x).loc[theirs.index.str.replace(":", " × ")]
    assert ours["statistic"].to_numpy() == pytest.approx(theirs["F Value"])
    assert (ours["df2"] / ours["epsilon"]).to_numpy() == pytest.approx(theirs["Den DF"])


def test_a_mixed_anova_agrees_with_pingouin():
    m, x, long = cohort(FOUR_VISITS, [5, 5, 5])
    theirs = pingouin.mixed_anova(long, "y", "visit", "subject", "group", correction=False)
    ours = designs.rows(m, x).loc[["group", "visit", "visit × group"]]
    # Groups of one size have the same F, pooled or not.
    assert ours[["statistic", "partial_eta2"]].to_numpy() == pytest.approx(
        theirs[["F", "np2"]].to_numpy()
    )
    # pingouin takes ε from all subjects as one group, so it gets them less their group's means.
    wide = pd.DataFrame(x)
    epsilon = pingouin.epsilon(wide - wide.groupby(m.groups).transform("mean"))
    assert ours["epsilon"].tolist() == pytest.approx([1, epsilon, epsilon])


def test_unequal_groups_get_sums_of_squares_of_type_three():
    m, x, _ = cohort({"visit": ["pre", "post"]}, [4, 9])
    scores = pd.DataFrame({"change": x @ [1, -1], "group": m.groups})
    theirs = anova_lm(smf.ols("change ~ C(group, Sum)", scores).fit(), typ=3)
    ours = designs.rows(m, x).loc[["visit", "visit × group"]]
    assert ours["p_pooled"].to_numpy() == pytest.approx(theirs["PR(>F)"][:2])


def test_a_difference_and_its_interval_are_those_of_a_t_test():
    m, x, _ = cohort(VISIT_EYE, [10])
    ours = designs.rows(m, x)
    for name, contrast, weights in [
        ("visit", "pre − post", [0.5, 0.5, -0.5, -0.5]),
        ("visit × eye", "(pre − post) × (OD − OS)", [1, -1, -1, 1]),
    ]:
        row, t = ours.loc[name], stats.ttest_1samp(x @ weights, 0)
        assert row["contrast"] == contrast
        assert row[
            ["p", "difference", "difference_low", "difference_high"]
        ].tolist() == pytest.approx([t.pvalue, np.mean(x @ weights), *t.confidence_interval()])


@pytest.mark.parametrize(("f", "df1", "df2"), [(9, 1, 14), (40, 2.5, 31), (2e4, 1, 5), (6, 3, 900)])
def test_the_ends_of_eta_squared_leave_f_in_each_tail(f, df1, df2):
    size, *ends = partial_eta2(f, df1, df2)
    assert ends[0] < size < ends[1]
    below = [stats.ncf.cdf(f, df1, df2, df2 * end / (1 - end)) for end in ends]
    assert below == pytest.approx([0.975, 0.025], abs=1e-5)


def test_eta_squared_stays_in_its_interval_at_either_extreme():
    for f in (0, 1e-6, 1e7, 1e14):
        size, low, high = partial_eta2(f, 1, 9)
        assert 0 <= low <= size <= high <= 1


def test_with_nothing_missing_the_mixed_model_is_the_anova():
    m, x, _ = cohort(THREE_BY_TWO, [5, 8])
    ours, classic = mixed(m, x, m.groups), anova(m, x, m.groups)
    for effect in m.effects:
        (*pooled, unpooled), (*expected, expected_unpooled) = ours[effect], classic[effect]
        assert [*pooled, *unpooled] == pytest.approx([*expected, *expected_unpooled], rel=1e-6)


def test_with_cells_missing_the_means_and_variances_are_those_of_mixedlm():
    m, x, long = cohort(VISIT_EYE, [12, 12], "normal", 0.2)
    parts = {"visit": "0 + C(visit)", "eye": "0 + C(eye)"}
    long["cell"] = long["group"] + long["condition"].map(m.cells).astype(str)
    theirs = smf.mixedlm(
        "y ~ 0 + cell", long, groups="subject", re_formula="1", vc_formula=parts
    ).fit(gtol=1e-7)
    some = np.isfinite(x).any(axis=1)
    ours = reml(m, x[some], m.groups[some])
    assert ours.means.ravel() == pytest.approx(theirs.fe_params, abs=1e-3)
    (eye, visit), subject, error = theirs.vcomp, theirs.cov_re.iloc[0, 0], theirs.scale
    strata = error + np.array([4 * subject + 2 * visit + 2 * eye, 2 * visit, 2 * eye, 0])
    assert ours.variances == pytest.approx(strata, rel=2e-3)


def test_the_small_sample_corrections_are_their_formulas_on_whole_matrices():
    m, x, _ = cohort(VISIT_EYE, [6, 7], "normal", "dropouts")
    fit, has = reml(m, x, m.groups), np.isfinite(x).ravel()
    parts = [np.kron(np.eye(len(x)), p)[has][:, has] for p in fit.projectors]
    design = np.kron(np.eye(2)[m.groups], np.eye(4))[has]
    w = np.linalg.inv(np.tensordot(fit.variances, parts, 1))
    phi = np.linalg.inv(design.T @ w @ design)
    left = w - w @ design @ phi @ design.T @ w
    omega = np.linalg.inv([[np.trace(left @ a @ left @ b) / 2 for a in parts] for b in parts])
    middle = sum(omega[s, t] * parts[s] @ left @ parts[t] for s, t in np.ndindex(4, 4))
    h = phi @ design.T @ w
    weights = np.kron([0.5, 0.5], [1, -1, -1, 1])
    variance = weights @ (phi + 2 * h @ middle @ h.T) @ weights
    slopes = np.array([weights @ h @ part @ h.T @ weights for part in parts])
    df = 2 * (weights @ phi @ weights) ** 2 / (slopes @ omega @ slopes)
    row = designs.rows(m, x).loc["visit × eye"]
    f = (weights @ h @ x.ravel()[has]) ** 2 / variance
    assert row["p_pooled"] == pytest.approx(stats.f.sf(f, 1, df))
    assert (row["n"], row["method"], row["note"]) == (13, "mixed model", "missing values: 10 of 52")


@pytest.mark.parametrize("missing", [0.15, "dropouts"])
def test_epsilon_with_cells_missing_is_near_that_of_the_whole_however_subjects_differ(missing):
    m, x, _ = cohort(FOUR_VISITS, [200])
    rng = np.random.default_rng(0)
    holed = designs.holed(rng, x + 30 * rng.normal(size=(200, 1)), missing)
    row = designs.rows(m, holed).loc["visit"]
    assert row["method"] == "mixed model"
    assert row["epsilon"] == pytest.approx(pingouin.epsilon(pd.DataFrame(x)), abs=0.04)


def test_spherical_values_stay_so_where_nobody_has_both_the_first_visit_and_the_last():
    m, x, _ = cohort(FOUR_VISITS, [300], "normal")
    x[::2, 0] = x[1::2, 3] = np.nan
    assert designs.rows(m, x).loc["visit", "epsilon"] > 0.97


def test_each_cells_mean_has_the_t_interval_of_the_values_that_are_there():
    m, x, _ = cohort(VISIT_EYE, [4, 7])
    x[1:4, 0] = x[5, 2] = np.nan
    found = Sample(m, x, {}).cell_means()
    for group, cell in np.ndindex(2, 4):
        own = pd.Series(x[m.groups == group, cell]).dropna()
        half = stats.t.ppf(0.975, own.size - 1) * own.sem()
        assert [found[key][group, cell] for key in ("counts", "means", "halves")] == pytest.approx(
            [own.size, own.mean(), half], nan_ok=True
        )


def test_with_no_mixed_fit_the_whole_subjects_are_tested_if_they_are_enough(monkeypatch):
    monkeypatch.setattr("evokelet.stats.effects.mixed", lambda *_: None)
    m, x, _ = cohort({"visit": ["pre", "post"]}, [6])
    x[3:, 0] = np.nan
    row = designs.rows(m, x).loc["visit"]
    assert (row["n"], row["p"]) == (3, pytest.approx(stats.ttest_rel(*x[:3].T).pvalue))
    x[2, 0] = np.nan
    assert designs.rows(m, x).loc["visit", "note"].startswith("too few subjects with every cell")


def test_empty_cells_are_named():
    m, x, _ = cohort(VISIT_EYE, [4, 4])
    x[:, 3] = x[4:, 0] = np.nan
    (note,) = set(designs.rows(m, x)["note"])
    assert note.endswith("are empty: visit=post, eye=OS; visit=pre, eye=OD, group=g1")
    assert set(designs.rows(m, np.nan * x)["note"]) == {"no subject has a value"}


@pytest.mark.parametrize("missing", [0.0, "dropouts"])
def test_rounding_error_is_no_effect(missing):
    m, x, _ = cohort(VISIT_EYE, [9])
    x = np.repeat(x[:, :1], 4, axis=1) * (1 + np.array([0, 2e-16, 4e-16, 0]))
    rows = designs.rows(m, designs.holed(np.random.default_rng(0), x, missing))
    assert "p" not in rows
    assert rows["note"].str.contains("no error to test against").all()


def test_too_few_subjects_are_a_row_that_says_so():
    m, x, _ = cohort(VISIT_EYE, [2])
    assert set(designs.rows(m, x)["note"]) == {"too few subjects: 2, where 3 are needed"}


def test_names_stay_text_and_rows_may_come_in_any_order():
    m, x, long = cohort(VISIT_EYE, [5, 5])
    plain = designs.design(VISIT_EYE, [5, 5])
    odd = {"pre": "007", "post": "7", "OD": "1/0)", "OS": "NA", "g0": "a + b", "g1": "Q('x')"}

    def renamed(factors):
        return {f"{f} ~ 1": {k: odd[v] for k, v in own.items()} for f, own in factors.items()}

    design = replace(plain, within=renamed(plain.within), between=renamed(plain.between))
    (sample,) = samples(Measure(long.sample(frac=1, random_state=0), "y", ("condition",)), design)
    found = pd.DataFrame(sample.effects())
    assert found["p"].tolist() == pytest.approx(designs.rows(m, x)["p"].tolist())
    assert found.loc[0, ["effect", "contrast"]].tolist() == ["visit ~ 1", "007 − 7"]
    assert found.loc[2, "contrast"] == "a + b − Q('x')"


def checks(rates_hz):
    """Large and small checks at each rate, and a flash, in two visits."""
    bases = {f"{size}{hz}": (size, hz) for hz in rates_hz for size in ("large", "small")}
    cells = {f"{b}/{v}": (b, v) for b in [*bases, "flash"] for v in ("pre", "post")}
    within = {"visit": {c: v for c, (_, v) in cells.items()} | {"change/pre": "pre"}}
    within["size"] = {c: bases[b][0] for c, (b, _) in cells.items() if b in bases}
    rates = {c: float(bases[b][1]) for c, (b, _) in cells.items() if b in bases}
    bases = {c: b for c, (b, _) in cells.items()}
    return Design({}, (), {}, within, bases, rates, ("change/pre",), ("size",))


def test_conditions_share_a_model_if_their_factors_tell_them_apart():
    design = checks(["8", "14"])
    found = models(design, [*design.bases, "change/pre"], ["S"])
    assert [(m.conditions, m.within.factors) for m in found] == [
        (("large8", "small8"), ("visit", "size")),
        (("large14", "small14"), ("visit", "size")),
        (("flash",), ("visit",)),
    ]
    clashing, _ = models(design := checks(["8", "8.0"]), design.bases, ["S"])
    assert "large8 and large8.0 have the same levels" in clashing.fault(np.ones((1, 4)))


def test_cells_are_paired_if_they_differ_in_one_factor():
    pairs = checks(["8"]).pairs
    partners = {cell for pair in pairs if "large8/pre" in pair for cell in pair}
    assert partners == {"large8/pre", "large8/post", "small8/pre", "flash/pre"}
    assert len(pairs) == 9
    assert Design({}, ()).pairs is None


def test_a_difference_has_a_model_of_its_own_over_its_visits():
    _, x, long = cohort({"visit": ["pre", "post"]}, [4, 5])
    plain = designs.design({"visit": ["pre", "post"]}, [4, 5])
    visits = plain.within["visit"] | {"size/pre": "pre", "size/post": "post", "once": "pre"}
    design = replace(plain, within={"visit": visits}, differences=("size/pre", "size/post", "once"))
    size = long.assign(condition="size/" + long["visit"], y=-2 * long["y"])
    once = long.query("visit == 'pre'").assign(condition="once")
    found = samples(Measure(pd.concat([long, size, once]), "y", ("condition",)), design)
    rows = pd.DataFrame(row for sample in found for row in sample.effects()).set_index("within")
    assert rows.loc["condition=size", "effect"].tolist() == ["visit", "group", "visit × group"]
    assert rows.loc["condition=size", "difference"].tolist() == pytest.approx(
        -2 * rows.loc["", "difference"]
    )
    assert rows.loc["condition=once", "p"] == pytest.approx(
        stats.ttest_ind(x[:4, 0], x[4:, 0], equal_var=False).pvalue
    )
