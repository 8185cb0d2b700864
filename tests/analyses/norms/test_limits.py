"""Limits and single-case tests, against published figures, statsmodels and SciPy."""

import numpy as np
import pytest
import statsmodels.api as sm
from nulls.references import held, outside_rates
from scipy import stats

from evokelet.analyses.norms.limits import fit

NONE = np.empty(0)


def alone(values, **options):
    return fit(np.asarray(values, float), np.empty((len(values), 0)), **options)


def standard(n):
    x = stats.norm.ppf((np.arange(n) + 0.5) / n)
    return x / x.std(ddof=1)


def test_one_case_is_crawford_and_howells():
    z, p = alone(100 + 15 * standard(15)).held(70, NONE)
    assert z == pytest.approx(-2)
    assert stats.t.ppf(p / 2, 14) == pytest.approx(-1.936, abs=5e-4)


def test_one_case_with_a_covariate():
    x = standard(18)
    rest = sm.OLS(np.random.default_rng(0).permutation(x), sm.add_constant(x)).fit().resid
    scores = 100 + 15 * (0.65 * x + np.sqrt(1 - 0.65**2) * rest / rest.std(ddof=1))
    norm = fit(scores, 13 + 3 * x[:, None])
    assert norm.method == "prediction interval"
    assert norm.held(78, np.array([13]))[1] / 2 == pytest.approx(0.0436, abs=5e-5)


@pytest.mark.parametrize("sign", [1, -1])
def test_adjusted_limits_and_members_agree_with_statsmodels(sign):
    rng = np.random.default_rng(1)
    age, is_male = rng.uniform(20, 70, 61), rng.random(61) < 0.5
    logs = 2 - 0.01 * age + 0.2 * is_male + rng.normal(0, 0.8, 61)
    names = [f"S{k}" for k in range(61)]
    rows = {"subject": names, "amplitude_uv": sign * np.exp(logs)}
    known = {"age": zip(names, age, strict=True)}
    known["sex"] = zip(names, np.where(is_male, "m", "f").tolist(), strict=True)
    norms, each, _ = held(rows, names[:60], ["amplitude_uv"], **known)
    assert norms["method"].item() == "prediction interval, logarithm"
    x = sm.add_constant(np.c_[age, is_male])
    model = sm.OLS(logs[:60], x[:60]).fit()
    ends = sign * np.exp(model.get_prediction(x[60]).conf_int(obs=True)[0])
    assert each[["lower", "upper"]].iloc[60].tolist() == pytest.approx(sorted(ends))
    # A member against the others is the externally studentised residual.
    assert each["p"][:60].to_numpy() == pytest.approx(model.outlier_test()[:, 1])
    assert (each["outside"] == (each["p"] < 0.05)).all()


@pytest.mark.parametrize("n", [120, 200, 333])
def test_ranks_agree_with_numpy_and_scipy(n):
    values = np.random.default_rng(n).lognormal(size=n)
    norm = alone(values)
    assert norm.method == "ranks"
    assert norm.limits(NONE) == pytest.approx(np.quantile(values, [0.025, 0.975], method="weibull"))
    ends = [stats.quantile_test(values, p=p).confidence_interval(0.9) for p in (0.025, 0.975)]
    assert norm.intervals() == pytest.approx(np.ravel(ends))
    assert [norm.held(end, NONE)[1] for end in norm.limits(NONE)] == pytest.approx([0.05, 0.05])


def test_120_people_have_the_ranks_of_the_laboratory_standard():
    assert alone(np.arange(1, 121)).intervals() == pytest.approx((1, 7, 114, 120))
    assert alone(standard(119)).method == "prediction interval"


def test_a_limits_interval_holds_the_true_percentile_nine_times_in_ten():
    ends = np.array(
        [alone(x).intervals() for x in np.random.default_rng(2).normal(size=(1000, 20))]
    )
    for true, (low, high) in zip((-1.96, 1.96), (ends.T[:2], ends.T[2:]), strict=True):
        assert np.mean((low < true) & (true < high)) == pytest.approx(0.9, abs=0.03)


def test_one_new_healthy_person_in_twenty_is_outside():
    rates = outside_rates(20, 40, new=20)
    assert 0.03 < rates["outside"].mean() < 0.07
    assert rates.loc["peak_to_peak_uv", "below"] > 0.005  # unscaled, that limit is often negative


@pytest.mark.parametrize("least", [0, 0.2])
def test_an_unsigned_amplitude_has_a_lower_limit_that_someone_can_fall_below(least):
    values = np.maximum(4.4 + 2.4 * standard(72), least)
    rows = {"subject": [*map(str, range(72))], "peak_to_peak_uv": values, "amplitude_uv": values}
    norms, _, _ = held(rows, rows["subject"], ("peak_to_peak_uv", "amplitude_uv"))
    lower, root = norms.set_index("measure")["lower"], np.sqrt(values)
    reach = stats.t.ppf(0.975, 71) * np.sqrt(1 + 1 / 72)
    assert lower["peak_to_peak_uv"] == pytest.approx((root.mean() - reach * root.std(ddof=1)) ** 2)
    assert lower["amplitude_uv"] == pytest.approx(values.mean() - reach * values.std(ddof=1))
    assert lower["amplitude_uv"] < 0 < lower["peak_to_peak_uv"]
