"""Names that nearly match are joined or reported."""

from pathlib import Path

import pytest
from running import Ran
from writers import SFREQ, edf, flash_notes, noise

from evokelet.core.spelling import are_alike, plain
from evokelet.pipeline.loading import load_project

STUDY = {"channels": ["Oz"], "conditions": {"vep": {"marker": "flash"}}}


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def planned(recordings, **settings):
    study = STUDY | {"recordings": recordings} | settings
    return load_project({"studies": {"s": study}}, "config").plans["s"]


def sheet(column, **levels):
    edf(Path("a.edf"), notes=flash_notes())
    rows = "".join(f"{subject}\ta.edf\t{level}\n" for subject, level in levels.items())
    Path("sheet.tsv").write_text(f"subject\tfile\t{column}\n{rows}")
    return "sheet.tsv"


def bids(subjects, *rows):
    for name in subjects:
        Path(f"bids/sub-{name}/eeg").mkdir(parents=True)
        edf(Path(f"bids/sub-{name}/eeg/sub-{name}_task-a_eeg.edf"), notes=flash_notes())
    Path("bids/participants.tsv").write_text("\n".join(["participant_id\tgroup", *rows]))
    return "bids"


@pytest.mark.parametrize(
    "spellings",
    [
        "1|1.0|01|1,0|+1",
        "0.5|.50|0,5|5.0E-01",
        "0|-0.0",
        "Left eye|left_eye|LEFT-EYE",
        "V01|v1|v_1",
    ],
)
def test_spellings_that_are_one(spellings):
    assert len(set(map(plain, spellings.split("|")))) == 1


@pytest.mark.parametrize(
    "pair",
    [
        "1|-1",
        "1|10",
        "100|1",
        "1,000|1",
        "1.05|1.5",
        "A+|A-",
        "1-2|12",
        "typical|atypical",
        "groupA|groupB",
        "male|female",
        "RRMS|PPMS",
        "stageII|stageIII",
        "T1|T2",
        "face1|face11",
        "before|after",
    ],
)
def test_names_that_differ_on_purpose(pair):
    one, other = pair.split("|")
    assert plain(one) != plain(other)
    assert not are_alike(one, other)


def test_one_number_written_two_ways_is_one_level():
    plan = planned(sheet("dose", a=1, b=1.0, c=2, d="2.0"), design={"between": ["dose"]})
    assert plan.between == {"dose": {"a": "1", "b": "1", "c": "2", "d": "2"}}
    assert not plan.warnings


@pytest.mark.parametrize(
    "pair", ["control|controls", "patient|pateint", "patient|patlent", "M|male", "site-1|site1"]
)
def test_levels_that_may_be_one_are_reported(pair):
    one, other = pair.split("|")
    (warning,) = planned(sheet("group", a=one, b=other, c="other")).warnings
    assert f"'{one}' and '{other}' are taken as two levels of group" in warning


@pytest.mark.parametrize("cell", ["NA", "NaN", "#DIV/0!"])
def test_a_cell_that_may_be_empty_is_reported(cell):
    (warning,) = planned(sheet("dose", a=1, b=cell), design={"between": ["dose"]}).warnings
    assert f"'{cell}' is taken as a level of dose" in warning


def test_tasks_that_may_be_one_are_reported():
    (warning,) = planned(sheet("task", a="checker", b="Checker", c="checkers", d="rest")).warnings
    assert "'Checker' and 'checkers' are taken as two tasks" in warning


def test_a_derived_channel_is_excluded_whatever_its_case():
    exclude = [{"subject": "a", "channel": "OCC", "reason": "noisy"}]
    plan = planned(sheet("group", a=""), derived={"occ": ["O1", "O2"]}, exclude=exclude)
    assert plan.subjects["a"].excluded_channels == ("occ",)


def test_subjects_who_may_be_one_are_reported():
    (warning,) = planned(sheet("group", S1="", S01="", S10="", C1="")).warnings
    assert "'S1' and 'S01' are taken as different people" in warning


def test_a_subject_with_no_level_is_reported_until_excluded():
    recordings = sheet("group", ann="a", bob="b", cy="")
    (warning,) = planned(recordings).warnings
    assert "no group for cy" in warning
    assert not planned(recordings, exclude=[{"subject": "cy", "reason": "unknown"}]).warnings


def test_participants_are_found_however_their_number_is_written():
    plan = planned(bids(["05", "06", "07", "08"], "sub-5\ta", "6\tA", "SUB-07\tb", "sub-08\tb"))
    assert plan.groups == {"05": "a", "06": "a", "07": "b", "08": "b"}
    assert not plan.warnings


def test_participants_that_fit_no_one_or_disagree_are_reported():
    plan = planned(bids(["01", "02"], "sub-01\ta", "sub-1\tb", "sub-O2\ta"))
    twice, unlisted, lacking = plan.warnings
    assert "'sub-1' is a second row for sub-01, with another group" in twice
    assert "no row for sub-02, and its rows 'O2' fit no recording" in unlisted
    assert "no group for 02" in lacking


@pytest.mark.parametrize(
    ("labels", "markers", "used", "words"),
    [
        (("flash", "FLASH"), ["flash"], [10], "'flash' ×8, 'FLASH' ×2 are taken as one"),
        (("flash", "FLASH"), ["flash", "FLASH"], [8, 2], None),
        (("flash", "flsah"), ["flash"], [8], "'flsah' ×2 are spelled nearly"),
        (("1", "01"), ["1"], [8], "'01' ×2 are spelled nearly"),
        (("a", "A"), ["a"], [8], "'A' ×2 are spelled nearly"),
        (("Stimulus/S 1", "Comment/1"), ["Stimulus/S 1"], [8], None),
    ],
)
def test_markers_that_nearly_match(tmp_path, labels, markers, used, words):
    recordings = sheet("group", ann="")
    notes = [(1 + k, labels[k % 5 == 4]) for k in range(10)]
    edf(Path("a.edf"), noise(3, 13 * SFREQ), notes=notes)
    conditions = {f"c{k}": {"marker": marker} for k, marker in enumerate(markers)}
    ran = Ran(tmp_path, STUDY | {"recordings": recordings, "conditions": conditions})
    assert ran.epochs["used"].tolist() == used
    warnings = ran.quality.query("check == 'similar markers'")["warning"]
    assert [words in text for text in warnings] == [True] * bool(words)


def test_a_channel_is_one_whatever_its_case(tmp_path):
    for name, labels in (("a", ["FZ", "OZ", "heog"]), ("b", ["Fz", "oz", "HEOG"])):
        edf(Path(f"{name}.edf"), noise(3, 8 * SFREQ, ord(name)), labels, notes=flash_notes())
    Path("sheet.tsv").write_text("subject\tfile\nann\t*.edf\n")
    ran = Ran(tmp_path, STUDY | {"recordings": "sheet.tsv", "channels": ["all", "Heog"]})
    assert set(ran.quality.query("check == 'amplitude'")["channel"]) == {"Fz", "Oz", "Heog"}
    assert "left out" not in ran.warned


def test_an_unmatched_participant_is_reported_once_where_the_table_is_people_too():
    plan = planned(bids(["01", "02"], "sub-01\ta", "sub-O2\ta"), people="bids/participants.tsv")
    assert sum("no row for" in warning for warning in plan.warnings) == 1
