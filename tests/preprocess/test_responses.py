"""Responses, the stimulus before, ranges of codes and a file's own fields."""

import numpy as np
import pandas as pd
import pytest
from running import Ran
from scipy.io import savemat
from writers import NAMES, SFREQ, noise

from evokelet.core.conditions import Condition
from evokelet.core.events.markers import fitting
from evokelet.core.events.responses import first_responses
from evokelet.core.filters import Filters
from evokelet.io.settings import Derivation, Run
from evokelet.preprocess.behaviour import with_behaviour
from evokelet.preprocess.ingest import ingest
from evokelet.preprocess.settings import Behaviour, Ingest, Responses
from evokelet.simulate.cohort import draw_subject, record
from evokelet.simulate.settings import Simulate, Task
from evokelet.study.init import codes
from evokelet.study.parsing import parse


def test_the_first_response_in_time_belongs_to_the_last_stimulus():
    stimuli = np.array([1.0, 3, 4, 6, 9, 12])
    responses = np.array([0.5, 1.05, 1.4, 1.6, 4.05, 7.6, 9.5, 13.5])
    found = first_responses(stimuli * 100, responses * 100, (10, 150), breaks=[920])
    assert found.tolist() == [2, -1, -1, -1, -1, 7]


def test_a_range_takes_codes_however_they_are_spelled():
    condition = parse(Condition, {"marker": {"from": 9, "to": 11}}, "c", problems := [])
    held = ["8", "Stimulus/S  9", "010", "11", "12", "100", "Response/R 10", "face"]
    assert fitting(held, *condition.marker) == ["Stimulus/S  9", "010", "11"] and not problems
    parse(Condition, {"marker": {"from": 11, "to": 9}}, "c", problems)
    assert "`from` should be the smaller code" in problems[0]


def eeglab_set(path, events, fields):
    names = [(name, object) for name in ("type", "latency", *fields)]
    rows = np.array([(kind, 1.0 + t * SFREQ, *rest) for kind, t, *rest in events], names)
    eeg = {"nbchan": 3, "pnts": 20 * SFREQ, "trials": 1, "srate": SFREQ, "event": rows}
    eeg["chanlocs"] = np.array([(name,) for name in NAMES], [("labels", object)])
    savemat(path, {"EEG": eeg | {"data": noise(3, 20 * SFREQ)}}, appendmat=False)
    return str(path)


def events_in(run, wanted, names=NAMES):
    own = {"derivation": Derivation(channels=names), "filters": Filters(0.1), "in_use": names}
    return with_behaviour(ingest(Ingest(subject="a", runs=(run,), **own))[0], wanted)[0].events


def cells(column):
    return [None if pd.isna(cell) else cell for cell in column]


def test_eeglab_s_fields_and_erplab_s_bins_are_columns(tmp_path):
    events = [("11", 1, "left", [1.0, 2.0]), ("201", 1.5, [], -1.0), ("12", 3, "right", 2.0)]
    table = events_in(
        Run(file=eeglab_set(tmp_path / "a.set", events, ["side", "bini"])), Behaviour()
    )
    own = table[table["marker"].isin(["11", "201", "12"])]
    assert cells(own["side"]) == ["left", None, "right"]
    assert (cells(own["bin_1"]), cells(own["bin_2"])) == ([True, False, False], [True, False, True])
    assert list(table.query("marker == 'B2'")["side"]) == ["left", "right"]


def test_a_study_s_trials_get_responses_and_a_log_whose_change_reads_no_recording(tmp_path):
    events = [("11", 1), ("201", 1.5), ("12", 3), ("12", 6), ("202", 6.25), ("11", 8.5), ("12", 12)]
    file, log = eeglab_set(tmp_path / "a.set", events, []), tmp_path / "log.csv"
    lines = ["onset,word,response", "2,practice,x", "51,a,x", "53,b,x", "56,c,x", "57,lost,x"]
    log.write_text("\n".join([*lines, "58.5,d,x", "62,e,x"]))
    (tmp_path / "s.tsv").write_text(f"subject\tfile\ttrial_log\na\t{file}\t{log}\n")
    study = {"recordings": str(tmp_path / "s.tsv"), "channels": ["Oz"]}
    study |= {"conditions": {"c": {"marker": {"from": 11, "to": 19}}}}
    study |= {"responses": {"marker": [201, 202]}}
    ran = Ran(tmp_path, study)
    table = ran.trials_of("a").table
    assert cells(table["rt_ms"]) == [500, None, pytest.approx(250), None, None]
    assert cells(table["response"]) == [201, None, 202, None, None]
    assert cells(table["previous"]) == [None, 11, 12, 12, 11]
    assert "".join(table["word"]) == "abcde" and set(table["log_response"]) == {"x"}

    log.write_text(log.read_text().replace(",e,", ",f,"))
    ran = Ran(tmp_path, study, after={"ingest": lambda _: pytest.fail("it was read again")})
    assert "".join(ran.trials_of("a").table["word"]) == "abcdf"


def test_the_tutorial_s_targets_have_their_responses(public_data):
    wanted = Behaviour(stimuli=("square",), responses=Responses(marker=("rt",)))
    events = events_in(Run(file=str(public_data / "responses/test_raw.set")), wanted, ("Ch1",))
    targets = events.query("marker == 'square'")
    assert (len(targets), targets["rt_ms"].count()) == (80, 74)
    assert round(targets["rt_ms"].median()) == 406 and set(targets["position"]) == {1, 2}


def test_the_simulator_plants_errors_and_a_latency_that_follows_the_response():
    task = Task(errors=0.2, latency_slope=0.1)
    cohort = Simulate(subjects=1, sfreq_hz=1000, flashes=125, background=0, task=task)
    person = draw_subject(cohort, "a", "", ["Oz"])
    run = record(cohort, person, "c", Condition(marker=("flash",), rate_hz=0.5))
    rts_ms = 1000 * (np.sort(np.concatenate([*run.responses_s.values()])) - run.marker_times_s)
    assert np.median(rts_ms) == pytest.approx(400, abs=20)
    assert run.responses_s["error"].size / 200 == pytest.approx(0.2, abs=0.08)
    starts = np.round(1000 * run.marker_times_s).astype(int)
    peaks_ms = run.data_uv[0, starts[:, None] + np.arange(500)].argmax(axis=1)
    assert np.polyfit(rts_ms, peaks_ms, 1)[0] == pytest.approx(0.1, abs=0.003)


def test_init_tells_responses_from_a_jittered_target():
    rng = np.random.default_rng(0)
    cues = 4.0 * np.arange(200)
    targets = cues + rng.uniform(0.4, 0.9, 200)
    answers, is_wrong = targets + rng.lognormal(-0.9, 0.3, 200), rng.random(200) < 0.05
    markers = {"1": cues, "2": targets, "8": answers[~is_wrong], "9": answers[is_wrong]}
    assert codes.responses(markers, list(markers), 1) == ["8", "9"]
    assert codes.responses(markers, ["1", "2"], 1) == []


@pytest.mark.parametrize(
    ("held", "count", "expected"),
    [
        ([*range(101, 109), 202, 205, 207, 214], 1, ["101..108", "202..214"]),
        ([*range(1, 41), *range(101, 141), 255], 5, ["1..40", "101..140"]),
        (range(1, 41), 5, []),  # a code for each rate of a speller
        ([11, 12, 13, 14, 31, 32, 33, 34], 40, []),
    ],
)
def test_init_pools_only_codes_that_cannot_be_a_condition_each(held, count, expected):
    markers = {str(code): 1000.0 * code + 5 * np.arange(count) for code in held}
    assert list(codes.blocks(markers, 3)) == expected


def test_slow_trials_of_a_simulated_task_peak_later(tmp_path):
    task = {"rt_spread": 0.3, "latency_slope": 0.1}
    cohort = {"subjects": 1, "sfreq_hz": 500, "flashes": 25, "background": 0, "task": task}
    conditions = {"fast": "rt_ms < 400", "slow": "rt_ms >= 400"}
    study = {
        "simulate": cohort,
        "channels": ["Oz"],
        "responses": {"marker": ["correct", "error"]},
        "conditions": {
            k: {"marker": "go", "rate_hz": 0.5, "where": x} for k, x in conditions.items()
        },
    }
    trials = Ran(tmp_path, study).trials_of("S01")
    rts_ms = trials.table.query("rejected_by == ''").groupby("condition")["rt_ms"].mean()
    fast, slow = (2 * trials.evokeds[name].mean_uv[0].argmax() for name in conditions)
    assert slow - fast == pytest.approx(0.1 * (rts_ms["slow"] - rts_ms["fast"]), abs=5)
