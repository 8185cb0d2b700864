import numpy as np
import pytest
from signals import eeg, signal

from evokelet.core.conditions import Averaging, Condition
from evokelet.preprocess.epoching import make_trials


@pytest.mark.parametrize(("epochs", "is_warned"), [(None, True), (10, False)])
def test_uneven_losses_are_warned_of_only_where_the_averages_differ_in_trials(epochs, is_warned):
    x, times_s = eeg(1, 64, 0, 3, 2), {"a": 2 + 1.5 * np.arange(20), "b": 32 + 1.5 * np.arange(20)}
    for at in np.round(250 * times_s["b"][:8]).astype(int):
        x[:, at + 50 : at + 75] += 500
    conditions = {name: Condition(marker=(name,), epoch_s=0.5) for name in times_s}
    _, result = make_trials(signal(x, times_s), conditions, Averaging(epochs=epochs))
    (check,) = (check for check in result.checks if check.code == "uneven rejection")
    assert (check.value, bool(check.warning)) == (40, is_warned)
