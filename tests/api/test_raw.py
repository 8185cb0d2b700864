"""The Python functions on MNE's Raw, against planted truth and a study of the same recording."""

import subprocess
import sys

import mne
import numpy as np
import pytest
from api.test_functions import assert_same
from running import Ran
from signals import SFREQ, eeg, responses, tones, vep

import evokelet

FIRST = 12500  # whole seconds, since FIF keeps annotations in single precision
EARLY, LATE, STARTS = 2 + 2.0 * np.arange(20), 3 + 2.0 * np.arange(20), np.array([50.0, 70.0])


@pytest.fixture(scope="module")
def raw():
    """Two VEPs, then two trains of 15 s, in 1/f noise with drift. One VEP is in a bad span."""
    x = responses(90, EARLY) + responses(90, LATE, shape=lambda t: vep(t, 120))
    for first in (STARTS * SFREQ).astype(int):
        x[first : first + 15 * SFREQ] += tones(15, 12, [4, 2], first_s=0)
    x = x + eeg(2, 90, 1, 1, 1) + np.linspace(0, 400, x.size)
    made = mne.io.RawArray(1e-6 * x, mne.create_info(["Oz", "O1"], SFREQ, "eeg"), FIRST)
    labels = ["early"] * 20 + ["late"] * 20 + ["on"] * 2 + ["BAD_blink"]
    notes = mne.Annotations(np.r_[EARLY, LATE, STARTS, 4.2], [0] * 42 + [0.3], labels)
    return made.set_annotations(notes)


def in_a_study(folder, raw, conditions, analysis="measures"):
    raw.save(folder / "a_raw.fif", fmt="double")
    (folder / "sheet.csv").write_text(f"subject,file\na,{folder}/a_raw.fif\n")
    study = {"recordings": f"{folder}/sheet.csv", "channels": ["Oz", "O1"]}
    return Ran(folder, study | {"conditions": conditions, "analyses": {analysis: {}}})


def test_peaks_by_annotations_and_by_events_are_the_planted_ones_and_a_studys(raw, tmp_path):
    before = raw.get_data()
    found = evokelet.measure_peaks(raw, event_id=["early", "late"])
    p100 = found.query("component == 'P100' and channel == 'Oz'").set_index("condition")
    assert dict(p100["latency_ms"]) == pytest.approx({"early": 100, "late": 120}, abs=3)
    ran = in_a_study(tmp_path, raw, {name: {"marker": name} for name in ("early", "late")})
    assert list(ran.epochs["used"]) == [19, 20]
    assert_same(found, ran.peaks)
    events, _ = mne.events_from_annotations(raw, {"early": 7, "late": 3, "on": 1})
    assert_same(evokelet.measure_peaks(raw, events=events, event_id={"early": 7, "late": 3}), found)
    assert set(evokelet.measure_peaks(raw, events=events, event_id=3)["condition"]) == {"3"}
    assert np.array_equal(before, raw.get_data())


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_annotation_but_the_bad_ones_is_a_condition_by_default(raw):
    assert set(evokelet.measure_peaks(raw)["condition"]) == {"early", "late", "on"}


def test_a_train_is_started_by_one_event_or_marked_throughout(raw, tmp_path):
    found = evokelet.measure_steady_state(raw, 12, event_id="on", train_s=15)
    ran = in_a_study(tmp_path, raw, {"on": {"marker": "on", "rate_hz": 12, "train_s": 15}})
    assert_same(found, ran.steady_state)
    samples = np.round(FIRST + SFREQ * (STARTS[:, None] + np.arange(180) / 12)).astype(int).ravel()
    marked = evokelet.measure_steady_state(raw, 12, events=np.c_[samples, 0 * samples, samples > 0])
    for table in (found, marked):
        at_oz = table.query("channel == 'Oz'")
        assert list(at_oz["amplitude_uv"]) == pytest.approx([4, 2, 0], abs=0.15)
        assert list(at_oz["phase_deg"][:2]) == pytest.approx([0, 0], abs=4)


def test_tags_are_the_planted_ones_and_a_studys(raw, tmp_path):
    found = evokelet.measure_tags(raw, 12, event_id="on", train_s=15)
    assert list(found["amplitude_uv"][:2]) == pytest.approx([4, 2], abs=0.15)
    conditions = {"on": {"marker": "on", "tags_hz": [12], "train_s": 15}}
    table = in_a_study(tmp_path, raw, conditions, "tagging").tagging
    assert_same(found.fillna({"coincides": ""}), table)


def test_projectors_are_applied_to_a_copy(raw):
    pending = raw.copy().apply_function(np.negative, "O1").set_eeg_reference(projection=True)
    pending.apply_function(lambda x: 3 * x, "Oz")
    for given in (pending, mne.Epochs(pending, None, "early", tmax=0.6, proj=False, preload=True)):
        wanted = {"event_id": "early"} if given is pending else {}
        found = evokelet.measure_peaks(given, **wanted).query("component == 'P100'")
        assert found["amplitude_uv"].iloc[0] == pytest.approx(20, abs=3)
        assert not given.proj


def test_bad_events_are_refused_in_the_words_of_a_call(raw):
    events, peaks = np.array([[FIRST + 500, 0, 1]]), evokelet.measure_peaks
    steady = evokelet.measure_steady_state
    for call, words in [
        (lambda: peaks(raw.copy().set_annotations(None)), "no annotations.*find_events"),
        (lambda: peaks(raw, event_id="erly"), "Did you mean 'early'"),
        (lambda: peaks(raw, event_id={"face": 1}), "give `events` too"),
        (lambda: peaks(raw, event_id=[]), "is empty"),
        (lambda: peaks(raw, events=events[:, 0]), "a row of sample"),
        (lambda: peaks(raw, events=events, event_id={"a": 2}), "code 2, which no event has"),
        (lambda: peaks(raw, events=events - [FIRST, 0, 0]), "^there is no marker.*first_samp"),
        (lambda: peaks(mne.Epochs(raw, events), events=events), "go with a Raw"),
        (lambda: steady(raw, 12), "^marker 'on' never.*`train_s`.*'on' out of `event_id`"),
        (lambda: steady(raw, 12, train_s=1), "`train_s` is 1, but"),
        (lambda: steady(raw, 12, train_s=-1), "`train_s` is '-1'"),
        (lambda: evokelet.measure_tags(raw, 12, noise_bins=(2, 2)), "`noise_bins` leaves"),
    ]:
        with pytest.raises(evokelet.InputError, match=words):
            call()


def test_a_warning_has_the_remedy_of_a_call(raw):
    noisy = raw.copy().apply_function(lambda x: x + 4e-5 * np.sin(100 * np.pi * raw.times))
    with pytest.warns(UserWarning, match="Mains noise") as said:
        evokelet.measure_peaks(noisy, event_id="early")
    assert all("`notch_filter` at 50 Hz." in str(one.message) for one in said)
    assert {one.filename for one in said} == {__file__}


ALONE = """
import os, sys, warnings
import mne, numpy as np
import evokelet

warnings.simplefilter("ignore")
x = np.random.default_rng(0).normal(0, 5e-6, (1, 9000))
raw = mne.io.RawArray(x, mne.create_info(["Oz"], 250, "eeg"), verbose="error")
events = np.array([[250, 0, 1], [4500, 0, 1]])
epochs = mne.Epochs(raw, events, tmax=15, verbose="error")
written = []

def watch(event, args):
    if event == "os.mkdir" or (event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR)):
        written.append(args[0])

sys.addaudithook(watch)
for given, more in [(epochs, {}), (epochs.average(), {}), (raw, {"events": events})]:
    assert len(evokelet.measure_peaks(given, **more))
    assert len(evokelet.measure_steady_state(given, 12, train_s=15, **more))
    assert len(evokelet.measure_tags(given, 12, train_s=15, **more))
open(os.devnull, "w").close()
assert written == [os.devnull], written
barred = ("snakemake", "evokelet.report", "evokelet.papers", "evokelet.pipeline")
assert not (loaded := [name for name in sys.modules if name.startswith(barred)]), loaded
"""


def test_the_measures_write_no_file_and_load_no_workflow():
    done = subprocess.run([sys.executable, "-B", "-c", ALONE], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
