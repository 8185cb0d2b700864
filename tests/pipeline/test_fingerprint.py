"""A job's fingerprint covers the source that it uses, and no other."""

import re

import pytest
from driving import ROOT

from evokelet.core.locations import PACKAGE
from evokelet.pipeline.fingerprint import sources_of

DESCRIPTIONS = r"pipeline/columns|(core|analyses/\w+|papers/\w+)/tables"


def used_by(module):
    files = sources_of((f"evokelet.{module}", "evokelet.pipeline.calling"))
    return {file.relative_to(PACKAGE).with_suffix("").as_posix() for file in files}


@pytest.mark.parametrize(
    ("module", "used"),
    [
        ("pipeline.steps.ingest", "io/read"),
        ("pipeline.steps.clean", "preprocess/cleaning/subject"),
        ("pipeline.steps.average", "preprocess/epoching"),
        ("analyses.peaks.compute", "signal/peaks/picking"),
    ],
)
def test_a_subjects_first_jobs_rest_on_no_description_no_paper_and_no_report(module, used):
    assert used in (files := used_by(module))
    others = f"{DESCRIPTIONS}|signal/sums/regression|papers/|report/"
    assert not [name for name in files if re.match(others, name)]


def test_each_rule_has_the_fingerprint_of_the_module_that_it_calls():
    text = "".join(file.read_text("utf-8") for file in ROOT.glob("workflow/rules/*.smk"))
    called = set(re.findall(r'call\("(.+?)"', text))
    downloads = {f"evokelet.pipeline.steps.{name}" for name in ("download", "fetch_cvep")}
    assert called - downloads == set(re.findall(r'fingerprint\(\s*"(.+?)"', text))
