"""The whole workflow on config/ci.yaml, which takes every step."""

import os
import shutil
import subprocess
import sys
import zipfile

import frictionless
import mne
import numpy as np
import pandas as pd
import pytest
import yaml
from browser import page_faults
from driving import ROOT, jobs, snakemake, table, table_bytes

from evokelet.io.storage.results import read_result
from evokelet.pipeline.catalog import TABLES

pytestmark = pytest.mark.xdist_group("small cohort")
CONFIG = ROOT / "config/ci.yaml"
PUBLISHING = {"tables", "draw", "figures", "claims", "version", "page", "index", "default"}
UNASKED = {"apparent_latency", "cleaning", "effects", "interocular", "peak_corrections"}
UNASKED |= {"adjusted_means", "associations"}
UNASKED |= {"prediction", "trials"}
UNASKED |= {"against_norms", "norms", "retest"}
UNASKED |= {"band_power", "tf_effects", "tf_clusters"}
PROMISED = {
    "epochs": "subject condition found rejected used",
    "regression": "subject channel condition weights fill timing template adj_r2",
    "correlation": "subject channel condition max_r lag_s",
    "chain_counts": "subject channel condition signal type count",
    "clusters": "clustering subject cluster",
    "tests": "family test comparison n statistic p p_adjusted effect",
    "peaks": "subject channel condition component latency_ms amplitude_uv",
    "steady_state": "subject channel condition harmonic amplitude_uv phase_deg coherence snr "
    "p_snr p_t2circ",
    "elements": "subject channel condition wavelet element latency_ms amplitude_uv",
    "reaction_times": "subject channel condition form t_we_ms t_rwe_ms",
    "wave_clusters": "effect channels start_ms end_ms mass p",
    "claims": "paper claim study published observed verdict evidence",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    snakemake(folder, "--cores", "8", "--configfile", CONFIG)
    return folder


def reference(action, results, stored):
    command = [sys.executable, ROOT / "tools/reference.py", action, results, stored]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_only_the_given_studies_run_and_a_second_run_has_nothing_to_do(run):
    assert [path.name for path in (run / "results").glob("[!.]*") if path.is_dir()] == ["ci"]
    assert "Nothing to be done" in snakemake(run, "--configfile", CONFIG).stdout


def test_every_table_has_rows_and_the_promised_columns(run):
    for name in TABLES.keys() - UNASKED:
        found = table(run, "ci", name)
        assert len(found), name
        assert set(PROMISED.get(name, "").split()) <= set(found.columns), name


def test_averages_open_in_mne_and_hold_the_planted_response(run):
    evokeds = mne.read_evokeds(run / "results/ci/averages/S01-ave.fif", verbose="error")
    assert [(e.comment, e.nave) for e in evokeds] == [("vep", 40), ("f8", 40), ("f14", 40)]
    truth = table(run, "ci", "truth").query("subject == 'S01'")
    at_knots = np.interp(truth["latency_ms"] / 1000, evokeds[0].times, evokeds[0].data.mean(axis=0))
    assert np.corrcoef(at_knots, truth["amplitude_uv"])[0, 1] > 0.9
    assert 3 < np.ptp(at_knots) * 1e6 < 50


def test_rounding_lets_even_noise_fit_14_hz(run):
    rows = table(run, "ci", "regression").query(
        "condition == 'f14' and fill == 'cyclic' and weights == 'fitted' and template == 'noise'"
    )
    r2 = rows.groupby("timing")["adj_r2"].mean()
    assert r2["truncated"] > 0.9 > 0.75 > r2["exact"]


def test_the_run_agrees_with_its_reference_and_a_changed_one_would_not(run, tmp_path):
    done = reference("compare", run / "results", ROOT / "results/reference/ci")
    assert done.returncode == 0, done.stdout + done.stderr
    reference("refresh", run / "results", tmp_path)
    changed = pd.read_csv(tmp_path / "ci/convergence.tsv", sep="\t")
    changed.assign(r=changed["r"] * 1.05).to_csv(
        tmp_path / "ci/convergence.tsv", sep="\t", index=False
    )
    done = reference("compare", run / "results", tmp_path)
    assert done.returncode == 1
    assert "convergence.tsv" in done.stdout


def test_frictionless_accepts_the_package_and_its_version(run):
    for folder in ("ci", "ci/versions/0001"):
        report = frictionless.validate(run / "results" / folder / "datapackage.json")
        assert report.valid, report.flatten(["type", "note"])[:5]


def test_pages_work_offline(run):
    assert page_faults([run / "results/index.html", run / "results/ci/report.html"]) == []
    figures = run / "results/ci/figures"
    assert (
        {f.stem for f in figures.glob("*.png")} == {f.stem for f in figures.glob("*.pdf")} != set()
    )


def test_every_analysis_draws_something(run):
    folders = list((run / "results/ci/work/draw").iterdir())
    assert {"formation", "synthesis", "peaks"} < {folder.name for folder in folders}
    for folder in folders:
        names = [row["name"] for row in read_result(folder).rows("captions")]
        assert names, folder
        assert all((run / f"results/ci/figures/{name}.png").exists() for name in names)


def test_snakemakes_own_report(run):
    snakemake(run, "--configfile", CONFIG, "--report", "all.zip")
    assert any(
        name.endswith("rounding.png") for name in zipfile.ZipFile(run / "all.zip").namelist()
    )


def test_a_changed_setting_reruns_what_depends_on_it(run, tmp_path):
    config = yaml.safe_load(CONFIG.read_text())
    config["studies"]["ci"]["analyses"]["chains"]["v"] = 0.02
    (tmp_path / "c.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    planned = jobs(snakemake(run, "--dry-run", "--configfile", tmp_path / "c.yaml"))
    assert (
        set(planned)
        == {"chains", "quality", "clusters", "tests", "sweep", "formation"} | PUBLISHING
    )


def planned_after(run, folder, *edits):
    """Return the rules that run after a copy of the source has had some texts replaced."""
    shutil.copytree(ROOT / "src", folder / "src")
    for name in ("data", "workflow"):
        (folder / name).symlink_to(ROOT / name)
    for name, old, new in edits:
        text = (file := folder / "src/evokelet" / name).read_text("utf-8")
        assert old in text, name
        file.write_text(text.replace(old, new, 1), "utf-8")
    env = {"PYTHONPATH": os.fspath(folder / "src")}
    return set(jobs(snakemake(run, "--dry-run", "--configfile", CONFIG, env=env)))


def test_changed_source_reruns_what_imports_it(run, tmp_path):
    planned = planned_after(run, tmp_path, ("signal/peaks/picking.py", '"""', '"""Changed. '))
    assert planned == {"peaks", "model", "quality", "tests", "sweep"} | PUBLISHING


def test_a_columns_description_reruns_no_subjects_job(run, tmp_path):
    files = "pipeline/columns.py", "analyses/peaks/tables.py", "core/tables.py"
    planned = planned_after(run, tmp_path, *((name, '", "', '", "The ') for name in files))
    assert "version" in planned
    assert not planned & {"simulate", "ingest", "average", "peaks", "steady_state", "chains"}


def test_the_papers_regression_reruns_no_peaks(run, tmp_path):
    planned = planned_after(run, tmp_path, ("signal/sums/regression.py", '"""', '"""Changed. '))
    assert "synthesis" in planned
    assert not planned & {"ingest", "average", "peaks", "steady_state", "reliability"}


def test_one_core_gives_the_same_bytes_as_eight(run, tmp_path):
    snakemake(tmp_path, "--cores", "1", "--configfile", CONFIG, "--omit-from", "draw")
    alone = table_bytes(tmp_path / "results")
    assert len(alone) == len(TABLES.keys() - UNASKED)
    assert alone.items() <= table_bytes(run / "results").items()
