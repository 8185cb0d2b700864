"""Changes that Snakemake's own records and the files' times would not show."""

import os
import shutil

import mne
import numpy as np
import pytest
from driving import jobs, snakemake, write_config
from recordings.writers import DATA, FLASHES, NAMES, SFREQ, edf, flash_notes

LAB = {"recordings": "lab.tsv", "channels": list(NAMES), "highpass_hz": None}
LAB |= {"conditions": {"vep": {"marker": "10"}}}
PLANTED = np.mean([DATA[:, at : at + SFREQ] for at in FLASHES], axis=0)


@pytest.fixture
def made(tmp_path):
    """Return what runs some studies, and gives the last one's average."""
    edf(tmp_path / "a.edf", notes=flash_notes(label="S 10"))
    (tmp_path / "lab.tsv").write_text("subject\tfile\nS1\ta.edf")

    def made(**studies):
        write_config(tmp_path, studies)
        target = f"results/{list(studies)[-1]}/averages/S1-ave.fif"
        snakemake(tmp_path, target)
        assert not jobs(snakemake(tmp_path, target, "--dry-run"))
        return 1e6 * mne.read_evokeds(tmp_path / target, verbose="error")[0].data

    return made


def test_a_setting_takes_effect_though_snakemakes_folder_is_lost(made, tmp_path):
    made(lab=LAB)
    shutil.rmtree(tmp_path / ".snakemake")
    assert made(lab=LAB | {"reference": [NAMES[0]]}) == pytest.approx(
        PLANTED - PLANTED[0], abs=1e-3
    )


def test_a_recording_of_the_same_size_and_time_is_another(made, tmp_path):
    made(lab=LAB)
    old = (file := tmp_path / "a.edf").stat()
    edf(file, data=-DATA, notes=flash_notes(label="S 10"))
    os.utime(file, ns=(old.st_atime_ns, old.st_mtime_ns))
    assert file.stat().st_size == old.st_size
    assert made(lab=LAB) == pytest.approx(-PLANTED, abs=1e-3)


def test_another_studys_average_is_made_first_however_its_path_is_written(made, tmp_path):
    made(lab=LAB)
    (tmp_path / "b.tsv").write_text(
        f"subject\tfile\nS1\t{tmp_path}/results/lab/averages/S1-ave.fif"
    )
    second = LAB | {"recordings": "b.tsv", "conditions": {"vep": {"marker": "vep"}}}
    made(lab=LAB, second=second)
    assert made(lab=LAB | {"reference": [NAMES[0]]}, second=second) == pytest.approx(
        PLANTED - PLANTED[0], abs=1e-3
    )
