"""Configs and sample sheets, checked as a whole."""

from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evokelet import InputError
from evokelet.io.settings import Run
from evokelet.pipeline.loading import load_project
from evokelet.study.config_file import read_config
from evokelet.study.subjects import file_stem

STUDY = {"recordings": "s.csv", "channels": ["O1", "Oz"], "conditions": {"vep": {"marker": "1"}}}
NAMES = ["007", "NA", "Иванов 1"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a [1].edf").touch()
    Path("s.csv").write_text("subject,file\n" + "".join(f"{n},a [1].edf\n" for n in NAMES), "utf-8")


def subjects(**changes):
    return load_project({"studies": {"lab": STUDY | changes}}, "c.yaml").plans["lab"].subjects


@given(
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
    st.sampled_from(["", "Our study\r\n\r\n"]),
)
def test_a_sheet_however_it_is_saved(delimiter, encoding, title):
    rows = [[" Subject", "FILE ", "sfreq_hz"], ["", "", ""]]
    rows += [[name, " a [1].edf", '"250,5"'] for name in NAMES]
    Path("s.csv").write_bytes((title + "\r\n".join(map(delimiter.join, rows))).encode(encoding))
    found = [(s.name, s.runs[0].file, s.runs[0].reading.sfreq_hz) for s in subjects().values()]
    assert found == [(name, "a [1].edf", 250.5) for name in NAMES]


def test_what_r_writes_for_an_empty_cell_is_empty():
    Path("s.csv").write_text("subject,file,condition,events,unit\nNA,a [1].edf,NA,NA,n/a\n")
    assert subjects(description=None)["NA"].runs == (Run(file="a [1].edf"),)


def test_a_workbook_keeps_the_zeros_that_it_shows():
    book = openpyxl.Workbook()
    for row in (["subject", "file"], [7, "a [1].edf"], ["NA", "*.edf"]):
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save("s.xlsx")
    assert list(subjects(recordings="s.xlsx")) == ["007", "NA"]


@pytest.mark.parametrize("name", ["two  spaces.edf", "Андреи\u0306.edf"])
def test_a_file_name_that_tidying_would_change_is_found(name):
    Path(name).touch()
    Path("s.csv").write_text(f"subject,file\n1,{name}\n", "utf-8")
    assert subjects()["1"].runs[0].file == name


@pytest.mark.parametrize("parts", [["1", "2", "10"], ["a", "a2", "aB"], ["", "_again"]])
@pytest.mark.parametrize("ending", ["_events.tsv", "-eve.fif", "markers.csv"])
def test_each_file_of_a_glob_gets_its_own_marker_file(parts, ending):
    pairs = {f"run{part}.edf": f"run{part}{ending}" for part in parts}
    for name in (*pairs, *pairs.values()):
        Path(name).touch()
    Path("s.csv").write_text(f"subject,file,events\n1,run*.edf,run*{ending}\n")
    assert [(run.file, run.events) for run in subjects()["1"].runs] == sorted(pairs.items())


def test_every_problem_of_the_config_and_the_sheet_is_reported_together():
    Path("s.csv").write_text("subject,file,condition,unit\n1,b.edf,,\n,a [1].edf,vpe,ohm\n")
    with pytest.raises(InputError) as caught:
        subjects(notch=50, averaging={"epochs": "many"}, channels=["T5", "P7"])
    for words in [
        *("Did you mean 'notch_hz'?", "averaging.epochs` is 'many'", "T5 and P7"),
        *("line 2: no file matches 'b.edf'", "line 3: `subject` is empty", "'vpe'", "'ohm'"),
    ]:
        assert words in str(caught.value)


def test_exclusions_take_out_a_subject_or_a_channel_and_need_a_reason():
    exclude = [{"subject": "NA"}, {"subject": "007", "channel": "Oz"}]
    found = subjects(exclude=[entry | {"reason": "noisy"} for entry in exclude])
    assert {k: s.channels for k, s in found.items()} == {"007": ("O1",), NAMES[2]: ("O1", "Oz")}
    with pytest.raises(InputError, match=r"exclude\.0\.reason` is missing"):
        subjects(exclude=exclude)


@given(st.lists(st.text("./\\-~$;`'\"%{}* a2Eя\n", min_size=1), min_size=2, unique=True))
def test_subjects_get_safe_and_distinct_file_names(names):
    stems = [file_stem(name) for name in names]
    assert len(set(stems)) == len(names)
    assert not set("".join(stems)) & set("/\\~$;`'\"{}*\n")
    assert not any(stem.startswith((".", "-")) for stem in stems)


JUNK = st.recursive(
    st.sampled_from([None, True, -1, 0, 2.5, "", "x", "1"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["vep", "marker", "rate_hz", "subjects", "chains"]), inner
        )
    ),
    max_leaves=6,
)
KEYS = [*STUDY, "simulate", "eegmmidb", "exclude", "band_hz", "analyses", "averaging", "rename"]


@given(st.dictionaries(st.sampled_from(KEYS), JUNK, min_size=1))
def test_any_settings_give_a_study_or_a_message(changes):
    try:
        assert subjects(**changes)
    except InputError as error:
        assert str(error).startswith("Nothing was run")


def test_yaml_keeps_text_as_text_and_refuses_a_repeated_key():
    (path := Path("c.yaml")).write_text("off: {marker: 010}\n", "utf-16")
    assert read_config(path, []) == {"off": {"marker": "010"}}
    path.write_text("a: 1\na: 2\n")
    with pytest.raises(InputError, match="line 2: 'a' is there twice"):
        read_config(path, [])


@pytest.mark.parametrize(
    ("page", "names", "group"),
    [
        ("gbk", ["张三", "李四"], "对照"),
        ("cp932", ["山田", "さとう"], "患者"),
        ("cp949", ["김철수", "이영희"], "대조군"),
        ("cp1251", ["Иванов", "ПЕТРОВ"], "ФС"),
        ("cp1252", ["Müller", "José"], "Parkinson’s"),
    ],
)
def test_a_sheet_in_a_code_page_is_read_with_a_note(page, names, group):
    rows = "".join(f"{name},a [1].edf,{group}\r\n" for name in names)
    Path("s.csv").write_bytes(f"subject,file,group\r\n{rows}".encode(page))
    plan = load_project({"studies": {"lab": STUDY}}, "c.yaml").plans["lab"]
    assert plan.groups == dict.fromkeys(names, group)
    assert f"read as {page}" in plan.warnings[0]


def test_a_group_of_n_a_is_no_group():
    groups = ["n/a", "N/A", "none", "in/active"]
    rows = "".join(f"{k},a [1].edf,{group}\n" for k, group in enumerate(groups))
    Path("s.csv").write_text(f"subject,file,group\n{rows}")
    assert [subject.group for subject in subjects().values()] == ["", "", "none", "in/active"]


@pytest.mark.parametrize(
    ("names", "words"),
    [(["aux"], "cannot name"), (["lab."], "cannot name"), (["lab", "LAB"], "only in case")],
)
def test_windows_refuses_study_names_that_linux_keeps(monkeypatch, names, words):
    config = {"studies": {name: {"analyses": {"resolution": {}}} for name in names}}
    assert list(load_project(config, "").plans) == names
    monkeypatch.setattr("sys.platform", "win32")
    with pytest.raises(InputError, match=words):
        load_project(config, "")


def test_the_references_words_may_have_capitals():
    project = load_project({"studies": {"lab": STUDY | {"reference": "Average"}}}, "c.yaml")
    assert project.plans["lab"].study.reference == ("average",)
