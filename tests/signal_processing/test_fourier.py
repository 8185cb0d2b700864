import numpy as np
import pytest
from scipy import fft, signal

from evokelet.core import filters
from evokelet.signal import fourier


def test_fast_lengths_are_scipys():
    for least in [1, 7, 97, 1000, 22_503, 820_001]:
        assert filters.fast_length(least) == fft.next_fast_len(least, real=True)


def test_the_mask_keeps_both_ends_of_its_band():
    tones = np.sin(2 * np.pi * np.outer([2.5, 3, 20, 20.5], np.arange(1000) / 500))
    assert np.allclose(filters.band_mask(tones.sum(axis=0), 500, (3, 20)), tones[1] + tones[2])


@pytest.mark.parametrize("dtype", [np.float32, float])
def test_the_band_pass_is_a_butterworth_run_both_ways(dtype):
    x = (np.random.default_rng(0).normal(size=100_000) + 500).astype(dtype)
    high, low = (
        signal.butter(order, hz, kind, fs=5000, output="sos")
        for order, hz, kind in [(2, 1, "highpass"), (4, 40, "lowpass")]
    )
    expected = signal.sosfiltfilt(np.vstack([high, low]), x.astype(float))[20_000:-20_000]
    error = filters.band_pass(x, 5000, (1, 40))[20_000:-20_000] - expected
    assert error.std() < 1e-3 * expected.std()


def test_a_long_signal_is_filtered_in_blocks_without_seams(monkeypatch):
    x = np.random.default_rng(0).normal(size=9000)
    whole = filters.band_pass(x, 200, (1, 40))
    monkeypatch.setattr(filters, "BLOCK", 2000)
    assert np.abs(filters.band_pass(x, 200, (1, 40)) - whole).max() < 1e-3


def test_a_delay_may_be_a_fraction_of_a_sample():
    n, delays = np.arange(100), np.array([0.3, -7.5])
    moved = fourier.delayed(np.sin(2 * np.pi * n / 20), delays)
    assert np.allclose(moved, np.sin(2 * np.pi * (n - delays[:, None]) / 20))


def test_a_band_is_read_at_a_new_rate():
    def tone(hz, sfreq_hz):
        return np.cos(2 * np.pi * hz * np.arange(2 * sfreq_hz) / sfreq_hz + 1)

    found = filters.band_limited(tone(8, 256) + tone(50, 256), 256, (3, 20), 5000, 2)
    assert np.allclose(found, tone(8, 5000))


@pytest.mark.parametrize("bins", [3, 70, 400])
def test_a_slow_series_is_the_inverse_fft(bins):
    spectra = np.exp(1j * np.random.default_rng(0).uniform(0, 7, (2, bins)))
    expected = np.fft.irfft(spectra, 5000)
    assert np.abs(fourier.slow_series(spectra, 5000) - expected).max() < 1e-7 * expected.max()
