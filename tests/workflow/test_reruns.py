"""Changes that Snakemake's own records and the files' times would not show."""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import time

import mne
import numpy as np
import pytest
from driving import ROOT, jobs, snakemake, write_config
from editing import swap_labels
from writers import DATA, FLASHES, NAMES, SFREQ, edf, flash_notes

from evokelet.io import checksums
from evokelet.pipeline.provenance import Provenance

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
    os.utime(tmp_path / "a.edf", (time.time() + 3 * 3600,) * 2)  # from another time zone, too
    made(lab=LAB)
    swap_labels(tmp_path / "a.edf")
    assert made(lab=LAB) == pytest.approx(PLANTED[[1, 0, 2]], abs=1e-3)


def test_a_large_file_is_read_once_and_again_when_any_byte_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(checksums, "SETTLED_NS", 0)
    (file := tmp_path / "large").write_bytes(data := bytearray(2**21))
    assert checksums.sha256(file, tmp_path) == hashlib.sha256(data).hexdigest()
    with monkeypatch.context() as next_run:
        next_run.setattr(checksums, "_KNOWN", {})
        next_run.delattr(hashlib, "file_digest")
        assert checksums.sha256(file, tmp_path) == hashlib.sha256(data).hexdigest()
    was, data[2**19] = file.stat(), 1
    while file.stat().st_ctime_ns == was.st_ctime_ns:
        file.write_bytes(data)
        os.utime(file, ns=(was.st_atime_ns, was.st_mtime_ns))
    assert checksums.sha256(file, tmp_path) == hashlib.sha256(data).hexdigest()


def test_restored_results_are_held_against_the_settings(made, tmp_path):
    made(lab=LAB)
    shutil.copytree(tmp_path / "results", tmp_path / "backup")
    made(lab=(changed := LAB | {"reference": [NAMES[0]]}))
    shutil.rmtree(tmp_path / "results")
    shutil.copytree(tmp_path / "backup", tmp_path / "results")
    assert made(lab=changed) == pytest.approx(PLANTED - PLANTED[0], abs=1e-3)


def test_a_recording_in_a_folder_named_work_is_known_by_its_content(tmp_path):
    (file := tmp_path / "raw/work/a.edf").parent.mkdir(parents=True)
    provenance = Provenance(tmp_path, tmp_path / "record.json")
    file.write_text("one")
    first = provenance.before("job", [str(file)])
    file.write_text("two")
    assert provenance.before("job", [str(file)]) != first


@pytest.mark.slow
def test_a_run_from_another_folder_waits_its_turn(made, tmp_path):
    write_config(tmp_path, {"lab": LAB})
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "1"]
    (other := tmp_path / "other").mkdir()
    (other / "lab.tsv").write_text("subject\tfile\nS1\t../a.edf")
    write_config(other, {"lab": LAB})
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, start_new_session=True
    ) as first:
        try:
            assert any(line.startswith(b"Job stats") for line in first.stderr)
            os.killpg(first.pid, signal.SIGSTOP)
            refused = snakemake(other, "--config", "results=../results", check=False)
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    assert "another run is writing to" in refused.stdout
    snakemake(other, "../results/lab/work/signal/S1", "--config", "results=../results")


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
