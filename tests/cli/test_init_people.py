"""`init` finds the people and the conditions, shows them, and says what it guessed."""

from pathlib import Path

import mne
import numpy as np
import pytest
from cli.test_init import drafted
from cli.test_init_design import write
from running import Ran
from signals import eeg, responses, vep
from writers import SFREQ, edf, noise

from evokelet.study.config_file import read_config


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("raw").mkdir()


def p100(folder):
    (study,) = read_config(Path("config/config.yaml"), [])["studies"].values()
    peaks = Ran(folder, study).peaks.query("component == 'P100'")
    return peaks.set_index(["subject", "condition"])["latency_ms"].to_dict()


def test_two_groups_that_are_numbered_alike_are_different_people(tmp_path, capsys):
    planted = {"controls/S01": 100, "controls/S02": 101, "patients/S01": 125, "patients/S02": 126}
    for name, ms in planted.items():
        write(f"raw/{name}.edf", ms)
    plan = drafted("raw")
    assert list(plan.between["group"].values()) == ["controls"] * 2 + ["patients"] * 2
    assert "Guess: The code S01 recurs under 'controls', 'patients'" in capsys.readouterr().out
    expected = {(name.replace("/", "-"), "vep"): ms for name, ms in planted.items()}
    assert p100(tmp_path) == pytest.approx(expected, abs=2)


def test_a_file_for_each_person_and_condition(tmp_path, capsys):
    planted = {("01", "Cars"): 96, ("01", "Faces"): 120, ("02", "Cars"): 104, ("02", "Faces"): 128}
    planted["03", "Faces"] = 112
    ms = np.arange(-200, 500, 4.0)
    for (who, task), at in planted.items():
        columns = np.c_[vep(ms / 1000, at), ms]
        np.savetxt(
            f"raw/{who}_{task}ERP.txt", columns, "%.3f", "\t", header="Oz\ttime", comments=""
        )
    Path("raw/people.tsv").write_text("subject\tgroup\n01\ta\n")
    drafted("raw")
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.split("\n")]
    at = lines.index("3 people × 2 conditions. Averages found:")
    assert lines[at + 1 : at + 5] == [
        "Subject Files Cars Faces",
        "01 2 1 1",
        "02 2 1 1",
        "03 1 – 1",
    ]
    assert any("people.tsv: It has no row for 2 of 3 subjects" in line for line in lines)
    assert p100(tmp_path) == pytest.approx(planted, abs=1)


CUES = 2 + 4.4 * np.arange(30) + np.random.default_rng(0).uniform(0, 0.3, 30)


def cued(after, labels="ab"):
    """Noise with strong alpha, drift, a steady line and VEPs, and for 3.5 s `after` each cue."""
    t = np.arange(136 * SFREQ) / SFREQ
    x = eeg(3, 136, 7, 8, 12) + responses(136, CUES) + 5 * t + 4 * np.sin(2 * np.pi * 16.7 * t)
    notes = [(cue, labels[k % len(labels)]) for k, cue in enumerate(CUES)]
    for cue, label in notes:
        is_on = (t >= cue) & (t < cue + 3.5)
        x[:, is_on] += after(label, t[is_on] - cue, cue)
    edf(Path("raw/S01.edf"), x, notes=notes)
    return {name: (*c.marker, c.rate_hz) for name, c in drafted("raw").study.conditions.items()}


def test_cues_of_flicker_are_no_veps_even_if_it_is_not_locked_to_them(capsys):
    rates_hz = {"a": 15, "b": 20, "c": 0}
    found = cued(lambda x, t, cue: 3 * np.sin(2 * np.pi * rates_hz[x] * (t + cue)), "abc")
    assert found == {"f15": ("a", 15), "f20": ("b", 20)}
    assert "No flicker was found after 'c'" in capsys.readouterr().out


def test_one_cue_of_locked_flicker_with_a_strong_second_harmonic():
    found = cued(lambda _, t, cue: 3 * np.sin(2 * np.pi * 13 * t) + 2 * np.sin(52 * np.pi * t), "a")
    assert found == {"f13": ("a", 13)}


@pytest.mark.parametrize("labels", ["a", "ab"])
def test_alpha_and_interference_are_no_flicker(labels):
    assert [rate for _, rate in cued(lambda *_: 0, labels).values()] == [None] * len(labels)


def test_responses_offsets_and_spellings_are_told(capsys):
    onsets = np.cumsum(np.random.default_rng(1).uniform(1.8, 2.4, 10))
    notes = [(t + lag, x) for t in onsets for lag, x in [(0, "on"), (0.5, "off")]]
    notes += [(t + 0.3 + k / 30, "rt" if k % 3 else "RT") for k, t in enumerate(onsets)]
    edf(Path("raw/C01_raw.edf"), noise(3, 26 * SFREQ), notes=notes)
    plan = drafted("raw")
    assert (list(plan.subjects), list(plan.study.conditions)) == (["C01"], ["vep-off", "vep-on"])
    printed = capsys.readouterr().out
    for words in ("'rt' is taken for a response", "'off' always follows 'on' by 0.5 s", "'RT' ×4"):
        assert words in printed


def test_epochs_with_a_code_each_are_asked_about(capsys):
    events = np.c_[SFREQ * np.arange(3), [0, 0, 0], [101, 202, 103]]
    info = mne.create_info(["Oz"], SFREQ, "eeg")
    mne.EpochsArray(1e-6 * noise(3, SFREQ)[:, None], info, events).save("raw/ann-epo.fif")
    assert not drafted("raw").study.averaging.skip_missing
    assert "3 epochs each have a code of their own (101, 103, 202)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("folder", "people", "conditions"),
    [
        ("n170", 40, "Cars Faces ScrambledCars ScrambledFaces"),
        ("muse", 1, "ssvep-f20 ssvep-f30 vep-1 vep-2 vep-3 vep-4"),
        ("exoskeleton", 5, "f13 f17 f21"),
        ("responses", 1, "vep"),
    ],
)
def test_public_sets(public_data, folder, people, conditions):
    plan = drafted(str(public_data / folder))
    assert (len(plan.subjects), list(plan.study.conditions)) == (people, conditions.split())
    assert not plan.study.reference
