"""A study goes on without the recordings that it cannot read, or does not need."""

import os

import pytest
from driving import evokelet, table, write_config
from lab import write_recording
from running import VEP, Ran

from evokelet.core.errors import InputError

LAB = {"recordings": "sheet.tsv", "channels": ["Oz"], "conditions": {"vep": VEP}}
SKIPPING = {"averaging": {"skip_missing": True}}


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """Return what writes a sheet with a file for each of these subjects, named p0.edf and so on."""
    monkeypatch.chdir(tmp_path)

    def lab(subjects):
        for k in range(len(subjects)):
            write_recording(f"p{k}.edf", k, 100 + 2 * k)
        rows = [f"{subject}\tp{k}.edf\n" for k, subject in enumerate(subjects)]
        (tmp_path / "sheet.tsv").write_text("subject\tfile\n" + "".join(rows))

    return lab


def test_corrupt_files_are_left_out_and_the_report_says_so(lab, tmp_path):
    lab("abbcd")
    os.truncate("p0.edf", 5000)
    (tmp_path / "p1.edf").write_bytes(b"")
    write_recording("p4.edf", 4, marker="nothing of use")
    write_config(tmp_path, {"lab": LAB | SKIPPING | {"analyses": {"measures": {}}}})
    said = evokelet(tmp_path, "run").stdout
    p100 = table(tmp_path, "lab", "peaks").query("component == 'P100'")
    assert p100["subject"].tolist() == ["b", "c"]
    assert p100["latency_ms"].tolist() == pytest.approx([104, 106], abs=1)
    left_out = table(tmp_path, "lab", "quality").query("check == 'left out'")
    assert left_out["subject"].tolist() == ["a", "b", "d"]
    page = (tmp_path / "results/lab/report.html").read_text("utf-8")
    for text in (said, page):
        assert "p0.edf was left out: the header claims 60 records" in text
        assert "p1.edf was left out: the file is empty" in text
    assert "EEG of 2 subjects" in page
    assert "subject a (unreadable recording)" in page


def test_without_skip_missing_the_error_names_the_remedy(lab, tmp_path):
    lab("ab")
    os.truncate("p1.edf", 5000)
    with pytest.raises(InputError, match=r"(?s)p1.edf: .*cut short.*skip_missing: true.*`exclude`"):
        Ran(tmp_path, LAB)


def test_most_of_a_study_is_never_left_out(lab, tmp_path):
    lab("abc")
    with pytest.raises(InputError, match=r"3 of 3 recordings cannot be read.*`sfreq_hz` is 500"):
        Ran(tmp_path, LAB, SKIPPING, {"reading": {"sfreq_hz": 500}})


def test_an_excluded_subjects_file_may_be_missing_and_no_other(lab, tmp_path):
    lab("ab")
    (tmp_path / "p0.edf").unlink()
    ran = Ran(tmp_path, LAB, SKIPPING, {"exclude": [{"subject": "a", "reason": "withdrew"}]})
    assert ran.epochs["subject"].tolist() == ["b"]
    with pytest.raises(InputError, match=r"no file matches 'p0.edf'"):
        Ran(tmp_path, LAB, SKIPPING, {"exclude": [{"subject": "b", "reason": "withdrew"}]})


def test_a_local_copy_may_lack_an_excluded_subject(tmp_path):
    write_recording(tmp_path / "S001/S001R03.edf", 0)
    study = {"eegmmidb": {"subjects": [1, 2], "local_copy": str(tmp_path)}, "channels": ["Oz"]}
    study |= {"conditions": {"task": VEP}, "exclude": [{"subject": "S002", "reason": "noisy"}]}
    assert Ran(tmp_path, study).epochs["subject"].tolist() == ["S001"]
