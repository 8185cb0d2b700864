import json

import numpy as np
import pytest
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ, edf, flash_notes, pulses

from evokelet.cli import main


def test_json_and_text_give_the_planted_facts(tmp_path, capsys):
    labels = [f"EEG {name.upper()}-A1" for name in NAMES]
    path = str(edf(tmp_path / "a.edf", DATA, labels, notes=flash_notes()))
    assert main(["inspect", path, "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["sfreq_hz"], facts["samples"]) == (SFREQ, SAMPLES)
    assert {c["label"]: c["name"] for c in facts["channels"]} == dict(
        zip(labels, NAMES, strict=True)
    )
    assert [c["sd_uv"] for c in facts["channels"]] == pytest.approx(DATA.std(axis=1))
    flash = facts["markers"]["flash"]
    assert (flash["count"], flash["first_s"]) == (6, FLASHES[0] / SFREQ)
    assert main(["inspect", path]) == 0
    assert "6 at 1 Hz" in capsys.readouterr().out


def test_the_options_for_trigger_words(tmp_path, capsys):
    word = pulses(FLASHES, 17, 2) + pulses(FLASHES + 4, 1, 2)
    path = str(edf(tmp_path / "a.edf", [*DATA, word], [*NAMES, "Trigger"]))
    assert main(["inspect", path, "--json", "--trigger-mask", "0x0F", "--marker-gap-ms", "30"]) == 0
    markers = json.loads(capsys.readouterr().out)["markers"]
    assert {label: marker["count"] for label, marker in markers.items()} == {"1": 6}
    assert main(["inspect", path, "--trigger-mask", "FF"]) == 1
    assert "as 255, 0xFF" in capsys.readouterr().err


def test_what_a_file_cannot_say_is_asked_for_by_its_option(tmp_path, capsys):
    np.save(path := str(tmp_path / "a.npy"), DATA / 1e6)
    assert main(["inspect", path]) == 1
    assert "--sfreq-hz and --channel-names" in capsys.readouterr().err
    command = ["inspect", path, "--sfreq-hz", "250", "--channel-names", "O1, Oz,O2"]
    for more in ([], ["--unit", "V"]):
        assert main(command + more) == 0
        assert ("--unit" in capsys.readouterr().out) == (not more)
