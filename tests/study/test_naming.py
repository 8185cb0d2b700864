"""People, groups and tasks from the pattern in a folder's names."""

from pathlib import Path

import pytest

from evokelet.study.init.naming import name_files

# Each file is followed by its subject, and then by its `:task` and `@group` if it has any.
LAYOUTS = {
    "eyes": ("ann/OD=ann ann/OS=ann bob/OD=bob", ""),
    "sessions": ("S2/pre/vep=S2 S2/post/vep=S2", ""),
    "a folder each": ("ann/vep_OD=ann bob/vep_OS=bob", ""),
    "a folder each, with tasks": (
        "ann/cars=ann:cars ann/faces=ann:faces Berg/cars=Berg:cars Berg/faces=Berg:faces",
        "as tasks",
    ),
    "plain names": ("ann=ann preston=preston ann_lee=ann_lee", ""),
    "bids codes": ("sub-1a_OD=1a sub-1a_OS=1a sub-1b_OD=1b", ""),
    "formats": ("C01_raw=C01 C02_eeg=C02 P01_raw=P01 P02-epo=P02", "If C (2), P (2) are groups"),
    "a shared word": ("C01_checks=C01 C02_checks=C02", ""),
    "numbers and tasks": (
        "01_CarsERP=01:Cars 01_FacesERP=01:Faces 02_CarsERP=02:Cars 02_FacesERP=02:Faces",
        "differ by Cars, Faces",
    ),
    "one person's tasks": ("07_big=07:big 07_small=07:small", "as tasks"),
    "names and tasks": ("ann_a=ann:a ann_b=ann:b bob_a=bob:a bob_b=bob:b cy_a=cy:a", "as tasks"),
    "a study's prefix": (
        "ms_1_go=ms_1:go ms_1_no=ms_1:no ms_2_go=ms_2:go ms_2_no=ms_2:no",
        "as tasks",
    ),
    "check sizes": ("S1_15=S1:15 S1_60=S1:60 S2_15=S2:15 S2_60=S2:60", "as tasks"),
    "rates": ("S1_7.5Hz=S1:7.5Hz S1_12Hz=S1:12Hz", "as tasks"),
    "runs": ("S1_run1=S1 S1_run2=S1 S2_1=S2 S2_2=S2 S3R01=S3 S3R02=S3", ""),
    "runs of names": ("ann_run1=ann ann_run2=ann bob_run1=bob", ""),
    "runs alone": ("run1=lab run2=lab", "one person's"),
    "a name beside the code": ("S1_ann_a=S1:a S1_ann_b=S1:b S2_bob_a=S2:a", "as tasks"),
    "dates alone": (
        "vep/data_2017-09-27-22.54.54=lab:vep ssvep/data_2017-09-14-21.20.04=lab:ssvep",
        "all 2 files are taken as one person's",
    ),
    "dates in folders": ("ann/20200101_0930=ann ann/20200101_0945=ann bob/20200102_1000=bob", ""),
    "names and dates": ("2020-01-01_ann=2020-01-01_ann 2020-01-01_bob=2020-01-01_bob", ""),
    "one name on two dates": (
        "ann_20200101=ann_20200101 ann_20200202=ann_20200202",
        "as another person",
    ),
    "sites and numbers": ("c1_01=c1_01 c1_02=c1_02 c2_01=c2_01 c2_02=c2_02", "as another person"),
    "a name and check sizes": ("ann_OD_15=ann_15 ann_OD_60=ann_60", "as another person"),
    "part for participant": ("part1_a=part1:a part1_b=part1:b part2_a=part2:a", "as tasks"),
    "part for run": ("S1_part1=S1 S1_part2=S1", ""),
    "numbered folders": ("1/a=1:a 1/b=1:b 1/c=1:c 2/a=2:a 2/b=2:b 2/c=2:c", "as tasks"),
    "a cleaned copy": ("S1=S1:unnamed clean/S1=S1:clean", "as tasks"),
    "numbers alone": ("1=1 2=2 vep3=vep3 P100_4=P100_4", ""),
    "one code in two groups": (
        "controls/S01=controls-S01@controls patients/S01=patients-S01@patients",
        "groups of different people",
    ),
    "one name in two groups": (
        "young/01=young-01@young old/01=old-01@old old/02=old-02@old",
        "groups of different people",
    ),
    "one folder in two groups": ("a/S1/x=a-S1@a b/S1/x=b-S1@b", "groups of different people"),
    "one code after two words": ("young_S1=young-S1@young old_S1=old-S1@old", "different people"),
    "one number after two words": ("a_01=a_01 b_01=b_01 a_02=a_02", "as another person"),
    "groups by folder": ("controls/S1=S1@controls MS/S2=S2@MS", "taken as groups"),
    "groups by name": ("control_1=control_1@control patient_1=patient_1@patient", "as groups"),
    "batches": ("x/S1=S1 x/S2=S2 y/S3=S3 y/S4=S4", "No groups are assumed"),
    "tasks by folder": ("vep/S1=S1:vep ssvep/S1=S1:ssvep", "as tasks"),
    "a drug trial": ("S1_control=S1:control S1_drug=S1:drug", "as tasks"),
    "sessions in people's folders": ("P01/s1=P01:s1 P01/s2=P01:s2 P02/s1=P02:s1", "as tasks"),
    "two spellings": ("S1_pre=S01 S01_post=S01", "S01 and S1 are taken as one"),
    "two spellings, two people": ("S1=S1 S01=S01", ""),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_pattern_is_seen_and_a_guess_is_told(layout):
    files, words = LAYOUTS[layout]
    expected, guesses = dict(file.split("=") for file in files.split()), []
    named = name_files([Path("/lab/raw", f"{name}.edf") for name in expected], guesses)
    found = [n.subject + f":{n.task}" * bool(n.task) + f"@{n.group}" * bool(n.group) for n in named]
    assert found == list(expected.values())
    assert words in " ".join(guesses) if words else not guesses


def test_a_copy_of_a_file_is_no_task():
    named = name_files([Path("/x/S1.edf"), Path("/x/S1 - Copy.edf"), Path("/x/S2.edf")], [])
    assert [(own.subject, own.task) for own in named] == [("S1", ""), ("S1", ""), ("S2", "")]


def test_one_name_in_two_formats_is_not_pooled():
    named = name_files([Path("/x/ann.edf"), Path("/x/ann.bdf")], [])
    assert [own.subject for own in named] == ["ann.edf", "ann.bdf"]
