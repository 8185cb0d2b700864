from itertools import product

import pytest
import yaml
from lab import write_recording

from evokelet.cli import main
from evokelet.core.errors import InputError
from evokelet.pipeline.loading import load_project
from evokelet.study.reference import members

NAMES = ("ann", "ben", "cat", "dan", "eve", "fay")


@pytest.fixture
def planned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def plan(people, names=NAMES, **design):
        rows = ["subject,file,visit,eye"]
        for name in names:
            for visit, eye in ((1, "OD"), (1, "OS"), (2, "OD"), (2, "OS")):
                (file := tmp_path / f"{name}{visit}{eye}.edf").touch()
                rows.append(f"{name},{file.name},{visit},{eye}")
        (tmp_path / "sheet.csv").write_text("\n".join(rows))
        (tmp_path / "people.csv").write_text(people)
        study = {
            "recordings": "sheet.csv",
            "people": "people.csv",
            "channels": ["Oz"],
            "conditions": {"vep": {"marker": "1"}},
            "analyses": {"measures": {}},
            "design": {"within": ["visit", "eye"], **design},
        }
        return load_project({"studies": {"s": study}}, "config").plans["s"]

    return plan


def table(heading, *cells):
    return "\n".join([heading, *(f"{n},{c}" for n, c in zip(NAMES, cells, strict=False))])


def test_numbers_words_and_levels_are_read_as_a_spreadsheet_saves_them(planned):
    rows = ["sub-ann;31,5;F;MS", "sub-ben;n/a;m;MS", "sub-cat;40;f;ms"]
    rows += ["sub-dan;50;M;control", "sub-eve;60;F;control", "sub-fay;70;F;control"]
    people = "\n".join(["Participant ID;Age;Sex;Group", *rows])
    plan = planned(people, between=["group"], covariates=["age", "sex"])
    assert plan.people["age"].by_subject == {
        "ann": 31.5,
        "cat": 40,
        "dan": 50,
        "eve": 60,
        "fay": 70,
    }
    assert [plan.people["sex"].at(name) for name in NAMES] == list("FmFmFF")
    assert list(plan.between["group"].values()) == ["MS"] * 3 + ["control"] * 3
    assert len(plan.warnings) == 1
    assert "There is no age for ben, so the adjusted effects leave out 1 of 6" in plan.warnings[0]


def test_a_row_for_each_visit_gives_each_cell_its_value(planned):
    people = "subject,visit,age,edss\nann,1,30,2\nann,2,,4\nben,1,40,1\nben,2,,"
    known = planned(people, NAMES[:2], scores=["edss"]).people
    assert [known["edss"].at("ann", cell) for cell in ("vep/1/OS", "vep/2/OD", "")] == [2, 4, 3]
    assert known["edss"].at("ben", "vep/2/OD") is None
    assert known["age"].at("ben", "vep/2/OD") == 40


def test_whoever_is_in_one_table_only_is_named(planned):
    said = " ".join(planned("subject,age\nanne,1\nS7,2\nben,3", ["ann", "07", "ben"]).warnings)
    assert "no row for 1 of 3 subjects: ann. Add them, or correct" in said
    assert "'anne' for 'ann'" in said
    assert "'S7' as '07'" in said
    assert "No recording is of anne (1 in all)" in said


def test_sides_are_read_in_any_spelling_and_a_missing_row_is_no_control(planned):
    plan = planned(table("subject,side", "right", "LE", "OU", "", "n/a"), affected="side")
    assert plan.affected == {"ann": "OD", "ben": "OS", "cat": "both", "dan": "", "eve": ""}


def test_a_code_for_an_unknown_number_is_questioned(planned):
    plan = planned(table("subject,age", 30, 41, 52, 999, 35, 60), covariates=["age"])
    assert "The age of 'dan' is taken as 999" in plan.warnings[0]


@pytest.mark.parametrize(
    ("people", "design", "said"),
    [
        (table("subject,age", 30, 41, "89+"), {"covariates": ["age"]}, "'89\\+' of subject 'cat'"),
        (table("subject,age", 30, 41), {"covariates": ["aeg"]}, "Did you mean 'age'"),
        (table("subject,sex", "f", "m"), {"scores": ["sex"]}, "'f' of subject 'ann' is no number"),
        (table("subject,side", "OD", "x"), {"affected": "side"}, "'x' for 'ben'"),
        (table("subject,age", *range(6)), {"between": ["age"]}, "to `design.covariates`"),
        ("subject,age\nann,30\nann,31", {}, "lines 2 and 3: 'ann' has two rows"),
        ("subject,age\nzoe,30", {}, "none of the study's subjects"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(planned, people, design, said):
    with pytest.raises(InputError, match=said):
        planned(people, **design)


def test_groups_that_hardly_overlap_in_a_covariate_are_warned_of(planned):
    def said(*ages):
        cells = (f"{group},{age}" for group, age in zip("AAABBB", ages, strict=True))
        people = table("subject,group,age", *cells)
        return planned(people, between=["group"], covariates=["age"]).warnings

    assert (
        "'A' (20 to 30) and 'B' (50 to 70) hardly overlap in age" in said(20, 25, 30, 50, 60, 70)[0]
    )
    assert not said(20, 45, 60, 30, 50, 70)


def test_init_takes_the_table_beside_the_recordings_and_its_visits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = ["participant_id,visit,group,age"]
    for k, (name, visit) in enumerate(product(("ann", "ben"), (1, 2))):
        write_recording(tmp_path / "eeg" / f"{name}_visit{visit}.edf", k)
        lines.append(f"{name},{visit},{'control' if name == 'ann' else 'patient'},{30 + k}")
    (tmp_path / "eeg/participants.csv").write_text("\n".join(lines))
    assert main(["init", ".", "eeg"]) == 0
    config = yaml.safe_load((tmp_path / "config/config.yaml").read_text())
    (plan,) = load_project(config, "config").plans.values()
    assert plan.between == {"group": {"ann": "control", "ben": "patient"}}
    assert set(plan.people["age"].by_cell["ben"].values()) == {32, 33}


def test_numbered_sites_are_levels_and_other_numbers_are_amounts(planned):
    people = table("subject,Site ID,dose", "1,1", "2,2", "3,3", "1.0,1", "2,2", "3,3")
    plan = planned(people, covariates=["Site ID", "dose"])
    assert list(plan.people["dose"].by_subject.values()) == [1, 2, 3] * 2
    sites = list(plan.people["site_id"].by_subject.values())
    assert (sites[1:3], sites[:3]) == (["2", "3"], sites[3:])
    assert not plan.warnings


def test_init_asks_for_no_groups_that_the_table_gives(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = ("C1", "C2", "P1", "P2")
    for k, name in enumerate(names):
        write_recording(tmp_path / "eeg" / f"{name}.edf", k)
    assert main(["init", "before", "eeg"]) == 0
    assert "No groups are assumed" in capsys.readouterr().out
    (tmp_path / "eeg/people.csv").write_text("id,group\n" + "".join(f"{n},{n[0]}\n" for n in names))
    assert main(["init", "after", "eeg"]) == 0
    assert "No groups are assumed" not in capsys.readouterr().out


def test_a_patient_with_no_side_is_no_control(planned):
    people = table("subject,group,side", "ms,OD", "ms,OS", "ms,", "hc,", "hc,", "hc,")
    plan = planned(people, affected="side")
    assert plan.affected == {"ann": "OD", "ben": "OS", "dan": "", "eve": "", "fay": ""}
    assert "no side for cat, so their eyes are neither" in plan.warnings[0]
    assert list(members(plan, {"side": "neither"})) == ["dan", "eve", "fay"]


@pytest.mark.parametrize(("age", "count"), [(430, 1), (85, 0)])
def test_a_covariate_far_from_all_others_is_reported(planned, age, count):
    ages = dict(zip("abcdefghij", (age, *range(20, 47, 3)), strict=True))
    people = "subject,age\n" + "".join(f"{name},{own}\n" for name, own in ages.items())
    warnings = planned(people, names=ages, covariates=["age"]).warnings
    assert sum(f"'a' is {age}, and the others' are 20 to 44" in w for w in warnings) == count


def test_a_visit_under_another_name_gets_the_sheets_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for k, (name, visit) in enumerate(product(("ann", "ben"), (1, 2))):
        write_recording(tmp_path / "eeg" / f"{name}_visit{visit}.edf", k)
    assert main(["init", ".", "eeg"]) == 0
    text = (tmp_path / "config/config.yaml").read_text().replace("[session]", "[visit]")
    with pytest.raises(InputError, match="'visit', which the sheet calls 'session'"):
        load_project(yaml.safe_load(text), "config")
