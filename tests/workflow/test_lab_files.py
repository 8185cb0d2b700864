"""Labs' own files through the workflow, as far as their averages."""

import mne
import numpy as np
import pytest
from driving import ROOT, snakemake, table, write_config
from writers import DATA, FLASHES, NAMES, SFREQ, edf, flash_notes, pybv

from evokelet.study.config_file import read_config
from evokelet.study.subjects import file_stem

VEP = {"channels": list(NAMES), "conditions": {"vep": {"marker": "10"}}}
PLANTED = np.mean([DATA[:, at : at + SFREQ] for at in FLASHES], axis=0)


def fif(study, subject):
    return f"results/{study}/averages/{file_stem(subject)}-ave.fif"


def average_uv(path):
    return 1e6 * mne.read_evokeds(path, verbose="error")[0].data


def test_odd_names_and_paths_work_and_one_bad_recording_costs_no_other(tmp_path):
    names = ["007", "NA", "Иванов 1", "../x", "a;touch x"]
    (tmp_path / "my [raw] data").mkdir()
    files = [f"my [raw] data/{stem}.edf" for stem in ("a b", "[1]", "{c}", "d}", "я", "bad")]
    for file in files:
        edf(tmp_path / file, notes=flash_notes(label="S 10"))
    edf(tmp_path / files[-1], claimed=99)
    rows = [("subject", "file"), *zip([*names, "b/d"], files, strict=True)]
    (tmp_path / "s.tsv").write_text("\n".join(map("\t".join, rows)), "utf-8")
    write_config(tmp_path, {"lab": VEP | {"recordings": "s.tsv", "highpass_hz": None}})
    done = snakemake(tmp_path, "results/lab/tables/epochs.tsv", "--keep-going", check=False)
    assert done.returncode
    assert "subject b/d: " in done.stdout
    assert "bad.edf: the header claims 99 records" in done.stdout
    for name in names:
        np.testing.assert_allclose(average_uv(tmp_path / fif("lab", name)), PLANTED, atol=1e-3)
    assert len(list((tmp_path / "results/lab/averages").iterdir())) == len(names)
    assert not list(tmp_path.rglob("x"))


def test_a_bids_data_set_stands_in_for_a_sheet_and_its_sidecars_are_inputs(tmp_path):
    (folder := tmp_path / "bids/sub-007/eeg").mkdir(parents=True)
    (tmp_path / "bids/dataset_description.json").write_text("{}")
    pybv(folder / "sub-007_task-flash_eeg.vhdr")
    events = folder / "sub-007_task-flash_events.tsv"
    rows = ["onset\ttrial_type\tvalue", *(f"{at / SFREQ}\tflash\t10" for at in FLASHES[:4])]
    events.write_text("\n".join(rows))
    write_config(tmp_path, {"lab": VEP | {"recordings": "bids"}})
    snakemake(tmp_path, "results/lab/tables/epochs.tsv")
    assert table(tmp_path, "lab", "epochs")[["subject", "used"]].to_numpy().tolist() == [["007", 4]]
    events.write_text("\n".join(rows[:-1]))
    assert "rule ingest" in snakemake(tmp_path, fif("lab", "007"), "--dry-run").stdout


def test_one_recording_in_three_formats_gives_one_average(tmp_path, public_data):
    stem = "bv_export_bv_txt_bin_multi"
    files = [f"brainvision/{stem}.vhdr", f"eeglab/{stem}.set", "edf/bv_export_edf+.edf"]
    rows = [f"{k},{public_data / 'formats' / file}" for k, file in enumerate(files)]
    (tmp_path / "s.csv").write_text("\n".join(["subject,file", *rows]))
    study = VEP | {"recordings": "s.csv", "averaging": {"reject_uv": None}}
    write_config(tmp_path, {"lab": study})
    snakemake(tmp_path, *(fif("lab", k) for k in "012"))
    first, from_eeglab, from_edf = (average_uv(tmp_path / fif("lab", k)) for k in "012")
    assert np.ptp(first) > 100
    # The export to EDF's 16 bits changed the samples. MNE measures by how much.
    exact, _, coarse = (
        mne.io.read_raw(public_data / "formats" / f, verbose="error") for f in files
    )
    lost = exact.get_data(list(NAMES)) - coarse.get_data(list(NAMES), stop=exact.n_times)
    np.testing.assert_allclose(from_eeglab, first, atol=0.01)
    np.testing.assert_allclose(from_edf, first, atol=1e6 * np.abs(lost).max())


@pytest.mark.parametrize("unit", ["mV", ""])
def test_the_exoskeleton_study_needs_its_unit(tmp_path, public_data, unit):
    write_config(tmp_path, read_config(ROOT / "config/exoskeleton.yaml", [])["studies"])
    sheet = (ROOT / "config/exoskeleton.tsv").read_text().replace("mV", unit)
    (tmp_path / "config/exoskeleton.tsv").write_text(sheet)
    target, env = fif("exoskeleton", "12"), {"EVOKELET_DATA": str(public_data)}
    done = snakemake(tmp_path, target, check=bool(unit), env=env)
    assert ("Set `unit`" in done.stdout) == (not unit)
    assert (tmp_path / target).exists() == bool(unit)
