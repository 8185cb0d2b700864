import os

import pytest

from evokelet.commands.run import run


@pytest.mark.parametrize(
    ("profile", "options", "takes_all"),
    [
        ("cores: 3", [], True),
        ("cores: 3", ["--profile", "lab"], False),
        ("jobs: 3", ["--workflow-profile=lab"], False),
        ("keep-going: true", ["--profile", "lab"], True),
    ],
)
def test_all_cores_are_taken_unless_a_profile_says(
    tmp_path, monkeypatch, profile, options, takes_all
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/config.yaml").write_text(profile)
    command = []
    monkeypatch.setattr(os, "execv", lambda _, words: command.extend(words))
    run(options)
    assert ("--cores" in command) == takes_all
