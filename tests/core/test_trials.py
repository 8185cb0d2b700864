"""The table of trials, and what `Trials` gives back from it."""

from dataclasses import astuple, replace

import numpy as np
import pandas as pd
import pytest

from evokelet.core.conditions import Averaging, Condition
from evokelet.core.events.clock import Timing
from evokelet.core.events.table import events_of
from evokelet.core.signal import RunSpan, Signal
from evokelet.core.stimuli import all_trains
from evokelet.io.storage.trials import read_trials, write_trials
from evokelet.preprocess.epoching import make_trials

SFREQ, SAMPLES = 100, 3000
SINGLE = Condition(marker=("a",))
TRAIN = Condition(marker=("go",), rate_hz=10, train_s=5)


def signal_of(*runs, columns=None, artefacts_s=(), gap=None, **more):
    """Return 30 s of silence for each run's markers, which are in seconds from its start."""
    x, spans, events = np.zeros((1, SAMPLES * len(runs))), [], []
    for at in artefacts_s:
        x[0, round(at * SFREQ) + np.arange(10)] = 400 * np.sin(np.arange(10) * np.pi / 5)
    for k, markers in enumerate(runs):
        origin = k * SAMPLES
        segments = (origin + np.reshape([0, *(gap or ()), SAMPLES], (-1, 2))).tolist()
        timing = Timing([origin], 1.0, origin)
        spans.append(RunSpan(f"lab/{k}.edf", list(map(tuple, segments)), timing=timing))
        samples = {name: origin + SFREQ * np.array(at, float) for name, at in markers.items()}
        rows = [
            row
            for name, at in markers.items()
            for row in (
                columns[name].to_dict("records") if name in (columns or {}) else [{}] * len(at)
            )
        ]
        events.append(events_of(k, samples, rows))
    return Signal(x, SFREQ, ["Oz"], spans, pd.concat(events, ignore_index=True), **more)


def table_of(signal, condition=SINGLE, **averaging):
    return make_trials(signal, {"it": condition}, Averaging(**averaging))[0].table


def test_each_stimulus_has_its_file_its_event_and_its_onset_in_full_precision():
    table = table_of(signal_of({"a": [2.00123456, 5], "b": [1, 5]}, {}, {"a": [0, 7.5]}))
    assert table["file"].tolist() == ["0.edf", "0.edf", "2.edf", "2.edf"]
    assert table["onset_s"].tolist() == pytest.approx([2.00123456, 5, 0, 7.5], abs=1e-12)
    assert table["sample"].tolist() == pytest.approx([200.123456, 500, 6000, 6750], abs=1e-10)
    assert table["event"].tolist() == [2, 3, 1, 2]
    assert set(table["marker"]) == {"a"} and not table["is_inferred"].any()


def test_a_stimulus_just_before_a_runs_first_sample_is_that_runs():
    table = table_of(signal_of({"a": [3, 29.999]}, {"a": [-0.004, 3]}))
    assert table["file"].tolist() == ["0.edf", "1.edf", "1.edf"]
    assert table["onset_s"].tolist() == pytest.approx([3, -0.004, 3])
    assert table["event"].tolist() == [1, 1, 2]


def test_an_events_own_columns_stay_with_it_and_take_no_name_of_the_tables():
    own = pd.DataFrame({"rt_s": [0.5, 0.3], "condition": ["x", "y"], "block": [7, 8]}, [4, 9])
    signal = signal_of({"b": [3], "a": [2, 6]}, columns={"a": own})
    table = table_of(signal, Condition(marker=("a", "b")))
    assert table.columns.is_unique
    assert table["marker"].tolist() == ["a", "b", "a"]
    assert table["rt_s"].tolist() == pytest.approx([0.5, np.nan, 0.3], nan_ok=True)
    assert table["event_condition"].dropna().tolist() == ["x", "y"]
    assert (table["condition"].tolist(), table["block"].tolist()) == (["it"] * 3, [0, 1, 2])


def test_a_prefixed_column_does_not_hide_one_of_that_name():
    own = pd.DataFrame({"file": ["cat.png"], "event_file": ["log.txt"]})
    (row,) = table_of(signal_of({"a": [2]}, columns={"a": own})).to_dict("records")
    assert (row["file"], row["event_file"]) == ("0.edf", "log.txt")
    assert row["event_event_file"] == "cat.png"


def test_inferred_stimuli_keep_the_event_that_started_their_train():
    own = pd.DataFrame({"contrast": [10, 80]})
    table = table_of(signal_of({"go": [2, 12], "other": [4]}, columns={"go": own}), TRAIN)
    assert table["is_inferred"].tolist() == [False, *[True] * 49] * 2
    assert table["event"].tolist() == [1] * 50 + [3] * 50
    assert table["contrast"].tolist() == [10] * 50 + [80] * 50
    assert table["onset_s"].tolist() == pytest.approx(np.r_[20:70, 120:170] / 10)


@pytest.mark.parametrize(
    ("markers", "marker"), [({}, ()), ({"go": [1]}, ()), ({"go": [1]}, ("go",))]
)
def test_a_train_that_starts_at_a_time_has_no_event(markers, marker):
    signal = signal_of(markers, markers, columns={"go": pd.DataFrame({"contrast": [10]})})
    table = table_of(signal, replace(TRAIN, marker=marker, start_s=2))
    assert table["onset_s"].tolist() == pytest.approx([*np.r_[20:70] / 10] * 2)
    assert table["is_inferred"].all() and table[["event", "marker"]].isna().all(axis=None)


def test_each_epoch_that_is_not_averaged_says_why():
    times = [0.1, 2, 4, 6, 9.5, 14, 16, 18, 29.5]
    signal = signal_of({"a": times}, artefacts_s=[4.5], gap=(1000, 1200), rejected=[(620, 650)])
    trials, made = make_trials(signal, {"it": SINGLE}, Averaging(epochs=3, before_s=0.2))
    reasons = ["boundary", "", "reject_uv", "cleaning", "boundary", "", "", "epochs", "boundary"]
    assert trials.table["rejected_by"].tolist() == reasons
    used = trials.table.query("rejected_by == ''")
    assert used["sample"].tolist() == trials.evokeds["it"].used.tolist()
    assert trials.table["block"].dropna().index.equals(used.index)
    assert made.rows("epochs")[0]["used"] == 3


def test_a_train_settles_first_and_its_overlapping_epochs_are_one_block():
    table = table_of(signal_of({"go": [2, 12]}), TRAIN)
    # An epoch lasts 2 s, so the last one starts 3 s into the train.
    reasons = ["settle_s"] * 5 + [""] * 26 + ["boundary"] * 19
    assert table["rejected_by"].tolist() == reasons * 2
    assert table.query("rejected_by == ''")["block"].tolist() == [0] * 26 + [1] * 26


def test_a_stimulus_of_two_conditions_is_judged_in_each():
    signal = signal_of({"a": [2, 6], "b": [10]}, artefacts_s=[2.8])
    conditions = {"short": replace(SINGLE, epoch_s=0.3), "all": Condition(marker=("a", "b"))}
    trials, _ = make_trials(signal, conditions, Averaging(), {"less": ("all", "short")})
    assert trials.table[["condition", "event", "rejected_by"]].to_numpy().tolist() == [
        ["short", 1, ""],
        ["short", 2, ""],
        ["all", 1, "reject_uv"],
        ["all", 2, ""],
        ["all", 3, ""],
    ]


def test_a_condition_that_is_left_out_keeps_its_stimuli():
    signal = signal_of({"a": [2], "b": [10]}, artefacts_s=[2.5])
    conditions = {name: Condition(marker=(name,)) for name in "abc"}
    trials, _ = make_trials(signal, conditions, Averaging(skip_missing=True))
    assert trials.table["rejected_by"].tolist() == ["left out", ""]
    assert list(trials.evokeds.lengths_s) == ["b"]
    assert [len(trials.trains(name)) for name in "abc"] == [1, 1, 0]


@pytest.mark.parametrize("markers", [{}, {"a": [2]}])
@pytest.mark.parametrize("conditions", [{}, {"rest": Condition()}])
def test_with_no_stimuli_the_table_has_its_columns_and_no_rows(conditions, markers, tmp_path):
    signal = signal_of(markers)
    trials, made = make_trials(signal, conditions, Averaging())
    write_trials(tmp_path, trials, made)
    for one in (trials, read_trials(tmp_path, signal)):
        assert one.table.empty and one.trains("rest") == []
        assert list(one.table) == list(table_of(signal_of({"a": [2]})))


def test_the_trains_are_those_that_were_found_also_after_storing(tmp_path):
    markers = {"a": [1.234567, 13, 20], "go": [8.003], "f": 15 + np.arange(60) / 7.3}
    markers["nth"] = np.arange(2, 9.0)
    signal = signal_of(markers, markers, gap=(1000, 1050))
    conditions = {
        "single": SINGLE,
        "cut": replace(TRAIN, phase_deg=90),
        "marked": Condition(marker=("f",), rate_hz=7.3),
        "sparse": Condition(marker=("nth",), rate_hz=12),
        "irregular": Condition(marker=("f", "a"), deconvolve=True, epoch_s=0.1),
    }
    trials, made = make_trials(signal, conditions, Averaging())
    write_trials(tmp_path, trials, made)

    def facts(trains):
        return [(train.stimuli.tolist(), *astuple(train)[1:7]) for train in trains]

    for one in (trials, read_trials(tmp_path, signal)):
        for name in conditions:
            assert facts(one.trains(name)) == facts(all_trains(signal, name, conditions)), name
    assert [train.onset for train in trials.trains("cut")] == pytest.approx(
        [800.3] * 2 + [3800.3] * 2
    )
    assert {train.every for train in trials.trains("sparse")} == {12}


def test_every_window_that_an_analysis_asks_for_is_on_record():
    signal = signal_of({"a": [0.2, 10, 20], "go": [22]}, artefacts_s=[9.6, 25.5])
    trials, _ = make_trials(signal, {"it": SINGLE, "train": TRAIN}, Averaging())
    assert trials.judged == []
    assert trials.clean_stimuli("it", 50, 100).tolist() == [2000]
    assert trials.clean_cycles(trials.trains("train"), 2).starts.tolist() == [2250]
    ((start, stop, _), *_) = trials.clean_spans(trials.trains("train"))
    assert start == 2250 and 2450 <= stop <= 2550
    stimuli, cycles, tiles = ((at.tolist(), n, clean.tolist()) for at, n, clean in trials.judged)
    assert stimuli == ([950, 1950], 150, [False, True])
    assert cycles == ([2250, 2450], 200, [True, False])
    assert tiles[:2] == (list(range(2250, 2601, 50)), 100) and not all(tiles[2])
