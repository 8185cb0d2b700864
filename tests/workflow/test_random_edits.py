"""After any edits, a run gives what a fresh one gives, or refuses. `make check-reruns` has more."""

import pytest
from editing import EDITS, trial


@pytest.mark.slow
def test_a_run_after_random_edits_equals_a_fresh_one(tmp_path):
    tally = trial(tmp_path, seed=0, rounds=7, is_whole=False)
    assert set(tally) >= set(EDITS)
    assert tally["equal"] > tally["refused"]
