import numpy as np
import pingouin
import pytest
import statsmodels.formula.api as smf
from nulls.people import aged, design_of, effects_of, sample_of
from scipy import stats

from evokelet.core.people import Variable
from evokelet.stats.associations import associations, correlation
from evokelet.stats.contrasts import Measure

PATIENT = "C(group)[T.patient]"


def cohort(**options):
    return aged(np.random.default_rng(1), (9, 16), sd=2, **options)


def test_it_is_pingouins_ancova_with_statsmodels_hc2_errors():
    table = cohort().query("condition == 'vep/OD'")
    row = effects_of(table, "age", "sex")["group"]
    fit = smf.ols("latency_ms ~ C(group) + age + C(sex)", table).fit(cov_type="HC2")
    coded = table.assign(sex=table["sex"].eq("f") * 1.0)
    theirs = pingouin.ancova(coded, "latency_ms", "group", ["age", "sex"]).iloc[0]
    assert row["difference"] == pytest.approx(fit.params[PATIENT])
    assert row["statistic"] == pytest.approx(fit.tvalues[PATIENT] ** 2)
    assert row["p_pooled"] == pytest.approx(theirs.filter(like="unc").iloc[0])
    assert row["partial_eta2"] == pytest.approx(theirs["np2"])
    means = [fit.predict(table.assign(group=group)).mean() for group in ("patient", "control")]
    rows = sample_of(table, "age", "sex").adjusted.rows()
    assert [one["mean"] for one in rows] == pytest.approx(means)


def test_each_groups_degrees_of_freedom_are_bell_and_mccaffreys():
    table = cohort().query("condition == 'vep/OD'")
    fit = smf.ols("latency_ms ~ C(group) + age", table).fit()
    x = fit.model.exog
    rest = np.eye(len(x)) - x @ np.linalg.pinv(x)
    scale, shares, dfs = np.linalg.pinv(x)[1] ** 2 / np.diag(rest), [], []
    for own in (table["group"].eq(group).to_numpy() for group in ("patient", "control")):
        roots = np.linalg.eigvalsh(rest @ np.diag(scale * own) @ rest)
        dfs.append(min(roots.sum() ** 2 / np.sum(roots**2), own.sum() - 1))
        shares.append(np.sum(scale * own * fit.resid**2))
    expected = sum(shares) ** 2 / np.sum(np.square(shares) / dfs)
    assert effects_of(table, "age")["group"]["df2"] == pytest.approx(expected)


def test_with_missing_cells_it_is_statsmodels_mixed_model():
    table = cohort(missing=0.2)
    formula = "latency_ms ~ C(condition, Sum) * (C(group) + age)"
    fit = smf.mixedlm(formula, table.dropna(), groups="subject").fit(method="powell")
    rows = effects_of(table, "age")
    assert rows["group"]["method"] == "mixed model"
    assert rows["group"]["difference"] == pytest.approx(fit.params[PATIENT], rel=1e-4)
    interaction = 2 * fit.params[f"C(condition, Sum)[S.vep/OD]:{PATIENT}"]
    assert rows["eye × group"]["difference"] == pytest.approx(interaction, rel=1e-4)


@pytest.mark.parametrize("missing", [0, 0.2])
def test_a_covariate_that_does_not_vary_changes_nothing(missing):
    table = cohort(missing=missing).assign(site="a")
    for name, row in effects_of(table).items():
        own = effects_of(table, "site")[name]
        for key in ("p", "p_pooled", "df2", "difference_low"):
            # The sandwich is enlarged over all groups here, and group by group there.
            assert own[key] == pytest.approx(row[key], rel=1e-3 if missing else 1e-9)


def test_who_lacks_a_covariate_is_named_and_stays_in_the_effects_within_subjects():
    table = cohort()
    table.loc[table["subject"] == "s3", "age"] = np.nan
    rows = effects_of(table, "age", "sex")
    assert (rows["eye"]["n"], rows["group"]["n"]) == (25, 24)
    assert rows["group"]["note"] == "adjusted for age and sex; left out for want of age: s3"


def test_a_covariate_that_follows_the_groups_leaves_no_test():
    table = cohort()
    row = effects_of(table.assign(site=table["group"]), "site")["group"]
    assert "p" not in row
    assert "cannot be told apart from site" in row["note"]


def test_the_correlation_is_spearmans_and_pingouins_partial_one():
    table = cohort().query("condition == 'vep/OD'")
    table = table.assign(score=(table["age"] + table["latency_ms"]).round(-1))
    x, y, one = table["latency_ms"].to_numpy(), table["score"].to_numpy(), np.zeros(25, int)
    assert correlation(x, y, one)["r"] == pytest.approx(stats.spearmanr(x, y).statistic)
    theirs = pingouin.partial_corr(table, "latency_ms", "score", "age", method="spearman")
    assert correlation(x, y, one, [table["age"].tolist()])["r"] == pytest.approx(
        theirs["r"].iloc[0]
    )


def test_a_difference_between_groups_is_no_association():
    table = aged(np.random.default_rng(2), (40, 40), shift=40).query("condition == 'vep/OD'")
    noise = np.random.default_rng(3).normal(size=80)
    table = table.assign(edss=noise + 5 * table["group"].eq("patient"), absent=False)
    table.loc[table.index[:3], ["latency_ms", "absent"]] = np.nan, True
    measure, design = Measure(table, "latency_ms", ("condition",)), design_of(table, (), ["edss"])
    (row,) = associations(measure, design)
    assert (row["n"], row["absent"], row["adjusted_for"]) == (77, 3, "group")
    assert row["low"] < 0 < row["high"] < 0.6 < row["r_unadjusted"]
    scores = design.scores["edss"].by_subject
    design.scores["edss"] = Variable(
        {s: v * (design.groups[s] == "patient") for s, v in scores.items()}
    )
    (row,) = associations(measure, design)
    assert row["n"] == 37
    assert "edss does not vary: control (40)" in row["note"]
