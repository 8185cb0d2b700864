import numpy as np
from faulty_cap import head
from signals import eeg

from evokelet.preprocess.cleaning import eyes
from evokelet.preprocess.cleaning.copies import Copy
from evokelet.preprocess.cleaning.head import Head


def test_a_blink_that_two_components_share_goes_whole_and_the_brain_stays():
    names, _, occipital, frontal = head(32)
    t = np.arange(6000) / 100 % 3 - 1.5
    bump, noise = np.exp(-((t / 0.1) ** 2) / 2), eeg(3, 60, 0, 15, 5, 100)
    # The blink; the lid's closing; frontal EEG; and the visual response to the blink.
    courses = np.array([250 * bump, -500 * t * bump + noise[0], noise[1], 90 * bump + noise[2]])
    maps = np.c_[frontal, frontal**3, frontal**2, occipital]
    copy = Copy(maps @ courses, 100.0, np.array([0, 6000]), np.array([0.0, 6000]))
    good, cap = list(range(32)), Head(dict(enumerate(names)), {})
    signals = eyes.eye_signals(copy, good, [], cap)
    sources = eyes.Sources(np.linalg.pinv(maps), maps)
    chosen, scores = eyes.of_the_eyes(sources, copy, signals, good, [], cap)
    assert chosen == [0, 1]
    assert scores[1] < eyes.LEAST_R < scores[3]
