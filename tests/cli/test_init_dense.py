from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest
from faulty_cap import EVERYTHING, cap

from evokelet.cli import main
from evokelet.pipeline.loading import load_project
from evokelet.study.config_file import read_config


def drafted(tmp_path, monkeypatch, recording):
    monkeypatch.chdir(tmp_path)
    recording.save(tmp_path / "S01_raw.fif")
    assert main(["init", ".", "S01_raw.fif"]) == 0
    (plan,) = load_project(read_config(Path("config/config.yaml"), []), "").plans.values()
    return plan.study


def test_a_dense_cap_is_taken_whole_and_cleaned_with_rejection_on(tmp_path, monkeypatch):
    study = drafted(tmp_path, monkeypatch, cap(32, 15).with_bad_channels())
    assert (study.channels, study.reference) == (("all",), ("average",))
    assert {step: getattr(study.cleaning, step) for step in EVERYTHING} == EVERYTHING
    assert list(study.derived["occipital"]) == ["O1", "Oz", "O2"]
    assert study.averaging.reject_uv == 200


def test_no_cleaning_is_drafted_that_could_not_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    info = mne.create_info(mne.channels.make_standard_montage("biosemi32").ch_names, 250, "eeg")
    x = np.random.default_rng(0).normal(0, 5e-6, (5, 32, 250))
    mne.EpochsArray(x, info).save("S01-epo.fif")
    assert main(["init", ".", "S01-epo.fif"]) == 0
    (study,) = read_config(Path("config/config.yaml"), [])["studies"].values()
    assert (study["reference"], study.get("cleaning")) == ("average", None)


@pytest.mark.parametrize(
    ("montage", "expected"),
    [("biosemi128", ["A15", "A23", "A28"]), ("GSN-HydroCel-128", ["E70", "E75", "E83"])],
)
def test_numbered_caps_get_the_makers_equivalents_of_o1_oz_and_o2(
    tmp_path, monkeypatch, montage, expected
):
    names, small = mne.channels.make_standard_montage(montage).ch_names, cap(16, 15)
    recording = replace(small, names=names, data=np.tile(small.data, (8, 1)))
    assert list(drafted(tmp_path, monkeypatch, recording).derived["occipital"]) == expected


def test_a_small_cap_is_not_cleaned(tmp_path, monkeypatch):
    study = drafted(tmp_path, monkeypatch, cap(16, 15))
    assert study.channels == ("O1", "Oz", "O2")
    assert not (study.cleaning.is_on or study.reference or study.derived)


def test_a_dense_cap_with_no_positions_is_asked_for_its_montage(tmp_path, monkeypatch, capsys):
    recording = replace(cap(32, 15), names=[f"Ch{k}" for k in range(1, 33)])
    assert not drafted(tmp_path, monkeypatch, recording).cleaning.is_on
    assert "give the cap's `montage`" in capsys.readouterr().out
