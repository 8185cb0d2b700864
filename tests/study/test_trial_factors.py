"""A trial's column as a factor, from files to tables and back to MNE."""

import json
import shutil
from pathlib import Path

import edfio
import numpy as np
import pandas as pd
import pytest
from running import Ran
from signals import SFREQ, eeg, responses

import evokelet
from evokelet import InputError
from evokelet.io import checksums
from evokelet.pipeline.loading import load_project
from evokelet.preprocess import trial_columns

ONSETS = 2.004 + 1.2 * np.arange(26)
SIZES = np.array([10, 2] * 12 + [np.nan, 2])
CORRECT = np.arange(26) != 3
STUDY = {
    "recordings": "sheet.csv",
    "channels": ["Oz"],
    "conditions": {"vep": {"marker": "flash", "where": "correct == 1"}},
    "design": {"within": ["size"]},
    "analyses": {"measures": {"bootstrap": 20}},
}


def write_events(name, sizes=SIZES):
    columns = {"onset": ONSETS, "trial_type": "flash", "size": sizes, "correct": 1 * CORRECT}
    pd.DataFrame(columns).to_csv(name, sep="\t", index=False, na_rep="n/a")


@pytest.fixture(autouse=True)
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for k in range(3):
        x = responses(33, ONSETS) + responses(33, ONSETS[SIZES == 10]) + eeg(1, 33, k, 0.5, 0.2)[0]
        edfio.Edf([edfio.EdfSignal(x, SFREQ, label="Oz", physical_dimension="uV")]).write(
            f"{k}.edf"
        )
        write_events(f"{k}.tsv")
    rows = "".join(f"00{k},{k}.edf,{k}.tsv\n" for k in range(3))
    Path("sheet.csv").write_text(f"subject,file,events\n{rows}")


def cells(**changes):
    plan = load_project({"studies": {"s": STUDY | changes}}, "config").plans["s"]
    return [*plan.study.conditions, *plan.study.differences]


def test_the_levels_are_read_once_and_again_when_a_file_changes(monkeypatch):
    monkeypatch.setattr(checksums, "SETTLED_NS", 0)
    read, survey = [], trial_columns.survey
    monkeypatch.setattr(trial_columns, "survey", lambda *given: read.append(1) or survey(*given))
    assert cells() == cells() == ["vep/2", "vep/10"]
    assert len(read) == 3
    write_events("2.tsv", np.where(CORRECT, SIZES / 4, 77))
    assert cells() == ["vep/0.5", "vep/2", "vep/2.5", "vep/10"]
    assert len(read) == 4


def test_a_difference_is_taken_at_each_level_or_between_two():
    conditions = STUDY["conditions"] | {"all": {"marker": "flash"}}
    differences = {"d": ["vep", "all"], "e": ["vep/10", "vep/2"]}
    assert cells(conditions=conditions, differences=differences)[4:] == ["d/2", "d/10", "e"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"design": {"within": ["sizes"]}}, "factor 'sizes'.*Did you mean 'size'"),
        ({"conditions": {"a": {"marker": "flash", "where": "corect == 1"}}}, "mean 'correct'"),
        ({"conditions": {"a": {"marker": "flash", "where": "correct = 1"}}}, "a.where` needs"),
        ({"responses": {"marker": "key", "within_s": [100, 1500]}}, "within_s` is in seconds"),
        (
            {"conditions": {"a": {"marker": "flash", "where": "correct > 1"}}},
            "`correct > 1` is true",
        ),
    ],
)
def test_a_slip_is_refused_before_anything_runs(changes, words):
    with pytest.raises(InputError, match=words):
        cells(**changes)


def test_from_files_to_effects_events_and_mne(tmp_path):
    ran = Ran(tmp_path, STUDY)
    p100 = ran.peaks.query("component == 'P100'").groupby("size")["amplitude_uv"].mean()
    assert p100.to_dict() == pytest.approx({"2": 10, "10": 20}, abs=0.6)
    assert "size" in set(ran.effects["effect"])
    fields = json.loads(ran.make("datapackage.json").read_text("utf-8"))["resources"]
    fields = next(r for r in fields if r["name"] == "events")["schema"]["fields"]
    assert [field["name"] for field in fields] == list(ran.events.columns)

    results = evokelet.open_results(ran.folder)
    events = results.tables["events"].query("subject == '001'")
    assert events["onset_s"].tolist() == pytest.approx(ONSETS, abs=1e-6)
    assert events["size"].tolist() == pytest.approx(SIZES, nan_ok=True)
    lost = events[~events["used"]][["event", "condition", "rejected_by"]].to_numpy().tolist()
    assert lost == [[4, "vep/2", "where"], [25, "vep", "design"], [26, "vep/2", "boundary"]]

    epochs, evokeds = results.epochs("001"), results.evokeds("001")
    assert epochs.metadata["event"].tolist() == events["event"][events["used"]].tolist()
    assert epochs["size == 10"].average().data == pytest.approx(evokeds["vep/10"].data, abs=1e-10)
    assert len(results.epochs("001", "vep/2")) == evokeds["vep/2"].nave == 11
    with pytest.raises(InputError, match="Did you mean '001'"):
        results.epochs("01")

    stored = evokelet.open_results(ran.folder / "versions" / "0001")
    assert len(stored.epochs("001")) == 23
    Ran(tmp_path, STUDY, {"highpass_hz": 1})  # it stops short of a version
    for opened in (results, stored):
        for method in (opened.epochs, opened.evokeds):
            with pytest.raises(InputError, match="have changed since version 0001"):
                method("001")
    shutil.rmtree(ran.folder / "work")
    with pytest.raises(InputError, match="is gone"):
        results.epochs("001")
