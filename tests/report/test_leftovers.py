import json
import shutil
from pathlib import Path

import pytest

from evokelet.pipeline.leftovers import clear
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.params import kept
from evokelet.pipeline.provenance import Provenance


def write(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)
    return [folder / name for name in names]


def test_only_what_an_earlier_run_wrote_is_cleared(tmp_path):
    current = write(tmp_path, "averages/a-ave.fif", "tables/epochs.tsv")
    by_log = write(tmp_path, "averages/b.1-ave.fif", "tables/chains.tsv")
    by_version = write(tmp_path, "averages/c%2Fd-ave.fif", "tables/peaks.tsv")
    by_0_2 = write(tmp_path, "work/tests.zip", "work/ingest/a.zip")
    current += write(tmp_path, "work/signal/b.zip/data.npy")
    logs = write(tmp_path, "logs/average/a.log", "logs/average/b.1.log", "logs/tables/chains.log")
    others = write(
        tmp_path,
        *("averages/mine-ave.fif", "averages/grand/all-ave.fif", "tables/regression.tsv"),
        *("versions/0001/tables/peaks.tsv", "versions/0001/datapackage.json"),
    )
    about = {"format_version": 1, "inputs": [{"subject": "a"}, {"subject": "c/d"}]}
    others[-1].write_text(json.dumps({"evokelet": about, "resources": [{"name": "peaks"}]}))
    clear(tmp_path, current)
    assert not any(path.exists() for path in by_log + by_version + by_0_2)
    assert {path for path in tmp_path.rglob("*") if path.is_file()} == {*current, *others, logs[0]}


def test_an_edited_table_is_kept_aside_when_it_is_cleared(tmp_path):
    peaks, _ = write(tmp_path / "lab", "tables/peaks.tsv", "logs/tables/peaks.log")
    provenance = Provenance(tmp_path, tmp_path / "lab/work/provenance/tables/peaks.json")
    provenance.write(provenance.before("job", []), [peaks])
    peaks.write_text("edited")
    clear(tmp_path / "lab", [])
    (copy,) = (path for path in tmp_path.rglob("*") if path.is_file())
    assert (copy.relative_to(tmp_path).parts[0], copy.read_text()) == ("edited", "edited")


def test_a_file_that_is_kept_under_another_spelling_stays(tmp_path, monkeypatch):
    average, _ = write(tmp_path, "averages/a-ave.fif", "logs/average/a.log")
    monkeypatch.chdir(tmp_path)
    clear(tmp_path, [average.relative_to(tmp_path)])
    assert average.exists()


@pytest.mark.parametrize(
    ("analyses", "left"),
    [
        ({}, set()),
        ({"norms": {}}, {"norms.json", "people"}),
        ({"norms": {"file": "results/s/norms.json"}}, {"norms.json", "people"}),
        ({"retest": {"over": "halves"}, "time_frequency": {}}, {"people", "time_frequency"}),
    ],
)
def test_norms_pages_and_maps_go_with_their_analyses(analyses, left, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = Path("results/s")
    write(folder, "people/S01.html", "time_frequency/S01-tfr.h5")
    write(folder, "logs/save_norms.log", "logs/person_pages.log", "logs/tfr.log")
    shutil.copy(Path(__file__).parents[1] / "analyses/norms/format-1.json", folder / "norms.json")
    study = {
        "simulate": {"subjects": 2},
        "channels": ["Oz"],
        "conditions": {"vep": {"marker": "flash", "rate_hz": 1}},
        "analyses": {"measures": {}} | analyses,
    }
    project = load_project({"studies": {"s": study}}, "config")
    clear(folder, [*map(Path, kept(project, project.plans["s"]).files)])
    assert {path.name for path in folder.iterdir()} == {"logs", *left}
