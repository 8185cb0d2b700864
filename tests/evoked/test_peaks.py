import numpy as np
import pytest

from evokelet.evoked.peaks import bootstrap_means, find_peak, measure_peaks

MS = np.arange(100) * 4.0


def wave(at_ms):
    return np.exp(-(((MS - at_ms) / 12) ** 2) / 2)


def test_peaks_are_placed_between_samples():
    trace, windows = 10 * wave(161.5) - 6 * wave(73), {"N75": (50, 100), "P100": (120, 200)}
    first, second = measure_peaks(trace, np.empty((0, 100)), 250, windows)
    assert (first["latency_ms"], second["latency_ms"]) == pytest.approx((73, 161.5), abs=0.1)
    assert (first["amplitude_uv"], second["amplitude_uv"]) == pytest.approx((-6, 10), abs=0.02)
    assert second["peak_to_peak_uv"] == pytest.approx(16, abs=0.04)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "trace",
    [np.zeros(100), 1e-12 * np.sin(MS), MS, wave(150), -wave(100)],
    ids=["flat", "rounding", "slope", "outside", "other sign"],
)
def test_no_true_extremum_is_no_peak(trace):
    assert np.isnan(find_peak(trace, 250, (80, 120), True)).all()


def test_the_bootstrap_gives_the_standard_error_of_the_mean():
    rng = np.random.default_rng(0)
    sizes = rng.normal(10, 2, 100)
    trials = np.outer(sizes, wave(100))
    again = bootstrap_means(trials, np.ones(100), 2000, rng)
    (row,) = measure_peaks(trials.mean(axis=0), again, 250, {"P100": (80, 120)})
    assert row["amplitude_se_uv"] == pytest.approx(sizes.std() / 10, rel=0.05)
    assert row["latency_se_ms"] == pytest.approx(0, abs=1e-9)
