"""The package as it is installed: its dependencies, its version and its public names."""

import subprocess
import sys
import tomllib

import yaml
from driving import ROOT
from packaging.requirements import Requirement

import evokelet

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_lock_file_pins_every_dependency_within_its_range():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    assert not any(pin.url for pin in pins)
    extras = PROJECT["optional-dependencies"]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras["dev"] + extras["slurm"]):
        versions = [next(iter(pin.specifier)).version for pin in pins if pin.name == wanted.name]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted


def test_the_version_is_one_everywhere():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]
    assert evokelet.__version__ == PROJECT["version"] == cited


def test_importing_loads_nothing_heavy():
    code = "import sys, evokelet; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "evokelet" in loaded
    assert not {"numpy", "scipy", "pandas", "numba", "mne", "snakemake"} & set(loaded)


def test_the_declarations_load_nothing_heavy():
    code = "import sys, evokelet.pipeline.flow; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy", "pandas", "numba", "mne", "matplotlib", "sklearn"} & set(loaded)


def test_every_public_name_resolves():
    assert all(callable(getattr(evokelet, name)) for name in evokelet.__all__)
