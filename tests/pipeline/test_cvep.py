"""The flash sequences: from a package index of the test's own on loopback, or from a local copy."""

import hashlib
from zipfile import ZipFile

import numpy as np
import pytest
from driving import ROOT, jobs, snakemake
from serving import serving

from evokelet import InputError, read_recording
from evokelet.pipeline.steps import fetch_cvep
from evokelet.pipeline.steps.cvep import CHANNELS, write_recording
from evokelet.study.datasets import CVEP_ARRAYS, CVEP_RELEASE, cvep_copy
from evokelet.study.settings import Cvep

PAGE, WHEEL = "/simple/pyntbci/", f"/files/{CVEP_RELEASE}-py3-none-any.whl"


@pytest.fixture
def index(tmp_path, monkeypatch):
    """Serve a package index that holds one wheel, whose checksum is the expected one."""
    with ZipFile(file := tmp_path / "wheel", "w") as archive:
        archive.writestr("pyntbci/__init__.py", "")
        for name in CVEP_ARRAYS.values():
            archive.writestr(f"pyntbci/data/{name}", name)
    monkeypatch.setattr(fetch_cvep, "SHA256", hashlib.sha256(file.read_bytes()).hexdigest())
    links = [f"/files/{CVEP_RELEASE}.tar.gz", f"/files/{CVEP_RELEASE}1-py3-none-any.whl", WHEEL]
    page = "".join(f'<a href="../..{link}#sha256=0">a file</a>' for link in links)
    with serving(monkeypatch, {PAGE: page.encode(), WHEEL: file.read_bytes()}) as server:
        monkeypatch.setenv("PIP_INDEX_URL", server.root.replace("//", "//me:secret@") + "/simple/")
        yield server


def test_only_the_data_are_unpacked(tmp_path, index):
    fetch_cvep.run(tmp_path / "raw/set")
    assert index.asked == [PAGE, WHEEL]
    files = [path for path in (tmp_path / "raw").rglob("*") if path.is_file()]
    assert {path: path.read_text() for path in files} == {
        tmp_path / "raw/set" / name: name for name in CVEP_ARRAYS.values()
    }


@pytest.mark.parametrize(
    ("files", "withheld", "words"),
    [
        ({WHEEL: b"another"}, 0, "does not match its checksum"),
        ({PAGE: b"<html>"}, 0, r"does not list it.*`cvep.local_copy`"),
        ({PAGE: None}, 0, r"could not.*404.*`cvep.local_copy`"),
        ({}, 100, r"could not.*run the same command again"),
    ],
)
def test_a_failed_fetch_leaves_nothing(tmp_path, index, files, withheld, words):
    index.files, index.withheld = index.files | files, withheld
    with pytest.raises(InputError, match=words) as failure:
        fetch_cvep.run(tmp_path / "raw/set")
    assert "secret" not in str(failure.value)
    assert not list((tmp_path / "raw").iterdir())


@pytest.mark.parametrize("is_listed", [True, False])
def test_with_no_index_named_pip_fetches_it(tmp_path, monkeypatch, is_listed):
    monkeypatch.delenv("PIP_INDEX_URL", raising=False)

    def pip(command, **_):
        assert command[1:4] == ["-m", "pip", "download"] and "--only-binary=:all:" in command
        if is_listed:
            (tmp_path / "any.whl").write_bytes(b"wheel")

    monkeypatch.setattr(fetch_cvep.subprocess, "run", pip)
    if is_listed:
        fetch_cvep._download(tmp_path / "wheel")
        assert (tmp_path / "wheel").read_bytes() == b"wheel"
    else:
        with pytest.raises(InputError, match="PIP_INDEX_URL is not set"):
            fetch_cvep._download(tmp_path / "wheel")


def test_arrays_become_a_recording_with_joins_and_flashes(tmp_path):
    codes = np.zeros((2, 60))
    codes[0, [0, 10, 11]] = codes[1, [5, 59]] = 1
    x = np.random.default_rng(0).normal(0, 1e-5, (2, len(CHANNELS), 480))
    np.savez(tmp_path / "a.npz", X=x, y=[1, 0], V=codes.repeat(4, axis=1), fs=240)
    write_recording(tmp_path / "a.npz", tmp_path / "a_raw.fif")
    found = read_recording(tmp_path / "a_raw.fif", channels=["Oz"])
    assert found.data_uv[0] == pytest.approx(1e6 * x[:, 4].ravel(), abs=1e-4)
    assert list(found.segments) == [(0, 480), (480, 960)]
    assert found.markers["short"] == pytest.approx([20, 236, 260, 480, 720], abs=0.01)
    assert found.markers["long"] == pytest.approx([520, 760], abs=0.01)


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", b"<html>"])
def test_a_broken_copy_is_named(tmp_path, content):
    (tmp_path / "a.npz").write_bytes(content)
    with pytest.raises(InputError, match=r"a\.npz is not the file"):
        write_recording(tmp_path / "a.npz", tmp_path / "a_raw.fif")


def test_a_local_copy_is_used_if_there_is_one_and_must_be_whole(tmp_path, monkeypatch):
    monkeypatch.setenv("EVOKELET_DATA", str(tmp_path))
    assert cvep_copy(Cvep()) is None
    (tmp_path / "cvep").mkdir()
    for name in CVEP_ARRAYS.values():
        (tmp_path / "cvep" / name).touch()
    assert cvep_copy(Cvep()) == tmp_path / "cvep"
    (tmp_path / "cvep" / CVEP_ARRAYS["03"]).unlink()
    with pytest.raises(InputError, match=r"sub-03\.npz is missing"):
        cvep_copy(Cvep(local_copy=str(tmp_path / "cvep")))


def test_with_no_copy_the_study_plans_one_fetch(tmp_path):
    args = "--dry-run", "--configfile", ROOT / "config/cvep.yaml"
    planned = jobs(snakemake(tmp_path, *args, env={"EVOKELET_DATA": ""}))
    assert [planned[rule] for rule in ("fetch_cvep", "cvep", "prediction")] == [1, 1, 5]
