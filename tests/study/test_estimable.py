"""Designs that can estimate nothing, and those that only look so."""

from pathlib import Path

import pytest

from evokelet import InputError
from evokelet.pipeline.loading import load_project


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def warnings(more=None, **columns):
    """Plan a study with these factors between subjects. A letter is one subject's level."""
    lines = [",".join(["subject", "file", *columns])]
    for k, levels in enumerate(zip(*columns.values(), strict=True)):
        Path(f"{k}.edf").touch()
        lines.append(",".join([f"S{k}", f"{k}.edf", *levels]).replace("_", ""))
    Path("s.csv").write_text("\n".join(lines))
    study = {"recordings": "s.csv", "channels": ["Oz"], "conditions": {"vep": {"marker": "1"}}}
    study |= {"design": {"between": list(columns)}} | (more or {})
    found = load_project({"studies": {"lab": study}}, "c.yaml").plans["lab"].warnings
    return [text for text in found if "estimated" in text]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (
            {"group": "ccccpppp", "age": "12345678"},
            "'age' has 8 levels among 8 .* `design.covariates`",
        ),
        ({"group": "ccccpppp", "age": "12341256"}, "'age' has 6 levels among 8"),
        ({"code": "123455"}, "'code' has 5 levels among 6"),
        ({"group": "cccppp", "site": "aaabbb"}, "'group' and 'site' split .* Keep one"),
        ({"group": "ccccpppp", "drug": "nnnnaabb"}, "each level of 'drug' occurs in only one"),
    ],
)
def test_a_design_that_more_subjects_would_not_help_is_refused(columns, words):
    with pytest.raises(InputError, match=words):
        warnings(**columns)


@pytest.mark.parametrize(
    "columns",
    [
        {"group": "c", "age": "1"},
        {"group": "cp", "sex": "fm"},
        {"group": "ccpp", "sex": "ffmm"},
        {"group": "cccpp", "sex": "fmfff"},
        {"group": "cccccc", "sex": "ffffff"},
        {"group": "cccppp", "sex": "ffmffm"},
        {"group": "ccppp_", "site": "aaaaab"},
        {"age": "1234556788"},
    ],
)
def test_a_study_that_is_growing_or_has_an_effect_to_test_runs(columns):
    assert not warnings(**columns)


def test_waveforms_need_one_subject_fewer():
    assert not warnings({"analyses": {"waveforms": {}}}, code="123455")


def test_an_empty_combination_is_a_warning_and_counts_only_those_who_are_not_excluded():
    (text,) = warnings(
        {"exclude": [{"subject": "S7", "reason": "moved"}]}, group="ccccpppp", sex="ffmmfffm"
    )
    assert "no subject has group=p with sex=m" in text
