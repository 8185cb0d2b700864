"""A few replicates give the presence test and the errors that single trials would."""

import numpy as np
import pytest

from evokelet.signal.peaks.measuring import measure_peaks
from evokelet.signal.peaks.replicates import from_replicates
from evokelet.signal.peaks.settings import PeakSettings

SFREQ_HZ = 500.0
MS = np.arange(75) * 1000 / SFREQ_HZ
BASELINE = np.arange(5, 11)
PERG = PeakSettings(preset="perg").components


def wave(ms, sd):
    return np.exp(-0.5 * ((MS - ms) / sd) ** 2)


RESPONSE = -0.8 * wave(30, 5) + 4 * wave(52, 8) - 3 * wave(100, 18)


def noise(kind, count, rng):
    """Pieces of a long noise, so that none is periodic. White noise has an SD of 0.4 µV."""
    hz = np.fft.rfftfreq(1024, 1 / SFREQ_HZ).clip(0.5)
    gains = {
        "white": hz**0,
        "1/f": np.sqrt(20 / hz),
        "drift": 20 / hz,
        "alpha": np.sqrt(20 / hz) + 10 * np.exp(-0.5 * (hz - 10) ** 2),
        "mains": np.sqrt(20 / hz) + 15 * (np.abs(hz - 50) < 0.5),
    }[kind]
    return 0.4 * np.fft.irfft(np.fft.rfft(rng.standard_normal((count, 1024))) * gains)[:, : MS.size]


def measured(replicates, rng, components=PERG[1:2]):
    replicates = replicates - replicates[:, BASELINE].mean(axis=1, keepdims=True)
    average = from_replicates(replicates, BASELINE, slice(0, MS.size), SFREQ_HZ, 200, rng)
    return {row["component"]: row for row in measure_peaks(average, components).rows}


@pytest.mark.parametrize(("kind", "count"), [("mains", 2), ("drift", 3)])
def test_noise_is_seldom_a_peak(kind, count):
    rng = np.random.default_rng(1)
    found = [measured(noise(kind, count, rng), rng)["P50"]["present"] for _ in range(200)]
    assert np.mean(found) < 0.05 + 3 * np.sqrt(0.05 * 0.95 / 200)


def test_two_replicates_show_a_response_and_its_error():
    rng = np.random.default_rng(2)
    rows = [measured(RESPONSE + noise("1/f", 2, rng), rng)["P50"] for _ in range(80)]
    assert np.mean([row["present"] for row in rows]) > 0.9
    for value, error in (("amplitude_uv", "amplitude_se_uv"), ("latency_ms", "latency_se_ms")):
        stated = np.sqrt(np.mean([row[error] ** 2 for row in rows]))
        assert stated == pytest.approx(np.std([row[value] for row in rows]), rel=0.35)


def test_an_n95_that_does_not_recover_is_present_and_measured_from_p50():
    rng = np.random.default_rng(3)
    trace = 4 * wave(52, 8) - 3 * np.where(MS < 100, wave(100, 12), wave(100, 400))
    n95 = measured(trace + 0.1 * noise("white", 2, rng), rng, PERG)["N95"]
    assert n95["present"]
    assert n95["peak_to_peak_uv"] == pytest.approx(7, abs=0.2)
