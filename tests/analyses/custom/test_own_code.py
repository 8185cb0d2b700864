"""The manual's example as written; edits, errors, and what a function may return."""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from driving import ROOT
from running import VEP, Ran, make

from evokelet import InputError, open_results
from evokelet.analyses.custom.compute import rows_of
from evokelet.analyses.custom.source import files_of, loaded
from evokelet.pipeline.loading import load_project

CODE, CONFIG = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs/custom.md").read_text("utf-8"), re.S)
STUDY = {
    "simulate": {"subjects": 2, "sfreq_hz": 100, "flashes": 20, "background": 0, "alpha_uv": 30},
    "channels": ["Oz"],
    "conditions": {"vep": VEP},
}
OTHER = """import pandas as pd
def count(epochs):
    return pd.DataFrame({"code": ["007"], "trials": [len(epochs)]})
"""


@pytest.fixture(autouse=True)
def in_a_lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_manuals_example_runs_and_an_edit_or_an_error_touches_nothing_else(tmp_path):
    Path("my_lab.py").write_text(CODE, "utf-8")
    Path("other.py").write_text(OTHER)
    other = {"analyses": {"custom": {"count": "other.py:count"}}}
    ran = Ran(tmp_path, STUDY | yaml.safe_load(CONFIG), other)
    page = ran.make("report.html").read_text("utf-8")
    assert "alpha_peak in my_lab.py" in page
    assert (ran.folder / "figures/custom_alpha.png").exists()
    results = open_results(ran.folder)
    assert results.tables["custom_alpha"]["peak_hz"].between(9, 11).all()
    assert results.tables["custom_count"]["code"].tolist() == ["007"] * 2
    assert set(ran.summary["measure"]) == {"peak_hz", "power", "trials"}

    table, calls = ran.paths["custom_alpha"], []
    before, doubled = table.read_bytes(), 2 * results.tables["custom_alpha"]["power"].to_numpy()
    Path("my_lab.py").write_text(CODE.replace("epochs.ch_names", "epochs.names"), "utf-8")
    with pytest.raises(
        InputError, match=r"my_lab.py, line \d+: .*epochs.names.*\n +AttributeError"
    ):
        make(ran.config, ran.paths.values())
    assert table.read_bytes() == before

    Path("my_lab.py").write_text(CODE.replace("1e12", "2e12"), "utf-8")
    make(ran.config, ran.paths.values(), lambda job: calls.append(job.call))
    assert [call.params["table"] for call in calls if call.subject] == ["custom_alpha"] * 2
    assert pd.read_csv(table, sep="\t")["power"].to_numpy() == pytest.approx(doubled, rel=1e-4)


def test_checking_a_config_runs_no_code():
    Path("my_lab.py").write_text("open('ran', 'w').close()\ndef alpha_peak(epochs): ...")
    load_project({"studies": {"s": STUDY | yaml.safe_load(CONFIG)}}, "config")
    files_of("my_lab.py:alpha_peak")
    assert not Path("ran").exists()
    with loaded("my_lab.py:alpha_peak"):
        assert Path("ran").exists()


def test_a_module_beside_it_is_watched_and_never_stale(tmp_path):
    Path("a.py").write_text("import os, gains\ndef f(x):\n    os.chdir('..')\n    return gains.G")
    path = sys.path[:]
    for gain in (1, 2):
        Path("gains.py").write_text(f"G = {gain}")
        with loaded("a.py:f") as call:
            assert call(None, "vep") == gain
        assert (Path.cwd(), sys.path) == (tmp_path, path)
    assert files_of("a.py:f") == [Path("a.py"), Path("gains.py")]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("x = 1\ndef peak(:\n", r"a.py, line 2: def peak\(:\n  SyntaxError"),
        ("def peak(e):\n    raise SystemExit(0)", r"failed on 'vep'.\n  a.py, line 2"),
        ("def peaks(e): ...", "no function 'peak'. Did you mean 'peaks'"),
    ],
)
def test_a_fault_in_the_file_is_shown(code, words):
    Path("a.py").write_text(code)
    with pytest.raises(InputError, match=words), loaded("a.py:peak") as call:
        call(None, "vep")


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (None, "Return a pandas DataFrame"),
        (pd.DataFrame({"hz": [8, 9], "power": [1, 2]}), "2 rows that no text tells apart"),
        (pd.DataFrame({"subject": ["S9"], "x": [1]}), "a column 'subject'"),
        (pd.DataFrame([[1.0]]), "a column 0"),
        (pd.DataFrame({"x": [np.ones(3)]}), "neither real numbers nor text"),
        (pd.DataFrame({"x": [1j]}), "neither real numbers nor text"),
    ],
)
def test_what_cannot_be_a_table_is_refused(frame, words):
    with pytest.raises(InputError, match=words):
        rows_of(frame, ["Oz"], "it gave")


def test_a_named_index_gives_labels():
    frame = pd.DataFrame({"hz": [8, 9], "x": [np.inf, 2], "seen": [True, False]}).set_index("hz")
    first, second = rows_of(frame, ["Oz"], "")
    assert np.isnan(first["x"])
    assert second == {"hz": "9", "x": 2, "seen": 0}
