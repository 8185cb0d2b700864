"""What the pages say of claims, tests, warnings and sources."""

import re

import pandas as pd
import pytest

from evokelet.papers.claims.published import claims, papers
from evokelet.report.pages import quality
from evokelet.report.pages.pages import front_page
from evokelet.report.pages.quality import by_check
from evokelet.report.text import effects, findings
from evokelet.report.text.citations import cited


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


def test_each_check_is_heard_early_and_with_its_worst_value():
    rows = [("mains", 1.2, "a"), ("mains", 66.6, "b"), ("flat", 60, "b")]
    quality = pd.DataFrame(rows, columns=["check", "value", "subject"])
    quality = quality.assign(warning=["x", "y", "z"], unit="µV", file="", condition="", channel="")
    found = findings.warnings({"quality": quality})
    assert [warning["text"] for warning in found] == ["x", "z", "y"]
    mains, _ = by_check({"quality": quality}, found)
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
    first = "Bell Brunner, Gramfort Greenhouse Jas Kenward Maris Seabold Virtanen"
    assert " ".join(text.split()[0] for text in references) == first


def test_the_methods_name_only_the_models_that_were_fitted():
    text = effects.methods(pd.DataFrame({"method": ["ANOVA"]}))
    assert "ANOVA" in text and "Greenhouse" not in text and "mixed model" not in text


def test_a_warning_of_the_study_is_not_put_down_to_the_few_with_their_own():
    rows = pd.DataFrame({"subject": ["", "a", "b"], "warning": ["In many.", "", "Before."]})
    rows = rows.assign(check="wave outside N170", value=150.0, unit="ms")
    (found,) = quality.by_check({"quality": rows}, [{"check": "wave outside N170"}])
    assert found["who"] == ""
    assert [row["subject"] for row in quality.grid({"quality": rows}, [])["rows"]] == ["b"]
