"""Tests on complex amplitudes, against published figures, their formulas and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.linalg import helmert
from scipy.spatial.distance import mahalanobis
from statsmodels.multivariate.manova import MANOVA

from evokelet import InputError, compare_complex
from evokelet.analyses.tagging.phase_figures import confidence_region
from evokelet.stats.complex import condition_index, linear_test


def drawn(shape, seed=0, stretch=1.0):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [stretch, 1j]


def rows_of(found, family):
    return found[found["family"] == family].set_index("comparison")


def test_bakers_published_figures(public_data):
    table = pd.read_csv(public_data / "contrast/oz.tsv", sep="\t")
    table["z"] = table["real"] + 1j * table["imaginary"]
    z = table.pivot(index="subject", columns="contrast_percent", values="z")
    found = compare_complex(z, outlier_d=3)
    assert set(found["n"]) == {89}
    assert rows_of(found, "circularity")["statistic"].max() == pytest.approx(1.20, abs=0.005)
    (row,) = rows_of(found, "effect of condition").itertuples()
    assert (row.test, row.df1, row.df2, round(row.statistic, 1)) == ("ANOVA²circ", 12, 1056, 38.9)
    pairs = rows_of(found, "between conditions").loc[[f"0 against {k}" for k in (8, 16, 32, 64)]]
    assert list(pairs["statistic"].round(2)) == [28.43, 25.25, 8.55, 35.35]
    assert set(zip(pairs["df1"], pairs["df2"], strict=True)) == {(2, 176)}


def test_circular_samples_get_t2circ_and_anova2circ():
    z = drawn((12, 3), seed=1) + np.array([0, 1, 1j])
    found, mean = compare_complex(z), z[:, 1].mean()
    row = rows_of(found, "against zero").iloc[1]
    f = 12 * 11 * abs(mean) ** 2 / np.sum(np.abs(z[:, 1] - mean) ** 2)
    assert row["test"] == "T²circ"
    assert (row["statistic"], row["p"]) == pytest.approx((f, stats.f.sf(f, 2, 22)))
    between = 12 * np.sum(np.abs(z.mean(axis=0) - z.mean()) ** 2)
    left = np.sum(np.abs(z - z.mean(axis=0) - z.mean(axis=1)[:, None] + z.mean()) ** 2)
    (row,) = rows_of(found, "effect of condition").itertuples()
    assert (row.statistic, row.df1, row.df2) == pytest.approx((between / 4 / (left / 44), 4, 44))


def test_elongated_samples_get_hotellings_test_and_manova():
    z, groups = drawn((30,), stretch=5) + 0.5j, np.repeat(list("abc"), 10)
    found, x = compare_complex(z, groups=groups), np.c_[z.real, z.imag]
    d2 = x.mean(axis=0) @ np.linalg.solve(np.cov(x.T), x.mean(axis=0))
    (row,) = rows_of(found, "against zero").itertuples()
    assert row.test == "Hotelling's T²"
    assert (row.statistic, row.effect, row.df2) == pytest.approx((30 * d2 * 28 / 58, d2**0.5, 28))
    frame = pd.DataFrame({"x": z.real, "y": z.imag, "g": groups})
    theirs = MANOVA.from_formula("x + y ~ g", frame).mv_test()["g"]["stat"].loc["Pillai's trace"]
    (row,) = rows_of(found, "effect of group").itertuples()
    assert row.test == "MANOVA"
    assert (row.df1, row.df2, row.statistic, row.p) == pytest.approx(tuple(theirs)[1:])


def parts(z):
    return np.c_[z.real, z.imag]


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_effect_sizes_and_condition_indices_are_their_definitions_in_any_unit(unit):
    z = drawn((12, 2), seed=2) + np.array([1, 1j])
    found = compare_complex(pd.DataFrame(unit * z, columns=["a", "b"]), groups=list("xxxxxyyyyyyy"))
    rows = found.set_index("comparison")
    for name, one, other in [
        ("a against b", *z.T),
        ("x against y in b", z[:5, 1], z[5:, 1]),
    ]:
        samples = parts(one), parts(other)
        pooled = sum((len(x) - 1) * np.cov(x.T) for x in samples) / (one.size + other.size - 2)
        d = mahalanobis(*(x.mean(axis=0) for x in samples), np.linalg.inv(pooled))
        assert rows["effect"][name] == pytest.approx(d)
    long, short = np.linalg.svd(parts(z[:, 0] - z[:, 0].mean()), compute_uv=False)
    assert rows["statistic"]["a"] == pytest.approx(long / short)
    # In two dimensions Mauchly's W, to the power of (n − 2)/2, is uniform.
    spread = np.cov(parts(z[:, 0]).T)
    assert rows["p"]["a"] == pytest.approx((np.linalg.det(spread) / (spread.trace() / 2) ** 2) ** 5)


def test_three_subjects_are_enough_and_so_are_two_in_each_group():
    # The mean is 2, and each value lies 1 from it.
    (row,) = rows_of(
        compare_complex(2 + np.exp(2j * np.pi * np.r_[:3] / 3)), "against zero"
    ).itertuples()
    assert (row.statistic, row.df1, row.df2, row.p) == pytest.approx((8, 2, 4, 1 / 25))
    found = compare_complex([4, 2, 1j, -1j], groups=list("aabb"))
    (row,) = rows_of(found, "between groups").itertuples()
    assert (row.statistic, row.df1, row.df2) == pytest.approx((9 / 2 / (4 / 4), 2, 4))


def test_subjects_on_one_line_get_the_t_test_along_it():
    x = np.array([1.0, 2, 4, 0.5, 3])
    (row,) = rows_of(compare_complex(x * np.exp(0.7j)), "against zero").itertuples()
    t = stats.ttest_1samp(x, 0)
    assert (row.statistic, row.df1, row.df2, row.p) == pytest.approx(
        (t.statistic**2, 1, 4, t.pvalue)
    )
    assert np.isnan(row.effect) and "corrected by ε" in row.note


def test_contrasts_that_vary_unequally_get_greenhouse_and_geissers_p_too():
    z = drawn((20, 3), seed=1) * [1, 1, 5] + [0, 0, 2]
    (row,) = rows_of(compare_complex(z), "effect of condition").itertuples()
    scores = z @ helmert(3).T
    spread = np.cov(np.c_[scores.real, scores.imag].T)
    epsilon = spread.trace() ** 2 / (4 * np.sum(spread**2))
    p = stats.f.sf(row.statistic, 4 * epsilon, 76 * epsilon)
    assert row.note == f"the contrasts vary unequally (ε = {epsilon:.2f}); corrected, p = {p:.2g}"


def test_each_test_holds_its_level_and_each_region_is_its_tests():
    one, p = np.ones((1, 1)), []
    for z in drawn((1000, 8)):
        tests = [linear_test(z[:, None], np.zeros(8, int), one, kind) for kind in (True, False)]
        p.append([row["p"] for row in (condition_index(z), *tests)])
    assert np.mean(np.array(p) < 0.05, axis=0) == pytest.approx(0.05, abs=0.018)
    for kind in (True, False):
        for edge in confidence_region(z, kind)[::20]:
            row = linear_test((z - edge)[:, None], np.zeros(8, int), one, kind)
            assert row["p"] == pytest.approx(0.05)


def test_missing_values_and_too_few_subjects_are_said():
    z = drawn((6, 3))
    z[0, 1] = np.nan
    (row,) = rows_of(compare_complex(z), "effect of condition").itertuples()
    assert row.n == 5 and row.note.endswith("missing cell or level: 1")
    found = compare_complex(drawn((2, 2)))
    assert (
        found["p"].isna().all()
        and found["note"].eq("too few subjects: 2, where 3 are needed").all()
    )


@pytest.mark.parametrize(
    ("z", "more", "words"),
    [
        (np.ones((5, 2)), {}, "no imaginary parts"),
        (drawn((5, 2, 2)), {}, "has the shape"),
        ([["a"]], {}, "complex numbers"),
        (drawn((5, 2)), {"groups": ["a", "b"]}, "each of the 5 rows"),
        (drawn((5, 2)), {"outlier_d": 0}, "above 0"),
    ],
)
def test_bad_input_is_refused(z, more, words):
    with pytest.raises(InputError, match=words):
        compare_complex(z, **more)


def test_a_column_of_subject_numbers_is_no_condition():
    z = pd.DataFrame({"subject": [1, 2, 3], "a": [1j, 2, 1 + 1j]})
    with pytest.raises(InputError, match="column 'subject'"):
        compare_complex(z)
