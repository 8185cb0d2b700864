"""Each kind of verdict rule, going both ways."""

import numpy as np
import pandas as pd
import pytest

from evokelet.evoked.settings import Condition
from evokelet.publish.claims import rules
from evokelet.publish.claims.trial import RULES, try_claims
from evokelet.publish.papers import claims
from evokelet.study.settings import Study


def rows(p, effect=1.0, gap=1.0):
    return pd.DataFrame({"p_adjusted": p, "effect": effect, "median_difference": gap})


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
        (rules.rarely_significant(rows([0.2, 0.2])), True),
        (rules.rarely_significant(rows([0.2, 0.01])), False),
        (rules.rarely_significant(rows([0.2, 0.2, 0.2, 0.01]), share=0.25), True),
        (rules.rarely_significant(rows([2e-7], gap=0.002), gap=0.01), True),
        (rules.within([0.2, 0.3], 0.2, 0.3), True),
        (rules.within([0.2, 0.31], 0.2, 0.3), False),
        (rules.share_of([True, True, False], "cases"), True),
        (rules.share_of([True, False], "cases"), False),
        (rules.share_of([True, True], "cases", 1), True),
        (rules.share_of([True] * 99 + [False], "cases", 1), False),
        (rules.all_of(a=rules.Outcome(True, ""), b=rules.Outcome(True, "")), True),
        (rules.all_of(a=rules.Outcome(True, ""), b=rules.Outcome(False, "")), False),
    ],
)
def test_rule(outcome, holds):
    assert outcome.holds is holds


def test_an_empty_value_gives_no_verdict():
    with pytest.raises(rules.TooFew):
        rules.within(np.nan, 0, 1)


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
        p=p,
        first=first,
        second=second,
    )
    study = Study(recordings="sheet.tsv", conditions=conditions)
    (row,) = try_claims(
        "lab", study, {"tests": tests, "epochs": pd.DataFrame({"subject": range(n)})}
    )
    assert (row["id"], row["verdict"], row["evidence"]) == (
        "more-native",
        verdict,
        "own recordings",
    )


@pytest.mark.parametrize(("one_tone", "verdict"), [(0.5, "holds"), (0.9, "does not hold")])
def test_a_comparison_of_two_values(one_tone, verdict):
    table = pd.DataFrame({"quantity": ["WE of 2 + 7 Hz", "WE of 13 Hz"], "value": [0.8, one_tone]})
    (row,) = try_claims("models", Study(), {"entropy_models": table})
    assert (row["verdict"], row["evidence"]) == (verdict, "paper's model")
