"""Cleaning a simulated cap. Its twin has the same EEG with no faults, and is not cleaned."""

from dataclasses import replace

import numpy as np
import pytest
from faulty_cap import EVERYTHING, blink_left, cap, run, signal, sizes
from reporting import draw

from evokelet.report.text.cleaning import cleaning_methods

SHOWN = {"channels": ["Oz", "O2", "Fp1"]}
MEASURED = SHOWN | {"analyses": {"measures": {"bootstrap": 20}}}


@pytest.fixture(scope="module")
def sound():
    return cap(32, 90)


@pytest.fixture(scope="module")
def twin(sound, tmp_path_factory):
    return run(tmp_path_factory.mktemp("twin"), sound, MEASURED)


@pytest.fixture(scope="module")
def repaired(sound, tmp_path_factory):
    folder = tmp_path_factory.mktemp("repaired")
    return run(folder, sound.with_blinks().with_bad_channels(), MEASURED, **EVERYTHING)


def done(ran, action):
    rows = ran.cleaning[ran.cleaning["action"] == action]
    return dict(zip(rows["what"], rows["reason"], strict=True))


def test_planted_faults_go_and_the_response_stays(sound, twin, repaired):
    assert done(repaired, "interpolated") == {"O2": "too large", "C3": "flat"}
    assert list(done(repaired, "removed")) == ["component 0"]
    assert blink_left(repaired, twin, sound.with_blinks()) < 0.15
    assert sizes(repaired) == pytest.approx(sizes(twin), rel=0.05)
    assert not repaired.epochs["rejected"].any()
    assert list(repaired.quality.query("check == 'interpolated'")["channel"]) == ["O2"]
    assert repaired.warned == {"interpolated"}
    assert repaired.quality.query("check == 'flat' and channel == 'C3'")["value"].item() == 100


def test_the_report_says_and_shows_what_was_removed(repaired):
    (text,) = cleaning_methods(repaired.study, repaired.frames)
    assert "re-referencing (2)" in text
    assert "were removed (1)" in text
    captions = draw(repaired)
    assert "Cleaning: a" in [row["title"] for row in captions]


def test_two_runs_give_the_same_tables(sound, repaired, tmp_path):
    again = run(tmp_path, sound.with_blinks().with_bad_channels(), MEASURED, **EVERYTHING)
    for name, path in repaired.paths.items():
        assert again.paths[name].read_bytes() == path.read_bytes()


def test_a_sound_cap_is_left_alone(sound, twin, tmp_path):
    ran = run(tmp_path, sound, MEASURED, **EVERYTHING)
    assert not ran.cleaning["action"].isin(["interpolated", "removed"]).any()
    assert sizes(ran) == pytest.approx(sizes(twin), rel=0.02)
    assert not ran.warned


def test_a_strong_response_is_no_bad_channel(tmp_path):
    ran = run(tmp_path, cap(32, 30, noise=0.3, response=8), bad_channels="interpolate")
    assert not done(ran, "interpolated")


def test_mains_alone_is_no_bad_channel_and_an_estimated_reference_is_told(tmp_path):
    made = cap(32, 30).with_bad_channels(noisy="T7")
    made.row("Oz")[:] += 40 * np.sin(2 * np.pi * 50 * np.arange(30 * made.sfreq) / made.sfreq)
    made.row("F3")[:] += np.random.default_rng(0).normal(0, 15, 30 * made.sfreq)
    ran = run(tmp_path, made, {"reference": ["T7", "T8"]}, bad_channels="interpolate")
    assert set(done(ran, "interpolated")) == {"T7", "C3", "F3"}
    (row,) = ran.quality.query("check == 'interpolated'").itertuples()
    assert row.channel == "T7" and "(too large), so every channel's reference" in row.warning


@pytest.mark.parametrize("mode", ["repair", "reject"])
def test_a_channel_that_drops_out_for_half_a_train_does_not_halve_the_response(tmp_path, mode):
    made = cap(32, 60, noise=0.3)
    start, stop = 42 * made.sfreq, 51 * made.sfreq
    whole = sizes(run(tmp_path / "twin", made, MEASURED))[1]
    level = np.linspace(*made.row("Oz")[[start, stop]], stop - start)
    made.row("Oz")[start:stop] = level + np.random.default_rng(0).normal(0, 0.3, stop - start)
    ran = run(tmp_path, made, MEASURED, epochs=mode)
    assert sizes(ran)[1] == pytest.approx(whole, rel=0.15)
    check = "interpolated" if mode == "repair" else "rejected epochs"
    assert check in ran.warned
    assert ran.epochs.query("condition == 'vep'")["rejected"].item() == 0


def test_regression_finds_the_eog_channel_by_its_label(sound, twin, tmp_path):
    blinking = sound.with_blinks(has_eog=True)
    ran = run(tmp_path, blinking, MEASURED, eyes="regression")
    assert list(done(ran, "regressed out")) == ["VEOG"]
    assert blink_left(ran, twin, blinking) < 0.15
    assert sizes(ran) == pytest.approx(sizes(twin), rel=0.05)


def test_marks_exclusions_and_overruling_decide(sound, twin, tmp_path):
    blinking = sound.with_blinks()
    file = blinking.with_bad_channels().save(tmp_path / "a_raw.fif", bads=["F3", "F4"])
    said = {"good_channels": ["c3", "F4"], "bad_channels": "T7"}
    said |= {"subject": "a", "keep_components": 0, "remove_components": 19}
    exclude = {"exclude": [{"channel": "Pz", "reason": "loose"}]}
    ran = run(tmp_path, file, SHOWN, exclude, bad_channels="interpolate", eyes="ica", overrule=said)
    assert done(ran, "interpolated") == {
        "F3": "marked in the file, or empty",
        "T7": "`overrule`",
        "Pz": "`exclude`",
        "O2": "too large",
    }
    assert (list(done(ran, "kept")), list(done(ran, "removed"))) == (
        ["component 0"],
        ["component 19"],
    )
    assert blink_left(ran, twin, blinking) > 0.9
    assert {"blinks left", "interpolated channels"} <= ran.warned


def with_bursts(sound, names, times_s):
    made = replace(sound, data=sound.data.copy())
    rng = np.random.default_rng(1)
    for name in names:
        for at in (round(at * sound.sfreq) for at in times_s):
            made.row(name)[at : at + 40] += rng.choice([-150, 150]) * np.hanning(40)
    return made


def test_a_repair_serves_overlapping_epochs_and_keeps_an_electrodes_offset(sound, tmp_path):
    unfiltered = {"channels": "Oz", "reference": [], "highpass_hz": None}
    faulty = with_bursts(sound, ["Oz"], [20.15, 70.8])
    faulty.row("Oz")[:] += 5000
    ran = run(tmp_path, faulty, unfiltered, epochs="repair")
    assert np.abs(signal(ran, "Oz") - 5000 - sound.row("Oz")).max() < 30
    assert list(done(ran, "repaired")) == ["Oz"]
    assert not ran.epochs["rejected"].any()


@pytest.mark.parametrize(("mode", "count"), [("repair", 12), ("reject", 1)])
def test_what_is_not_repaired_is_rejected_and_uneven_losses_are_told(sound, tmp_path, mode, count):
    conditions = {"vep": sound.flashes_s["vep"][::2], "other": sound.flashes_s["vep"][1::2]}
    faulty = with_bursts(sound, sound.names[15 : 15 + count], conditions["other"][:20] + 0.15)
    change = {"conditions": {k: {"marker": k, "rate_hz": 1, "epoch_s": 0.5} for k in conditions}}
    change["averaging"] = {"reject_uv": None}
    ran = run(
        tmp_path, replace(faulty, flashes_s=sound.flashes_s | conditions), change, epochs=mode
    )
    rejected = dict(zip(ran.epochs["condition"], ran.epochs["rejected"], strict=True))
    assert rejected == {"vep": 0, "f8": 0, "other": 20}
    assert {"uneven rejection", "rejected epochs"} <= ran.warned


def test_each_session_is_cleaned_on_its_own_though_the_files_share_a_name(tmp_path):
    sound = cap(32, 30)
    rows = "subject,file,session\n"
    for session, dead in (("pre", "C3"), ("post", "C4")):
        file = sound.with_bad_channels(dead=dead).save(tmp_path / session / "a_raw.fif")
        rows += f"a,{file},{session}\n"
    (sheet := tmp_path / "both.csv").write_text(rows)
    said = {"subject": "a", "file": "pre/a_raw.fif", "good_channels": "O2"}
    change = {"recordings": str(sheet), "design": {"within": "session"}}
    change["averaging"] = {"reject_uv": None}
    ran = run(tmp_path, file, change, bad_channels="interpolate", overrule=said)
    found = ran.cleaning.query("action == 'interpolated'").groupby("file")["what"].agg(set)
    assert found.to_dict() == {"pre/a_raw.fif": {"C3"}, "post/a_raw.fif": {"C4", "O2"}}


def test_an_ica_that_does_not_converge_says_so(sound, repaired, tmp_path, monkeypatch):
    assert "did not converge" not in cleaning_methods(repaired.study, repaired.frames)[0]
    monkeypatch.setattr("evokelet.preprocess.cleaning.limits.ICA_ITERATIONS", 2)
    hurried = run(tmp_path, sound.with_blinks(), MEASURED, eyes="ica")
    assert "ICA convergence" in hurried.warned
    (text,) = cleaning_methods(hurried.study, hurried.frames)
    assert "at most 2 iterations" in text and "ICA did not converge for 1 of 1" in text
