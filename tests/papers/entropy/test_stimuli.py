import numpy as np
from signals import SFREQ, signal, trials_of

from evokelet.core.conditions import Condition
from evokelet.papers.entropy.compute import _stimuli
from evokelet.papers.entropy.reaction import Window


def test_a_stimulus_counts_if_its_own_window_is_whole_and_clean():
    x = np.zeros(60 * SFREQ)
    for artefact_s in (9.2, 21.7, 28.4, 42.6):  # inside the first two windows, and beside the next
        x[round(artefact_s * SFREQ) + np.arange(10)] = 250 * np.sin(np.arange(10) * np.pi / 5)
    recording = signal(x, {"target": [0.5, 10, 20, 30, 40, 50, 58.5]})
    trials = trials_of(recording, Condition(marker=("target",)))
    found = _stimuli(trials, "it", Window(1, 2, 1))
    assert (found / SFREQ).tolist() == [30, 40, 50]
