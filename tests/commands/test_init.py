import numpy as np
from driving import snakemake, table
from recordings.writers import DATA, SFREQ, edf, flash_notes, noise, text

from evokelet.cli import main
from evokelet.study.config_file import read_config
from evokelet.study.project import load_project


def test_a_photic_series_gives_a_study_that_runs(tmp_path):
    times = np.r_[1 + np.arange(10), 14 + np.arange(48) / 8, 23 + np.arange(84) / 14]
    path = tmp_path / "raw [1]" / "S07 photic.edf"
    path.parent.mkdir()
    edf(path, noise(3, 30 * SFREQ), notes=[(time_s, "ФС: 1") for time_s in times])
    assert main(["init", str(tmp_path), str(path.parent)]) == 0
    (name,) = read_config(tmp_path / "config/config.yaml", [])["studies"]
    snakemake(tmp_path, *(f"results/{name}/tables/{t}.tsv" for t in ("epochs", "regression")))
    epochs = table(tmp_path, name, "epochs")
    assert set(epochs.subject) == {"S07"}
    # A 2 s epoch starts at each flash from 0.5 s to 4 s of a 6 s train.
    found = dict(zip(epochs.condition, epochs.found, strict=True))
    assert found == {"vep": 10, "f8": 29, "f14": 50}


def test_a_marker_file_and_a_doubtful_unit_reach_the_sheet(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    edf(tmp_path / "a.edf", DATA / 1000, unit="", step=1e-4)
    text(tmp_path / "a_events.tsv", "onset\tmarker\n1\tgo\n2.7\tgo\n5\tgo\n")
    text(tmp_path / "notes.txt", "Nothing to see.")
    assert main(["init", ".", "a.edf", "a_events.tsv", "notes.txt"]) == 0
    printed = capsys.readouterr().out
    assert "mV, a guess" in printed
    assert "notes.txt" in printed
    (plan,) = load_project(read_config(tmp_path / "config/config.yaml", []), "").plans.values()
    (run,) = plan.subjects["a"].runs
    assert (run.file, run.events, run.reading.unit) == ("a.edf", "a_events.tsv", "mV")
    assert plan.study.conditions["vep"].marker == ("go",)


def test_with_no_recordings_one_row_completes_it_and_nothing_is_replaced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init", "."]) == 0
    sheet = tmp_path / "config/samples.tsv"
    edf(tmp_path / "a.edf", notes=flash_notes())
    sheet.write_text(filled := sheet.read_text() + "1\ta.edf\n")
    (plan,) = load_project(read_config(tmp_path / "config/config.yaml", []), "").plans.values()
    assert list(plan.subjects) == ["1"]
    (tmp_path / "config/config.yaml").unlink()
    assert main(["init", ".", "a.edf"]) == 1
    assert sheet.read_text() == filled
