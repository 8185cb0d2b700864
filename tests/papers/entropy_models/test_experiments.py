import numpy as np
import pytest

from evokelet.papers.entropy_models import compute as models
from evokelet.signal.entropy import entropy


def test_entropy_peaks_at_the_join_and_one_tone_has_less_than_two():
    _, halves, seconds = models.tones()
    assert seconds.argmax() == int(models.HALF_S)
    assert entropy(halves[1]) < entropy(halves[0])


def test_the_join_has_no_second_of_its_own_where_it_falls_between_two():
    assert abs(models.tones(10)[2].argmax() + 0.5 - 10) > 0.5


def test_shuffled_entropies_meet_the_claims_by_chance_alone():
    lower, at_join = models.over_lengths(np.random.default_rng(0)).values()
    assert lower == pytest.approx(1 / 2, abs=0.12)
    assert at_join == pytest.approx(1 / 21, abs=0.05)


@pytest.mark.parametrize(("second", "share"), [(9, 1 / 160), (10, 1), (11, 0)])
def test_a_peak_is_at_the_join_if_its_second_holds_or_touches_it(second, share, monkeypatch):
    halves = np.array([[0.5, 0.5], [0.9, 0.1]])
    monkeypatch.setattr(models, "tones", lambda half_s: (None, halves, np.eye(21)[second]))
    assert list(models.over_lengths().values()) == pytest.approx([1, share])


def test_each_autoregression_is_nearer_to_its_own_half():
    rng = np.random.default_rng(0)
    contrasts = [models.contrast(models.autoregression(rng)[1]) for _ in range(40)]
    assert (np.median(contrasts, axis=0) > 5).all()


def test_the_contrast_is_the_other_half_over_the_own():
    assert models.contrast(np.array([[1, 1, 4, 6], [9, 9, 2, 4]])).tolist() == [5, 3]
