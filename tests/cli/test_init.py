from pathlib import Path

import mne
import numpy as np
import pytest
from driving import snakemake, table
from vendor_writers import mff
from writers import DATA, SFREQ, edf, flash_notes, noise, pybv, raw, text

from evokelet.cli import main
from evokelet.core.conditions import Cell
from evokelet.pipeline.loading import load_project
from evokelet.study.config_file import read_config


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


def drafted(*recordings):
    assert main(["init", ".", *recordings]) == 0
    (plan,) = load_project(read_config(Path("config/config.yaml"), []), "").plans.values()
    return plan


def test_two_buttons_after_blocks_of_rare_codes_and_a_log_beside_them(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    rng, data = np.random.default_rng(0), np.zeros((2, 31000))
    at, is_face = 200 + np.cumsum(rng.integers(200, 300, 120)), rng.random(120) < 0.5
    data[0] = rng.normal(0, 1e-5, 31000)
    data[1, at] = np.where(is_face, 101, 201) + rng.integers(0, 20, 120)
    data[1, at + 25 + rng.lognormal(3, 0.5, 120).astype(int)] = 1 + is_face
    info = mne.create_info(["Oz", "STI 014"], 100, ["eeg", "stim"])
    Path("raw").mkdir()
    mne.io.RawArray(data, info).save("raw/S01_raw.fif")
    Path("raw/S01.csv").write_text("image,participant\n" + "face.png,S01\n" * 120)
    study = drafted("raw").study
    assert study.responses.marker == ("1", "2")
    assert sorted(c.marker for c in study.conditions.values()) == [("101..120",), ("201..220",)]
    assert "S01.csv: it seems to be a log" in capsys.readouterr().out


def test_every_file_that_is_left_out_is_named_with_its_reason(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("raw").mkdir()
    made = raw()
    made.save("raw/S01_raw.fif", verbose="error")
    epochs = mne.Epochs(made, tmin=0, tmax=0.5, baseline=None, verbose="error")
    epochs.save("raw/S01-epo.fif", verbose="error")
    pybv(Path("raw/S02.vhdr"))
    edf(Path("raw/S03.edf"))
    for name in ("S04.trc", "._S02.vhdr", "S05.edf"):
        Path("raw", name).write_text("?")
    assert list(drafted("raw").subjects) == ["S01", "S02"]
    lines = [line for line in capsys.readouterr().out.split("\n") if "Left out" in line]
    reasons = {
        "S01-epo.fif": "count twice",
        "._S02.vhdr": "hidden",
        "S03.edf": "no stimuli",
        "S04.trc": "its ending",
        "S05.edf": "again",
    }
    assert len(lines) == len(reasons)
    for name, reason in reasons.items():
        assert any(name in line and reason in line for line in lines), name


def test_ready_made_averages_and_epochs_keep_their_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    info = mne.create_info(["Oz"], SFREQ, "eeg")
    evokeds = [mne.EvokedArray(1e-6 * DATA[:1, :150], info, -0.1, n) for n in ("a/big", "small")]
    mne.write_evokeds("ann-ave.fif", evokeds)
    epochs = mne.EpochsArray(1e-6 * DATA[0].reshape(2, 1, -1), info, event_id={"12 Hz": 1})
    epochs.save("bob-epo.fif")
    plan = drafted("ann-ave.fif", "bob-epo.fif")
    assert list(plan.subjects) == ["ann", "bob"]
    assert plan.study.conditions == {
        "a-big": Cell(base="a-big", marker=("a/big",), epoch_s=0.5),
        "small": Cell(base="small", marker=("small",), epoch_s=0.5),
        "12-Hz": Cell(base="12-Hz", marker=("12 Hz",), rate_hz=12, train_s=4),
    }


def test_the_values_of_one_trial_type_become_conditions(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{1 + k}\t0\tcheck\t{11 + k % 2}\n" for k in range(6))
    text(tmp_path / "sub-1_task-a_events.tsv", f"onset\tduration\ttrial_type\tvalue\n{rows}")
    plan = drafted(edf(tmp_path / "sub-1_task-a_eeg.edf").name)
    assert [c.marker for c in plan.study.conditions.values()] == [("11",), ("12",)]
    assert "one of the values of check" in Path("config/config.yaml").read_text()


def test_a_folder_that_is_a_recording_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("raw").mkdir()
    mff(tmp_path / "raw/S01.mff")
    plan = drafted("raw")
    assert [run.file for run in plan.subjects["S01"].runs] == ["raw/S01.mff"]
    snakemake(tmp_path, f"results/{plan.name}/tables/epochs.tsv")
    assert list(table(tmp_path, plan.name, "epochs").found) == [6]


def test_channels_that_a_file_lacks_are_named(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    edf(Path("a.edf"), noise(4, 8 * SFREQ), ["O1", "Oz", "O2", "Fz"], notes=flash_notes())
    edf(Path("b.edf"), DATA, ["O1", "O2", "Cz"], notes=flash_notes())
    assert drafted("a.edf", "b.edf").study.channels == ("O1", "O2")
    assert "Only some of them have: Oz, Fz, Cz" in Path("config/config.yaml").read_text("utf-8")
    (line,) = (line for line in capsys.readouterr().out.split("\n") if line.startswith("Check"))
    assert "Oz is not among the channels, since it is missing from b.edf" in line


def test_an_occipital_derivation_is_posterior(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    edf(Path("a.edf"), DATA, ["Cz-Fz", "Oz-Fz", "O1-Fz"], notes=flash_notes())
    assert drafted("a.edf").study.channels == ("Oz-Fz", "O1-Fz")
    assert "Check" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (np.round(60 + np.arange(250) * 60 / 14) / 60, {"f14": (14, None)}),
        (np.ravel(np.arange(1, 20, 5.3)[:, None] + np.arange(24) / 12), {"f12": (12, 1)}),
        (np.r_[1:9, 12:18:0.5], {"vep-1Hz": (1, None), "vep-2Hz": (2, None)}),
        (np.cumsum(np.random.default_rng(0).uniform(0.2, 0.4, 60)), {"vep": (None, None)}),
    ],
    ids=["on a monitor's frames", "short trains", "two slow rates", "irregular"],
)
def test_rates_and_lengths_that_fit_the_trains(tmp_path, monkeypatch, times, expected):
    monkeypatch.chdir(tmp_path)
    edf(Path("a.edf"), noise(3, 22 * SFREQ), notes=[(time_s, "go") for time_s in times])
    conditions = drafted("a.edf").study.conditions
    assert {name: (c.rate_hz, c.epoch_s) for name, c in conditions.items()} == expected
