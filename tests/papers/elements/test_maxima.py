import numpy as np
import pytest
from signals import averaged, eeg, signal, tones

from evokelet.core.conditions import Condition
from evokelet.papers.elements.maxima import by_stretch
from evokelet.papers.elements.settings import Elements


def counts(response_uv, is_null):
    x = eeg(1, 40, 0, 3, 0) + tones(40, 10, [response_uv] * 2)
    recording = signal(x, {"flash": 5 + np.arange(300) / 10})
    average = averaged(recording, Condition(marker=("flash",), rate_hz=10))
    return by_stretch(recording, average, Elements(sfreq_hz=250), is_null)


def test_a_response_changes_the_stretches_counts_but_not_their_null():
    assert abs(counts(20, False).mean() - counts(0, False).mean()) > 0.3
    assert counts(20, True) == pytest.approx(counts(0, True), abs=0.02)
