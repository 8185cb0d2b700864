import pytest
import yaml
from running import Ran

from evokelet.cli import main
from evokelet.cli.example import DELAY_MS, SHRINKS_TO


def test_the_example_is_called_simulated_and_gives_back_what_was_planted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init", ".", "--example"]) == 0
    config = yaml.safe_load((tmp_path / "config/config.yaml").read_text("utf-8"))
    ran = Ran(tmp_path, config["studies"]["example"])
    assert ran.study.evidence == "simulated"
    assert not ran.warned
    eyes = ran.interocular.query("channel == 'Oz' and component == 'P100'").groupby("group")
    assert eyes["latency_difference_ms"].mean().tolist() == pytest.approx([0, -DELAY_MS], abs=3)
    assert eyes["amplitude_ratio"].mean().tolist() == pytest.approx([1, 1 / SHRINKS_TO], rel=0.2)


@pytest.mark.parametrize(
    ("own", "more", "words"),
    [
        ("recordings/S01.edf", [], "left alone"),
        ("config/config.yaml", [], "left alone"),
        ("raw/S01.edf", ["raw"], "the folder alone"),
    ],
)
def test_the_example_is_never_mixed_with_a_labs_files(tmp_path, capsys, own, more, words):
    (file := tmp_path / own).parent.mkdir()
    file.write_text("mine")
    assert main(["init", str(tmp_path), *more, "--example"]) == 1
    assert words in capsys.readouterr().err
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [file]
