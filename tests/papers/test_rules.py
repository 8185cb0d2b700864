"""Each kind of verdict rule, going both ways."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_rel
from statsmodels.stats.multitest import multipletests

from evokelet.core.conditions import Condition
from evokelet.papers.claims import rules
from evokelet.papers.claims.published import claims
from evokelet.papers.claims.trial import RULES, try_claims
from evokelet.papers.clusters.findings import describe
from evokelet.study.settings import Study


def rows(p, effect=1.0, gap=1.0):
    return pd.DataFrame({"p": p, "p_adjusted": p, "effect": effect, "median_difference": gap})


@pytest.mark.parametrize(
    ("outcome", "holds"),
    [
        (rules.mostly_higher(rows([0.01, 0.01, 0.2])), True),
        (rules.mostly_higher(rows([0.01, 0.2])), False),
        (rules.mostly_higher(rows([0.01, 0.01], effect=-1)), False),
        (rules.mostly_higher(rows([2e-7], gap=0.02), gap=0.01), True),
        (rules.mostly_higher(rows([2e-7], gap=0.002), gap=0.01), False),
        (rules.mostly_significant(rows([0.01, 0.01, 0.2], effect=-1)), True),
        (rules.mostly_significant(rows([0.01, 0.2, 0.2])), False),
        (rules.mostly_together(rows([0.01, 0.01, 0.2])), True),
        (rules.mostly_together(rows([0.01, 0.01, 0.2], effect=-1)), False),
        (rules.no_difference(rows([0.2, 0.2]), [0.1, 0.1], 0.1), True),
        (rules.no_difference(rows([0.2, 0.01]), [0.1, 0.1], 0.1), False),
        (rules.no_difference(rows([0.2, 0.2, 0.2, 0.01]), [0, 0, 0, 1], 0.1, share=0.25), True),
        (rules.no_difference(rows([2e-7], gap=0.002), [0.003], 0.01, gap=0.01), True),
        (rules.within([0.2, 0.3], 0.2, 0.3), True),
        (rules.within(0.1 + 0.2, 0.2, 0.3), True),
        (rules.mostly_significant(rows([0.05 * (1 - 1e-12)])), False),
        (rules.within([0.2, 0.31], 0.2, 0.3), False),
        (rules.share_of([True, True, False], "cases"), True),
        (rules.share_of([True, False], "cases"), False),
        (rules.share_of([True, True], "cases", 1), True),
        (rules.share_of([True] * 99 + [False], "cases", 1), False),
        (rules.all_of(a=rules.ClaimResult(True, ""), b=rules.ClaimResult(True, "")), True),
        (rules.all_of(a=rules.ClaimResult(True, ""), b=rules.ClaimResult(False, "")), False),
    ],
)
def test_rule(outcome, holds):
    assert outcome.holds is holds


def test_an_empty_value_gives_no_verdict():
    with pytest.raises(rules.NoVerdict):
        rules.within(np.nan, 0, 1)


@pytest.mark.parametrize("reach", [0.11, np.inf, np.nan])
def test_finding_nothing_is_no_verdict_without_a_narrow_interval(reach):
    with pytest.raises(rules.NoVerdict, match="inconclusive"):
        rules.no_difference(rows([0.9, 0.9]), [0.01, reach], 0.1)


def test_an_interval_reaches_as_far_as_scipys():
    one, other = np.random.default_rng(0).normal(10, 1, (2, 12))
    table = pd.DataFrame(
        {"subject": [*range(12)] * 2, "side": np.repeat(["a", "b"], 12), "x": [*one, *other]}
    )
    (reach,) = rules.reaches(table.assign(cell=""), "x", "side", ["cell"])
    assert reach == pytest.approx(np.abs(ttest_rel(one, other).confidence_interval(0.9)).max())


def test_holm_is_that_of_statsmodels():
    p = np.array([0.04, 0.001, 0.6, 0.011, 0.01, 0.6])
    assert rules.holm(p) == pytest.approx(multipletests(p, method="holm")[1])


@pytest.mark.parametrize(
    ("p", "power", "outcome", "verdict", "words"),
    [
        (0.01, 0.2, "two kinds", "holds", "more tightly than one group would"),
        (0.4, 0.9, "one group", "does not hold", "finds one group"),
        (0.4, 0.2, "inconclusive", "not run", "is inconclusive"),
    ],
)
def test_clusters_give_a_verdict_only_with_power(p, power, outcome, verdict, words):
    quality = pd.DataFrame(
        {"clustering": ["chains"], "size_1": 20, "size_2": 10, "silhouette": 0.2}
    )
    frames = {"cluster_quality": quality.assign(p_one_group=p, power=power, outcome=outcome)}
    conditions = {"b": Condition(rate_hz=14), "a": Condition(rate_hz=8)}
    (row,) = try_claims("lab", Study(recordings="sheet.tsv", conditions=conditions), frames)
    assert row["verdict"] == verdict
    assert words in next(describe(frames))


def test_every_claim_has_a_rule_and_every_rule_a_claim():
    stated = [(claim["paper"], claim["id"]) for claim in claims()]
    assert sorted(stated) == sorted((paper, key) for paper in RULES for key in RULES[paper])
    assert len({claim["claim"] for claim in claims()}) == len(stated) >= 25


@pytest.mark.parametrize(
    ("first", "second", "p", "n", "verdict"),
    [
        ("a", "b", 0.001, 20, "holds"),
        ("b", "a", 0.001, 20, "does not hold"),
        ("a", "b", np.nan, 2, "not run"),
        ("a", "b", 0.0625, 5, "not run"),  # five subjects can give no smaller p
    ],
)
def test_a_claim_finds_a_users_conditions_by_rate_in_either_order(first, second, p, n, verdict):
    conditions = {"b": Condition(rate_hz=14), "a": Condition(rate_hz=8)}
    tests = rows([p]).assign(
        family="chains: between rates",
        within="signal=native, type=1",
        channel="Oz",
        condition="",
        test="wilcoxon",
        least_p=2 / 2**n,
        first=first,
        second=second,
    )
    study = Study(recordings="sheet.tsv", conditions=conditions)
    (row,) = try_claims("lab", study, {"tests": tests})
    assert (row["id"], row["verdict"], row["evidence"]) == (
        "more-native",
        verdict,
        "own recordings",
    )


@pytest.mark.parametrize(
    ("share", "shuffled", "verdicts"),
    [
        (1, 0.5, ("holds", "does not hold")),
        (0.5, 1, ("does not hold", "holds")),
        (1, None, ("holds", "not run")),
    ],
)
def test_the_same_rule_is_tried_on_the_null(share, shuffled, verdicts):
    def frames(value):
        quantity = ["share of lengths with the lower WE at 13 Hz"]
        return value and {"entropy_models": pd.DataFrame({"quantity": quantity, "value": value})}

    (row,) = try_claims("models", Study(), frames(share), frames(shuffled))
    assert (row["verdict"], row["without_response"]) == verdicts
    assert row["evidence"] == "paper's model"


@pytest.mark.parametrize(
    ("rest", "leader", "people", "verdicts"),
    [
        ("closed", "alpha", 5, {"alpha-closed": "holds"}),
        ("rest_EC", "theta", 5, {"alpha-closed": "does not hold"}),
        ("EO", "alpha", 4, {"alpha-open": "not run"}),
        ("second rest", "alpha", 5, {}),
    ],
)
def test_the_leading_band_is_the_strongest(rest, leader, people, verdicts):
    bands = ["gamma", "beta", "alpha", "theta", "delta"]
    shares = [0.6 if band == leader else 0.01 if band == "alpha" else 0.1 for band in bands]
    cell = {"channel": "Oz", "condition": rest, "levels": 5, "period": "whole", "band": bands}
    rows = (pd.DataFrame(cell | {"subject": k, "share": shares}) for k in range(people))
    study = Study(recordings="sheet.tsv", conditions={rest: Condition()})
    tried = try_claims("lab", study, {"energy_spectra": pd.concat(rows)})
    assert {row["id"]: row["verdict"] for row in tried} == verdicts
