import numpy as np
import pytest
import pywt
from scipy import stats

from evokelet.signal import entropy


@pytest.mark.parametrize(("level", "hz"), list(enumerate([60, 30, 15, 7.5, 3.75])))
def test_a_tone_has_its_largest_share_in_its_own_band(level, hz):
    x = np.sin(2 * np.pi * hz * np.arange(1600) / 160 + 0.4)
    assert entropy.shares(entropy.level_energies(x)).argmax() == level
    assert entropy.shares(entropy.level_energies(entropy.windows(x))).mean(axis=0).argmax() == level
    assert (entropy.shares(entropy.sliding_energies(x))[200:-200].argmax(axis=1) == level).all()


def test_energies_are_the_mean_squares_of_pywavelets_details():
    x = np.random.default_rng(0).normal(size=2048)
    details = pywt.wavedec(x, "db5", "periodization", level=5)[:0:-1]
    assert entropy.level_energies(x) == pytest.approx([np.mean(d**2) for d in details])


def test_sliding_energies_sum_to_those_of_the_stationary_transform():
    x = np.pad(np.diff(np.random.default_rng(0).normal(size=200), prepend=0, append=0), (900, 947))
    details = pywt.swt(x, "db5", 5, trim_approx=True)[:0:-1]
    assert entropy.sliding_energies(x).sum(axis=0) == pytest.approx([d @ d for d in details])


def test_every_level_is_centred_on_a_burst():
    t = np.arange(-500, 501) / 160
    energies = entropy.sliding_energies(np.exp(-((t / 0.08) ** 2)) * np.sin(2 * np.pi * 7 * t))
    assert energies[:, 2:].argmax(axis=0).tolist() == [500] * 3


def test_entropies_agree_with_scipy():
    p, q = np.array([0.5, 0.3, 0.2, 0]), np.array([0.1, 0.2, 0.3, 0.4])
    assert entropy.entropy(p) == pytest.approx(stats.entropy(p))
    assert entropy.relative_entropy(p, q) == pytest.approx(stats.entropy(p, q))
    assert entropy.relative_entropy(q, q) == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("energies", [entropy.level_energies, entropy.sliding_energies])
def test_a_flat_segment_gives_an_empty_value(energies):
    p = entropy.shares(energies(np.full(80, 12.3)))
    assert np.isnan(entropy.entropy(p)).all()
    assert np.isnan(entropy.relative_entropy(p, np.full(5, 0.2))).all()
