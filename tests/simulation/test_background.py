import numpy as np
import pytest

from evokelet.simulation.background import background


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
