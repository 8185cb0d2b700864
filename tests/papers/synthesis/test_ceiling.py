import numpy as np
import pytest
from signals import SFREQ, averaged, eeg, responses, signal

from evokelet.core.conditions import Condition
from evokelet.core.epochs import correlation
from evokelet.core.filters import band_mask
from evokelet.papers.synthesis.ceiling import noise_averages, noise_ceiling

BAND = (3, 20)


@pytest.mark.parametrize(("rate_hz", "pink_uv"), [(8, 15), (8, 22), (14, 30), (9.61, 20)])
def test_the_ceiling_is_the_r2_that_the_true_waveform_reaches(rate_hz, pink_uv):
    flashes = 2 + np.arange(20 * rate_hz) / rate_hz
    truth = responses(24, flashes)
    recording = signal(np.vstack([truth, truth + eeg(150, 24, 0, pink_uv, 3)]), {"f": flashes})
    made = averaged(
        recording, Condition(marker=("f",), rate_hz=rate_hz), epochs=100, reject_uv=None
    )
    true, *means = band_mask(made.mean_uv, SFREQ, BAND)
    reached = np.median([correlation(true, mean) ** 2 for mean in means])
    ceilings = [
        noise_ceiling(mean, noise_averages(x, made.used, made.length, SFREQ, rate_hz), SFREQ, BAND)
        for mean, x in zip(made.mean_uv[1:], recording.data_uv[1:], strict=True)
    ]
    assert reached < 0.985
    assert np.median(ceilings) == pytest.approx(reached, abs=0.03)


@pytest.mark.parametrize(("epochs", "count"), [(3, 2), (4, 2), (5, 4), (8, 6), (50, 20)])
def test_plus_minus_averages_are_independent_and_as_noisy_as_the_average(epochs, count):
    starts = np.arange(epochs)
    weights = np.hstack([noise_averages(x, starts, 1, 1, 1) for x in np.eye(epochs)])
    assert weights.sum(axis=1) == pytest.approx(0)
    assert weights @ weights.T == pytest.approx(np.eye(count) / epochs)
