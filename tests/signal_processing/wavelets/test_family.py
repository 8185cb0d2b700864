import numpy as np
import pytest
from signal_processing.wavelets import plain

from evokelet.signal.wavelets.family import wavelet_named


def test_the_formation_band_gives_the_formation_grid():
    assert np.array_equal(wavelet_named("morlet").scales_for((3, 20), 5000), plain.FORMATION_SCALES)


@pytest.mark.parametrize("name", ["morlet", "wave"])
def test_a_scale_has_the_frequency_at_which_its_spectrum_peaks(name):
    spectrum = np.abs(np.fft.rfft(plain.SHAPES[name](np.arange(-500, 500) / 40), 100_000))
    hz = wavelet_named(name).frequency_hz(np.array([40]), 1000)
    assert hz == pytest.approx(spectrum.argmax() / 100, abs=0.01)
