"""A lab's study as it grows: reruns, versions, bad input, and users' text in the results."""

import csv
import json
import os
import shutil
from dataclasses import replace

import pytest
from browser import page_faults
from driving import ROOT, evokelet, jobs, snakemake, table, write_config
from editing import install
from lab import write_recording

from evokelet.core.errors import InputError
from evokelet.pipeline.flow import everywhere
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.steps.version import StoreVersion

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
    assert [ran[rule] for rule in ("ingest", "average", "synthesis", "measures")] == [1, 1, 1, 1]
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
    at = replace(everywhere(load_project({"studies": {"my lab": STUDY}}, "")), name="my lab")
    (copy / "results/my lab/tables/peaks.tsv").write_text("edited")
    with pytest.raises(InputError, match=r"peaks.tsv was changed during the run"):
        StoreVersion.of(at).run()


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


def test_another_workflow_uses_this_one_as_a_module(tmp_path):
    write_recording(tmp_path / "p0.edf", 0)
    write_sheet(tmp_path, ["a"])
    config = {"studies": {"lab": STUDY}}
    (tmp_path / "Snakefile").write_text(
        f"module vep:\n    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n"
        f"    config: {config!r}\n"
        "use rule * from vep as vep_*\n"
    )
    snakemake(tmp_path, "results/lab/tables/epochs.tsv", "--snakefile", tmp_path / "Snakefile")
    assert table(tmp_path, "lab", "epochs")["used"].tolist()[0] == 40
    (epochs := tmp_path / "results/lab/tables/epochs.tsv").write_text("edited")
    snakemake(tmp_path, "results/lab/tables/epochs.tsv", "--snakefile", tmp_path / "Snakefile")
    assert epochs.read_text() != "edited"
    assert [f.read_text() for f in tmp_path.glob("results/edited/**/*.tsv")] == ["edited"]
    snakemake(tmp_path, "--dry-run", "vep_all", "--snakefile", tmp_path / "Snakefile")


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
