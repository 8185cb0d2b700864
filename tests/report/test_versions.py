import json
import os
from dataclasses import asdict

import pytest
from driving import ROOT

from evokelet.core.errors import InputError
from evokelet.pipeline.catalog import TABLES
from evokelet.pipeline.provenance import Provenance
from evokelet.report.versions.compare import differences
from evokelet.report.versions.package import describe
from evokelet.report.versions.tsv import write_tsv
from evokelet.report.versions.versions import open_version, publish, stored_versions
from evokelet.study.settings import Study

FORMAT_1 = ROOT / "tests/report/format-1"


def finish(folder, used, **settings):
    for name in ("tables", "figures"):
        (folder / name).mkdir(exist_ok=True)
    rows = [
        {"subject": s, "condition": "vep", "found": 9, "rejected": 0, "used": n}
        for s, n in used.items()
    ]
    write_tsv(folder / "tables/epochs.tsv", list(TABLES["epochs"].columns), rows)
    inputs = [{"subject": s, "path": f"{s}.edf", "sha256": "0" * 64} for s in used]
    about = {"settings": asdict(Study(**settings)), "inputs": inputs, "software": {}}
    publish(
        folder, describe("lab", Study(), {folder / "tables/epochs.tsv": TABLES["epochs"]}, about)
    )
    return [path.name for path in stored_versions(folder)]


def test_only_changed_tables_add_a_version(tmp_path):
    assert finish(tmp_path, {"007": 5}) == ["0001"]
    assert finish(tmp_path, {"007": 5}, description="reworded") == ["0001"]
    assert finish(tmp_path, {"007": 6}) == ["0001", "0002"]
    assert open_version(tmp_path / "versions/0001").rows("epochs")[0]["used"] == "5"
    assert open_version(tmp_path).package["version"] == "0002"


def test_an_edited_table_is_known_from_its_description_alone(tmp_path):
    (study := tmp_path / "lab").mkdir()
    finish(study, {"a": 5})
    file, no_record = study / "tables/epochs.tsv", Provenance(tmp_path, tmp_path / "none")
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert no_record.edited([file]) == []
    file.write_bytes(file.read_bytes().replace(b"5", b"6"))
    assert no_record.edited([file]) == [file]
    with pytest.warns(UserWarning, match="is not the table that version 0001 describes"):
        assert open_version(study).rows("epochs")[0]["used"] == "6"
    no_record.clear()  # a job was writing it
    assert no_record.edited([file]) == []


def test_a_failure_while_storing_leaves_no_half_version(tmp_path, monkeypatch):
    finish(tmp_path, {"a": 5})

    def full(*args, **options):
        raise OSError("no space")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="no space"):
        patch.setattr(os, "fsync", full)
        finish(tmp_path, {"a": 6})
    assert [path.name for path in (tmp_path / "versions").iterdir()] == ["0001"]
    assert finish(tmp_path, {"a": 6}) == ["0001", "0002"]


def test_a_version_stored_in_format_1_opens_and_compares(tmp_path):
    finish(tmp_path, {"007": 6, "NA": 9}, notch_hz=50.0)
    lines = [
        line.strip() for line in differences(open_version(FORMAT_1), open_version(tmp_path), 5)
    ]
    assert {"added NA", "added notch_hz: 50.0", "007, vep: used 5 → 6"} <= set(lines)
    assert differences(open_version(FORMAT_1), open_version(FORMAT_1), 5) == []


def test_a_later_format_and_a_wrong_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="holds no readable"):
        open_version(tmp_path)
    (tmp_path / "datapackage.json").write_text(json.dumps({"evokelet": {"format_version": 99}}))
    with pytest.raises(InputError, match="Upgrade evokelet"):
        open_version(tmp_path)
