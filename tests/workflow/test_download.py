"""PhysioNet's set: from a server of the test's own on loopback, or from a local copy."""

import pytest
from driving import snakemake, write_config
from serving import serving

from evokelet import InputError
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.steps import download
from evokelet.study.datasets import download_folder

FOLDER, RUN = "/files/eegmmidb/1.0.0/", "S001/S001R03.edf"
TASK = {"channels": ["Oz"], "conditions": {"task": {"marker": ["T1", "T2"]}}}


@pytest.fixture
def server(monkeypatch):
    with serving(monkeypatch, {FOLDER + RUN: bytes(5000)}) as made:
        made.url = made.root + FOLDER
        yield made


def test_a_good_download_is_used_and_not_fetched_twice(tmp_path, public_data, server):
    server.files[FOLDER + RUN] = body = (public_data / "eegmmidb" / RUN).read_bytes()
    write_config(tmp_path, {"a": TASK | {"eegmmidb": {"subjects": [1], "url": server.url}}})
    target, env = "results/a/work/signal/S001", {"EVOKELET_DATA": ""}
    assert "checksum correct" in snakemake(tmp_path, target, env=env).stdout
    assert (tmp_path / download_folder("data") / RUN).read_bytes() == body
    assert "Nothing to be done" in snakemake(tmp_path, target, env=env).stdout
    assert server.asked == [f"/files/eegmmidb/1.0.0/{RUN}"]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("corrupt", "does not match its checksum"),
        ("interrupted", "run the same command again"),
        ("no server", r"eegmmidb\.local_copy.*EVOKELET_DATA"),
    ],
)
def test_a_failed_download_leaves_no_file(tmp_path, monkeypatch, server, fault, words):
    monkeypatch.setattr("time.sleep", lambda seconds: None)  # the fetcher waits between tries
    server.withheld = 1000 * (fault == "interrupted")
    if fault == "no server":
        server.shutdown()
        server.server_close()
    file = download_folder(str(tmp_path)) / RUN
    with pytest.raises(InputError, match=words):
        download.run(file, server.url, str(tmp_path / "raw"))
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.mark.parametrize("by", ["config", "variable"])
def test_a_local_copy_may_lack_rest_runs_but_no_task(tmp_path, monkeypatch, by):
    (file := tmp_path / "eegmmidb" / RUN).parent.mkdir(parents=True)
    file.touch()
    monkeypatch.setenv("EVOKELET_DATA", str(tmp_path) if by == "variable" else "")
    copy = {"local_copy": str(tmp_path / "eegmmidb")} if by == "config" else {}

    def subjects(*numbers):
        study = TASK | {"eegmmidb": {"subjects": numbers, **copy}}
        study["conditions"] = TASK["conditions"] | {"eyes-open": {}}
        return load_project({"studies": {"a": study}}, "").plans["a"].subjects

    assert [run.file for run in subjects(1)["S001"].runs] == [str(file)]
    with pytest.raises(InputError, match=r"S002R03\.edf is missing"):
        subjects(1, 2)
