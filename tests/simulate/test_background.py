import numpy as np
import pytest

from evokelet.simulate.background import background, pink_with_alpha


@pytest.mark.parametrize("sfreq_hz", [100, 2000])
def test_a_rhythm_has_its_size_and_a_gaussian_profile_within_its_band(sfreq_hz):
    x = background(1, 100 * sfreq_hz, sfreq_hz, [((8, 14), 50)], 0, np.random.default_rng(0))[0]
    assert x.std() == pytest.approx(50 / (2 * np.sqrt(2)))
    spectrum = np.abs(np.fft.rfft(x))  # bins of 0.01 Hz
    assert spectrum[1200] / spectrum[1100] == pytest.approx(np.exp(-0.5))
    assert np.r_[spectrum[:800], spectrum[1401:]].max() < 1e-6 * spectrum.max()


@pytest.mark.parametrize("shared", [0, 0.5, 1])
def test_channels_correlate_by_the_shared_power(shared):
    x = background(2, 100_000, 100, [((1, 40), 50)], shared, np.random.default_rng(0))
    assert np.corrcoef(x)[0, 1] == pytest.approx(shared, abs=0.03)


def test_pink_noise_and_alpha_have_their_stated_sizes():
    def power(pink_uv, alpha_uv):
        x = pink_with_alpha(20, 25_000, 250, pink_uv, alpha_uv, 0, np.random.default_rng(0))
        return np.mean(2 * np.abs(np.fft.rfft(x) / 25_000) ** 2, axis=0)

    pink, alpha = power(10, 0), power(0, 8)
    assert np.sqrt(pink[100:4000].sum()) == pytest.approx(10, rel=0.02)
    assert pink[200:400].sum() == pytest.approx(pink[2000:4000].sum(), rel=0.06)
    assert np.sqrt(alpha[600:1400].sum()) == pytest.approx(8, rel=0.03)
