"""A lab's study as it grows: reruns, versions, bad input, and users' text in the results."""

import csv
import json
import os
import shutil
from functools import partial
from pathlib import Path

import pytest
from browser import page_faults
from driving import ROOT, evokelet, jobs, snakemake, table, write_config
from editing import install
from lab import write_recording

from evokelet.core.errors import InputError
from evokelet.pipeline import params
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.runner import COLLECTED
from evokelet.pipeline.steps import version

pytestmark = pytest.mark.xdist_group("growing study")
MARKUP = "=<b>$\\x$"
STUDY = {
    "description": "<script>console.error('ran')</script>",
    "recordings": "sheet.tsv",
    "channels": ["Oz"],
    "conditions": {
        "vep": {"marker": "flash", "rate_hz": 1},
        "$_^$": {"marker": "flash", "rate_hz": 8},
    },
    "resample_hz": 500,
    "analyses": {"synthesis": {}, "measures": {}},
}


def write_sheet(folder, subjects):
    rows = [f"{subject}\tp{k}.edf\n" for k, subject in enumerate(subjects)]
    (folder / "sheet.tsv").write_text("subject\tfile\n" + "".join(rows))


def files_in(folder):
    return {f: (f.read_bytes(), f.stat().st_mtime_ns) for f in folder.rglob("*") if f.is_file()}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    for k, latency in enumerate((100, 104, 120)):
        write_recording(folder / f"p{k}.edf", k, latency)
    write_sheet(folder, ["007", MARKUP])
    write_config(folder, {"my lab": STUDY})
    (folder / "said").write_text(evokelet(folder, "run", "--cores", "2").stdout, "utf-8")
    return folder


@pytest.fixture
def copy(lab, tmp_path):
    return shutil.copytree(lab, tmp_path / "lab")


def test_adding_a_row_reruns_that_subject_and_adds_a_version(copy):
    versions = copy / "results/my lab/versions"
    first = files_in(versions)
    write_sheet(copy, ["007", MARKUP, "new"])
    ran = jobs(evokelet(copy, "run", "--cores", "2", "--verbose"))
    assert [ran[rule] for rule in ("ingest", "average", "synthesis", "peaks")] == [1, 1, 1, 1]
    assert ran["control"] == 2  # the new subject, and the one whose next subject they now are
    assert files_in(versions / "0001") == first
    p100 = table(copy, "my lab", "peaks").query("component == 'P100'")["latency_ms"]
    assert p100.tolist() == pytest.approx([100, 104, 120], abs=2)

    shown = evokelet(copy, "diff", versions / "0001", versions / "0002", "--all").stdout
    assert "Subjects\n  added new\n" in shown
    assert "peaks, latency_ms, Oz, vep, component=P100: mean 10" in shown


def test_a_run_says_little_and_ends_with_its_findings_and_its_report(lab):
    lines = (lab / "said").read_text("utf-8").splitlines()
    assert len(lines) < 40
    assert sum(" left" in line for line in lines) >= 4
    assert any("P100 at 10" in line for line in lines)
    assert lines[-1] == "Report: results/my lab/report.html"


def test_what_is_left_out_leaves_the_current_results(copy):
    results = copy / "results/my lab"
    first = files_in(results / "versions")
    (results / "averages/mine-ave.fif").write_text("a user's own")
    less = {"exclude": [{"subject": MARKUP, "reason": "asleep"}], "analyses": {}}
    write_config(copy, {"my lab": STUDY | less})
    evokelet(copy, "run", "--cores", "2")
    assert {f.name for f in results.glob("averages/*.fif")} == {"007-ave.fif", "mine-ave.fif"}
    for name in ("tables/peaks.tsv", "figures/spectra.png"):
        assert (results / "versions/0001" / name).exists()
        assert not (results / name).exists()
    assert files_in(results / "versions/0001") == first

    write_config(copy, {"my lab": STUDY | {"analyses": {}}})
    assert jobs(evokelet(copy, "run", "--dry-run"))["average"] == 1


def test_a_recording_replaced_by_an_older_file_is_read_again(copy):
    shutil.copyfile(copy / "p2.edf", copy / "p0.edf")
    os.utime(copy / "p0.edf", (1e9, 1e9))
    assert jobs(evokelet(copy, "run", "--dry-run"))["ingest"] == 1


def test_an_edited_table_is_kept_aside_and_written_afresh(copy):
    peaks, versions = copy / "results/my lab/tables/peaks.tsv", copy / "results/my lab/versions"
    right, first = peaks.read_bytes(), files_in(versions)
    peaks.write_bytes(edited := right.replace(b"\t", b";").replace(b".", b","))
    (copy / "results/my lab/figures/mine.png").write_bytes(b"my own")
    before = files_in(copy / "results")
    assert "A run would write them afresh" in evokelet(copy, "run", "--dry-run").stdout
    assert files_in(copy / "results") == before

    said = evokelet(copy, "run", "--cores", "2").stdout
    kept = {f: f.read_bytes() for f in (copy / "results/edited").rglob("*.*")}
    assert {f.name: data for f, data in kept.items()} == {
        "peaks.tsv": edited,
        "mine.png": b"my own",
    }
    assert all(str(file.relative_to(copy)) in said for file in kept)
    assert "`analyses.measures.corrections`" in said
    assert (peaks.read_bytes(), files_in(versions)) == (right, first)


def test_a_table_that_is_edited_during_a_run_is_not_stored(copy, monkeypatch):
    monkeypatch.chdir(copy)
    project = load_project({"studies": {"my lab": STUDY}}, "")
    plan = project.plans["my lab"]
    tables = list(map(Path, params.tables(project, plan)))
    (copy / "results/my lab/tables/peaks.tsv").write_text("edited")
    with pytest.raises(InputError, match=r"peaks.tsv was changed during the run"):
        version.run(tables, plan.name, plan.study, {}, {}, params.kept(project, plan))


def test_an_upgrade_reruns_the_steps_that_use_the_library(copy):
    paths = [str(copy / "newer"), *filter(None, [os.environ.get("PYTHONPATH")])]
    newer = {"PYTHONPATH": os.pathsep.join(paths)}
    assert not jobs(evokelet(copy, "run", "--dry-run", env=newer))
    install(copy / "newer", "statsmodels", "0.99")
    ran = jobs(evokelet(copy, "run", "--cores", "2", "--verbose", env=newer))
    assert (ran["ingest"], ran["average"], ran["tests"]) == (0, 0, 1)
    package = json.loads((copy / "results/my lab/datapackage.json").read_bytes())
    assert package["evokelet"]["software"]["statsmodels"] == "0.99"
    install(copy / "newer", "mffpy", "0.99")  # which only MNE imports
    assert jobs(evokelet(copy, "run", "--dry-run", env=newer))["ingest"] == 2


def test_the_list_of_changes_is_empty_until_a_setting_changes(copy):
    def listed():
        said = snakemake(copy, "--list-changes", "params").stdout
        return {line for line in said.splitlines() if line.startswith("results/")}

    assert not listed()
    analyses = STUDY["analyses"] | {"measures": {"harmonics": 2}}
    write_config(copy, {"my lab": STUDY | {"analyses": analyses}})
    assert "results/my lab/work/steady_state/007" in (changed := listed())
    assert not any("/work/peaks/" in path or "/work/signal/" in path for path in changed)
    planned = jobs(snakemake(copy, "--dry-run"))
    assert [planned[rule] for rule in ("average", "peaks", "steady_state")] == [0, 0, 2]


def test_a_recording_that_was_only_touched_reruns_nothing(copy):
    os.utime(copy / "p0.edf")
    shutil.rmtree(copy / ".snakemake")
    assert not jobs(evokelet(copy, "run", "--dry-run"))


def test_users_text_stays_text(lab):
    page = lab / "results/my lab/report.html"
    assert "=&lt;b&gt;$" in page.read_text()
    assert "<script>" not in page.read_text()
    for path in (lab / "results/my lab/tables").glob("*.tsv"):
        for row in csv.reader(path.read_text().splitlines(), delimiter="\t"):
            assert not any(cell.startswith("=") for cell in row), path
    assert page_faults([page, lab / "results/index.html"]) == []


def test_too_few_subjects_is_a_row_and_no_failure(lab):
    tests = table(lab, "my lab", "tests")
    assert tests["p"].isna().all()
    assert tests["note"].str.startswith("too few subjects").all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"channels": ["Pz"]}, ["p0.edf", "no channel Pz", "`rename`"]),
        (
            {"conditions": {"vep": {"marker": "flush"}}},
            ["p0.edf", "no marker 'flush'", "'flash' ×"],
        ),
        ({"averaging": {"epochs": 500}}, ["p0.edf", "too few epochs", "`averaging.epochs`"]),
        ({"chanels": ["Oz"]}, ["config.yaml", "chanels", "Did you mean 'channels'?"]),
    ],
)
def test_bad_input_gets_one_message_and_leaves_no_output(tmp_path, change, words):
    write_recording(tmp_path / "p0.edf", 0)
    write_sheet(tmp_path, ["a"])
    write_config(tmp_path, {"lab": STUDY | {"analyses": {}} | change})
    done = snakemake(tmp_path, check=False)
    assert done.returncode != 0
    assert done.stdout.count("evokelet stopped") == 1
    assert "Traceback" not in done.stdout
    assert all(word in done.stdout.partition("evokelet stopped")[2] for word in words)
    assert not list(tmp_path.glob("results/lab/averages/*")) + list(
        tmp_path.glob("results/lab/tables/*")
    )


def as_module(folder, study):
    """Return what runs another workflow, which uses this one as a module."""
    write_recording(folder / "p0.edf", 0)
    write_sheet(folder, ["a"])
    (folder / "Snakefile").write_text(
        f"module vep:\n    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n"
        f"    config: { {'studies': {'lab': study}}!r}\n"
        "use rule * from vep as vep_*\n"
        "use rule tests from vep as vep_tests with:\n    priority: 2\n"
    )
    return partial(snakemake, folder, "--snakefile", folder / "Snakefile")


def test_another_workflow_uses_this_one_as_a_module(tmp_path):
    run = as_module(tmp_path, STUDY)
    run("results/lab/tables/epochs.tsv", "--force-use-threads")
    assert table(tmp_path, "lab", "epochs")["used"].tolist()[0] == 40
    (epochs := tmp_path / "results/lab/tables/epochs.tsv").write_text("edited")
    run("results/lab/tables/epochs.tsv")
    assert epochs.read_text() != "edited"
    assert [f.read_text() for f in tmp_path.glob("results/edited/**/*.tsv")] == ["edited"]
    run("--dry-run", "vep_all")


@pytest.mark.parametrize("options", [[], ["--force-use-threads"]])
def test_a_module_shows_its_warnings_and_its_failures_once(tmp_path, monkeypatch, options):
    monkeypatch.setenv(COLLECTED, "1")  # as an earlier run in this process leaves it
    tags = {"odd": {"marker": "flash", "tags_hz": [8, 1.143]}}
    study = STUDY | {"channels": ["Pz"], "conditions": tags, "analyses": {"tagging": {}}}
    said = as_module(tmp_path, study)("results/lab/tables/epochs.tsv", *options, check=False).stdout
    assert said.count("evokelet: lab: In 'odd', 1.143 Hz is nearly but not quite") == 1
    assert said.count("evokelet stopped: study lab, subject a: p0.edf: there is no channel Pz") == 1


def test_the_name_measures_stands_for_its_three_rules(lab):
    forced = jobs(evokelet(lab, "run", "--dry-run", "--forcerun", "measures"))
    assert [forced[rule] for rule in ("average", "peaks", "steady_state", "reliability")] == [
        0,
        2,
        2,
        2,
    ]
    plan = evokelet(lab, "run", "-nF", "--until", "measures", "--set-resources", "measures:a=7")
    assert set(jobs(plan)) == {"ingest", "average", "peaks", "steady_state", "reliability"}
    assert plan.stdout.count(", a=7") == 6


def test_the_slurm_profile_gives_memory_by_the_size_of_the_signal(copy):
    with (copy / "results/my lab/work/signal/007/data.npy").open("ab") as file:
        file.truncate(100 * 2**20)
    target = "results/my lab/work/peaks/007"
    options = "--workflow-profile", ROOT / "workflow/profiles/slurm", "--executor", "dryrun"
    plan = snakemake(copy, target, "--force", *options, "--allowed-rules", "peaks").stdout
    assert "mem_mb=700" in plan


def test_cleaning_switched_on_and_off_again_gives_the_first_average(copy):
    average = copy / (target := "results/my lab/averages/007-ave.fif")
    first = average.read_bytes()
    write_config(copy, {"my lab": STUDY | {"cleaning": {"epochs": "reject"}}})
    assert set(jobs(snakemake(copy, target))) == {"ingest", "clean", "average"}
    write_config(copy, {"my lab": STUDY})
    assert set(jobs(snakemake(copy, target))) == {"ingest", "average"}
    assert average.read_bytes() == first


def test_a_study_with_no_recordings_says_whether_two_rhythms_can_be_told_apart(tmp_path):
    pairs = {"sfreq_hz": 500, "frequencies_hz": [10, 10.5, 20], "amplitudes": [1]}
    write_config(tmp_path, {"rhythms": {"analyses": {"resolution": pairs}}})
    snakemake(tmp_path)
    found = table(tmp_path, "rhythms", "resolution_map").query("wavelet == 'morlet'")
    assert found["resolved_share"].tolist() == [0, 1, 1]
    assert "resolves 2 of 3 pairs" in (tmp_path / "results/rhythms/report.html").read_text()


def test_with_no_config_the_plan_is_the_five_papers(tmp_path):
    plan = evokelet(tmp_path, "run", "--dry-run").stdout
    for study in ("formation", "model", "elements-vep", "elements-ssvep", "resolution", "entropy"):
        assert f"results/{study}/report.html" in plan
