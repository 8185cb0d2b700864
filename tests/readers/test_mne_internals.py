"""MNE's private attributes are read in one module, which copes if they go."""

import ast
from pathlib import Path
from types import SimpleNamespace

import mne
import pytest

import evokelet
from evokelet.io import mne_internals


@pytest.mark.parametrize(
    "name", ["stated_units", "calibrations", "recorded_spans", "original_sfreq_hz"]
)
def test_an_attribute_that_is_gone_is_a_plain_error(name):
    with pytest.raises(evokelet.InputError, match=r"which MNE .* does not have.*earlier MNE"):
        getattr(mne_internals, name)(SimpleNamespace(_raw_extras=[{}]))


@pytest.mark.parametrize("can_unlock", [True, False])
def test_the_high_pass_is_stated_either_way(monkeypatch, can_unlock):
    monkeypatch.setattr(mne_internals, "hasattr", lambda *_: can_unlock, raising=False)
    info = mne_internals.with_highpass(mne.create_info(["Oz"], 250, "eeg"), 0.1)
    assert (info["highpass"], info["lowpass"], info.ch_names) == (0.1, 125, ["Oz"])


def test_no_other_module_that_reads_or_cleans_touches_a_private_attribute():
    source = Path(evokelet.__file__).parent
    files = (file for name in ("api", "io", "preprocess") for file in (source / name).rglob("*.py"))
    touching = {
        file.name
        for file in files
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Attribute) and node.attr[0] == "_" and node.attr[-1] != "_"
        if node.attr not in ("_replace", "_asdict", "_fields")
        if ast.unparse(node.value) not in ("self", "cls")
    }
    assert touching == {"mne_internals.py"}
