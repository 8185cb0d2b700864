import sys
from pathlib import Path

import pytest
from driving import ROOT
from snakemake import cli

from evokelet.cli.run import OWN_OUTPUT, PARTIAL, run
from evokelet.study.config_file import read_config


@pytest.fixture
def given(tmp_path, monkeypatch):
    """Return a function that gives what Snakemake would get for some options."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(cli, "available_cpu_count", lambda: 77)
    got = []
    monkeypatch.setattr(cli, "args_to_api", lambda args, parser: not got.append(args))

    def parsed(*options):
        assert run(list(options)) == 0
        return got.pop()

    return parsed


@pytest.mark.parametrize(
    ("profile", "options", "takes_all"),
    [
        ("cores: 3", [], True),
        ("cores: 3", ["--profile", "lab"], False),
        ("jobs: 3", ["--workflow-profile=lab"], False),
        ("keep-going: true", ["--profile", "lab"], True),
    ],
)
def test_all_cores_are_taken_unless_a_profile_says(tmp_path, given, profile, options, takes_all):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/config.yaml").write_text(profile)
    assert (given(*options).cores == 77) == takes_all


@pytest.mark.parametrize("options", ["--verbose", "-nc1", "--quiet", "-p", "--dag", "--unlock"])
def test_options_that_print_get_snakemakes_own_output(given, capsys, options):
    assert given(options).logger == []
    assert "Using workflow specific profile" in capsys.readouterr().err


def test_two_configs_of_one_name_from_notepad_both_count(tmp_path, given):
    for name in "ab":
        (tmp_path / name).mkdir()
        (tmp_path / name / "config.yaml").write_text(f"{name}: on\n", "utf-8-sig")
    files = given("--configfile", "a/config.yaml", "b/config.yaml").configfile
    assert [read_config(Path(file), []) for file in files] == [{"a": "on"}, {"b": "on"}]


def test_options_that_only_steer_the_run_keep_it_brief(given, capsys):
    args = given("--keep-going", "--forceall", "--", "some/target")
    assert (args.logger, list(args.targets)) == (["evokelet"], ["some/target"])
    assert capsys.readouterr().err == ""
    assert {*OWN_OUTPUT, *PARTIAL} <= vars(args).keys()


@pytest.mark.parametrize("options", [[], ["--workflow-profile", "slurm"]])
def test_the_root_snakefile_gets_the_workflows_profiles(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    root, inner = (
        cli.parse_args([*options, "--snakefile", str(ROOT / file)])[1]
        for file in ("Snakefile", "workflow/Snakefile")
    )
    assert (root.scheduler, root.rerun_incomplete) == ("greedy", True)
    for name in ("executor", "jobs", "groups", "latency_wait"):
        assert getattr(root, name) == getattr(inner, name)
    assert list(root.set_resources) == list(inner.set_resources)
