import numpy as np
import pytest

from evokelet.evoked.flashes import find_trains, timing_findings
from evokelet.evoked.settings import Condition

WHOLE = [(0, 60_000)]


def test_one_marker_is_shared_out_by_rate():
    slow, fast = 1000 + 125.0 * np.arange(40), 20_000 + np.arange(70) * 1000 / 14
    for rate_hz, expected in [(8, slow), (14, fast)]:
        condition = Condition(marker=("f",), rate_hz=rate_hz)
        (train,) = find_trains({"f": np.r_[slow, fast]}, WHOLE, 1000, condition, [8, 14])
        assert np.array_equal(train.flashes, expected)
        assert train.end == pytest.approx(expected[0] + 5000)


def test_a_started_train_ends_at_its_time_the_next_marker_or_a_gap():
    condition = Condition(marker=("go",), rate_hz=10, train_s=3)
    markers, segments = {"go": np.array([0.0, 5000, 7000])}, [(0, 8000), (8000, 20_000)]
    trains = find_trains(markers, segments, 1000, condition)
    assert [(t.flashes.size, t.end) for t in trains] == [(30, 3000), (20, 7000), (10, 8000)]


def test_a_gap_splits_a_marked_train():
    condition, segments = Condition(marker=("f",), rate_hz=10), [(0, 2950), (2950, 9000)]
    trains = find_trains({"f": np.arange(0.0, 6000, 100)}, segments, 1000, condition)
    assert [(t.flashes[0], t.end) for t in trains] == [(0, 2950), (3000, 6000)]


def test_the_rate_and_the_missing_markers_are_measured():
    condition = Condition(marker=("f",), rate_hz=10)
    flashes = np.delete(np.arange(100) * 1000 / 10.2, [30, 60])
    trains = find_trains({"f": flashes}, WHOLE, 1000, condition)
    values = [finding.value for finding in timing_findings(trains, 1000, condition)]
    assert values == pytest.approx([10.2, 0, 2], abs=1e-6)
