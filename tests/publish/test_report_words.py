"""What the pages say of claims, tests, warnings and sources."""

import re

import pandas as pd
import pytest

from evokelet.jobs.catalog import TABLES
from evokelet.papers.published import claims, papers
from evokelet.publish import effects, findings, page_quality
from evokelet.publish.citations import cited
from evokelet.publish.pages import front_page


def badges(*verdicts):
    """Return the front page's badges for one paper: its tally, and then each claim's."""
    start = claims()[0] | {"study": "s", "evidence": "simulated", "observed": ""}
    study = {"name": "s", "description": "", "evidence": "simulated", "subjects": 1}
    study |= {"is_own": False, "findings": [], "checks": [], "featured": None}
    page = front_page([study], papers(), [start | own for own in verdicts])
    return re.findall('class="badge.*?>(.*?)<', page)


@pytest.mark.parametrize(
    ("verdict", "null", "shown"),
    [
        ("holds", "does not hold", "✓ supported"),
        ("holds", "holds", "○ holds without a response too"),
        ("holds", "not run", "○ holds, null not run"),
        ("does not hold", "does not hold", "✗ does not hold"),
    ],
)
def test_a_claim_is_supported_only_if_it_needs_the_response(verdict, null, shown):
    assert badges({"verdict": verdict, "without_response": null}) == [f"{shown}: 1", shown]


def test_claims_stored_with_no_null_show_their_verdict():
    assert badges({"verdict": "holds"}) == ["✓ holds: 1", "✓ holds"]


def said(*p_values, least_p=1e-6, **more):
    rows = [
        {"family": f"{k}: between groups", "comparison": f"m{k}", "p_adjusted": p}
        for k, p in enumerate(p_values)
    ]
    more = {"least_p": least_p, "measure": "m", "within": ""} | more
    return list(findings.of_tests({"tests": pd.DataFrame(rows).assign(**more)}, TABLES))


def test_a_rank_test_is_said_in_a_readers_words():
    place = {"channel": "Oz", "condition": "vep", "within": "component=P100"}
    (text,) = said(0.01, measure="latency_ms", first="old", second="young", **place)
    assert "The clearest is old against young, on P100 latency at Oz in vep, with" in text


def test_a_lone_result_among_many_families_may_be_chance():
    (weak,), (strong,) = said(0.9, 0.02, 0.5), said(0.9, 0.01, 0.5)
    assert "1 of 3 tests" in weak
    assert "m1, with adjusted p = 0.02. Among so many families, that may be chance." in weak
    assert strong.endswith("m1, with adjusted p = 0.01.")


def test_tests_that_could_show_nothing_are_left_out():
    assert said(0.3, 0.1, least_p=0.1) == said(float("nan")) == []


def test_each_check_is_heard_early_and_with_its_worst_value():
    rows = [("mains", 1.2, "a"), ("mains", 66.6, "b"), ("flat", 60, "b")]
    quality = pd.DataFrame(rows, columns=["check", "value", "subject"])
    quality = quality.assign(warning=["x", "y", "z"], unit="µV", file="", condition="", channel="")
    found = findings.warnings({"quality": quality})
    assert [warning["text"] for warning in found] == ["x", "z", "y"]
    mains, _ = page_quality.by_check({"quality": quality}, found)
    assert (mains["who"], mains["values"]) == ("subjects a and b", "1.2–66.6 µV")


def test_a_work_is_cited_once_and_listed():
    texts = ["By cluster permutation tests (MNE-Python) and autoreject (Jas et al., 2017)."]
    mixed = effects.methods(pd.DataFrame({"method": ["mixed ANOVA", "mixed model"]}))
    (one, model, two), references = cited([*texts, mixed, "SciPy 1.2.3 and MNE-Python."])
    assert one == (
        "By cluster permutation tests (Maris and Oostenveld, 2007; MNE-Python, Gramfort et al., "
        "2013) and autoreject (Jas et al., 2017)."
    )
    assert two == "SciPy 1.2.3 (Virtanen et al., 2020) and MNE-Python."
    assert "Greenhouse and Geisser's (1959) correction" in model
    assert not re.search(r"\([^)]*\(", model)
    first = "Gramfort Greenhouse Holm Jas Kenward Maris Seabold Virtanen"
    assert " ".join(text.split()[0] for text in references) == first


def test_the_methods_name_only_the_models_that_were_fitted():
    text = effects.methods(pd.DataFrame({"method": ["ANOVA"]}))
    assert "ANOVA" in text and "Greenhouse" not in text and "mixed model" not in text


def test_an_effect_on_a_dense_cap_is_told_at_oz_in_words_and_units():
    same = {"table": "peaks", "measure": "latency_ms", "effect": "group", "note": "", "n": 6}
    same |= {"within": "condition=a, b, component=P100", "contrast": "a − b", "p_unpooled": 0.0}
    same |= dict.fromkeys(["df1", "df2", "statistic", "partial_eta2", "eta2_low", "eta2_high"], 1)
    same |= {"difference": -14, "difference_low": -17, "difference_high": -11}
    p = {"Fz": 1e-6, "Oz": 1e-4, "F3": None} | {f"E{k}": 0.5 for k in range(29)}
    rows = pd.DataFrame([same | {"channel": k, "p": v, "p_adjusted": v} for k, v in p.items()])
    rows.loc[2, "note"] = "cannot be estimated, since these cells are empty: group=a"
    (text,) = effects.findings({"effects": rows}, TABLES)
    assert "at 2 channels. The clearest at Oz is on P100 latency in a, b: F" in text
    assert text.endswith("a − b is −14 ms (−17 to −11).")
    (few, fault) = effects.findings({"effects": rows[:3]}, TABLES)
    assert "The clearest is on P100 latency at Fz in a, b: F" in few and "at F3" in fault
