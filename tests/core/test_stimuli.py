import numpy as np
import pytest

from evokelet.core.conditions import Condition
from evokelet.core.events.clock import Timing
from evokelet.core.events.trains import find_trains
from evokelet.preprocess.checks.timing import joined, left_over, timing_checks

WHOLE = [(0, 60_000)]


def test_one_marker_is_shared_out_by_rate():
    slow, fast = 1000 + 125.0 * np.arange(40), 20_000 + np.arange(70) * 1000 / 14
    for rate_hz, expected in [(8, slow), (14, fast)]:
        condition = Condition(marker=("f",), rate_hz=rate_hz)
        (train,) = find_trains({"f": np.r_[slow, fast]}, WHOLE, 1000, condition, [8, 14])
        assert np.array_equal(train.stimuli, expected)
        assert train.end == pytest.approx(expected[0] + 5000)


def test_a_started_train_ends_at_its_time_the_next_marker_or_a_gap():
    condition = Condition(marker=("go",), rate_hz=10, train_s=3)
    markers, segments = {"go": np.array([0.0, 5000, 7030])}, [(0, 8000), (8000, 20_000)]
    trains = find_trains(markers, segments, 1000, condition)
    assert [(t.stimuli.size, t.end) for t in trains] == [(30, 3000), (21, 7030), (10, 8000)]


def test_a_gap_splits_a_marked_train():
    condition, segments = Condition(marker=("f",), rate_hz=10), [(0, 2950), (2950, 9000)]
    trains = find_trains({"f": np.arange(0.0, 6000, 100)}, segments, 1000, condition)
    assert [(t.stimuli[0], t.end) for t in trains] == [(0, 2950), (3000, 6000)]


def test_the_rate_and_the_missing_markers_are_measured():
    condition = Condition(marker=("f",), rate_hz=10)
    stimuli = np.delete(np.arange(100) * 1000 / 10.2, [30, 60])
    trains = find_trains({"f": stimuli}, WHOLE, 1000, condition)
    values = [finding.value for finding in timing_checks(trains, 1000, condition)]
    assert values == pytest.approx([10.2, 0, 2], abs=1e-6)


@pytest.mark.parametrize("train_s", [None, 1])
def test_a_marker_on_every_sixth_cycle_is_one_train(train_s):
    condition, marks = Condition(marker=("m",), rate_hz=6, train_s=train_s), 1001 * np.arange(30.0)
    (train,) = find_trains({"m": marks}, WHOLE, 1000, condition)
    assert train.stimuli[:175] == pytest.approx(1001 * np.arange(175) / 6)
    assert train.period == pytest.approx(1001 / 6)


@pytest.mark.parametrize(("interval", "rivals_hz"), [(1000, [1, 6]), (1000, [6, 12]), (1070, [6])])
def test_slow_markers_of_another_stimulus_or_at_no_whole_cycle_are_no_train(interval, rivals_hz):
    condition = Condition(marker=("m",), rate_hz=6)
    assert find_trains({"m": interval * np.arange(30.0)}, WHOLE, 1000, condition, rivals_hz) == []


def test_a_lone_flash_between_two_bad_spans_is_kept():
    segments, stimuli = [(0, 4600), (4900, 5900), (6500, 60_000)], 1000 * np.arange(12.0)
    condition = Condition(marker=("f",), rate_hz=1)
    trains = find_trains({"f": stimuli}, segments, 1000, condition, timing=Timing(breaks=[]))
    assert [train.stimuli.size for train in trains] == [5, 1, 5]


def test_markers_that_fit_no_rate_are_counted():
    stimuli = np.r_[500 * np.arange(40.0), 30_000 + 300 * np.arange(20)]
    trains = find_trains({"f": stimuli}, WHOLE, 1000, Condition(marker=("f",), rate_hz=2))
    assert "20 of the 60 markers" in left_over(stimuli, WHOLE, trains).warning
    assert not left_over(stimuli[:40], WHOLE, trains).warning


@pytest.mark.parametrize(("late_ms", "train_s", "off_deg"), [(8, 3, 14), (2, 3, 0), (8, 2.9, 0)])
def test_trains_that_restart_late_are_warned_of_by_the_phase_at_stake(late_ms, train_s, off_deg):
    condition = Condition(marker=("go",), rate_hz=10, train_s=train_s)
    marks = (3000 + late_ms) * np.arange(15.0)
    trains = find_trains({"go": marks}, WHOLE, 1000, condition)
    stimuli = np.concatenate([train.stimuli for train in trains])
    since_ms = stimuli - marks[np.searchsorted(marks, stimuli + 1e-6) - 1]
    true_deg = np.angle(np.exp(2j * np.pi * since_ms / 100).mean(), deg=True)
    assert true_deg == pytest.approx(off_deg, abs=5)
    warned = [f"{off_deg}° off" in finding.warning for finding in joined(trains, 1000, condition)]
    assert warned == [True] * bool(off_deg)
