import pytest
from hypothesis import given
from hypothesis import strategies as st

from evokelet.report.versions.tsv import cell, read_tsv, write_tsv


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x", "@SUM(A1)", " =A1"])
def test_text_is_never_a_formula(text):
    assert cell(text) == f"'{text}"


def test_numbers_stay_numbers():
    values = [-1.23456789, -0.0, 3, float("nan"), None]
    assert [cell(value) for value in values] == ["-1.23457", "0", "3", "", ""]


def test_truth_is_written_as_a_data_package_has_it():
    assert [cell(True), cell(False), cell(1)] == ["true", "false", "1"]


@given(st.text(st.characters(exclude_categories=["Cc", "Cs"])))
def test_any_text_comes_back(tmp_path, text):
    write_tsv(tmp_path / "t.tsv", ["subject", "n"], [{"subject": text, "n": 1}])
    assert read_tsv(tmp_path / "t.tsv") == [{"subject": text, "n": "1"}]
