import numpy as np

from evokelet.analyses.entropy import experiments as models
from evokelet.analyses.entropy.spectra import entropy


def test_entropy_peaks_at_the_join_and_one_tone_has_less_than_two():
    _, halves, seconds = models.tones()
    assert seconds.argmax() == int(models.HALF_S)
    assert entropy(halves[1]) < entropy(halves[0])


def test_each_autoregression_is_nearer_to_its_own_half():
    rng = np.random.default_rng(0)
    contrasts = [models.contrast(models.autoregression(rng)[1]) for _ in range(40)]
    assert (np.median(contrasts, axis=0) > 5).all()


def test_the_contrast_is_the_other_half_over_the_own():
    assert models.contrast(np.array([[1, 1, 4, 6], [9, 9, 2, 4]])).tolist() == [5, 3]
