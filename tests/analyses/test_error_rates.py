"""Quick, seeded versions of tests/benchmarks/detection.py."""

import numpy as np
import pytest
from nulls import subject
from scipy import stats
from signals import eeg

from evokelet import read_recording

SFREQ = 160


@pytest.fixture(scope="module")
def noise():
    return np.vstack([eeg(20, 60, seed, sfreq=SFREQ) for seed in range(10)])


def assert_level(calls, level=0.05):
    """Allow as many false positives as the true level gives in 99 runs of 100."""
    assert np.sum(calls) <= stats.binom.ppf(0.99, np.size(calls), level)


@pytest.mark.parametrize(("train_s", "trains"), [(59, 1), (5, 10), (5, 1)])
def test_snr_and_t2circ(noise, train_s, trains):
    calls = np.hstack([subject.steady(noise, SFREQ, hz, train_s, trains) for hz in (8, 9.61, 14)])
    for some in calls:
        assert_level(some)
        assert some.mean() > 0.025


@pytest.mark.parametrize(("count", "deconvolve"), [(100, False), (6, False), (400, True)])
def test_p_peak(noise, count, deconvolve):
    assert_level(subject.peak(noise, SFREQ, count, deconvolve))


@pytest.mark.parametrize("rate_hz", [8, 14])
def test_the_noise_ceiling(noise, rate_hz):
    assert_level(subject.ceiling(noise, SFREQ, rate_hz))


@pytest.mark.parametrize("amplitude_uv", [0, 4])
def test_the_warning_of_a_sliding_phase(noise, amplitude_uv):
    assert_level(subject.sliding(noise, SFREQ, 10, 59, amplitude_uv), 0.001)


def test_stretches_hold_the_level_that_the_papers_test_of_maxima_breaks(noise):
    papers, by_stretches = subject.maxima(noise[:120], SFREQ, 10.64, 3)
    assert papers.mean() > 0.5
    assert_level(by_stretches)


def test_snr_on_real_alpha(public_data):
    files = sorted(public_data.glob("eegmmidb/*/*R02.edf"))
    rest = np.vstack([read_recording(file).data_uv[::3, : 60 * SFREQ] for file in files])
    calls = [subject.steady(rest, SFREQ, hz, 59)[0] for hz in np.arange(8.5, 12.1, 0.25)]
    assert np.mean(calls) <= 0.09
