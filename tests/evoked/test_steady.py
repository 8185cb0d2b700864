import numpy as np
import pytest
from scipy import stats

from evokelet.evoked import steady

SFREQ_HZ = 250


def measured(x, rate_hz, count=10):
    length = steady.segment_length(rate_hz, SFREQ_HZ, 2)
    flashes = np.arange(count) * round(2 * rate_hz) * SFREQ_HZ / rate_hz
    starts = np.round(flashes).astype(int)
    hz = steady.probe_frequencies(rate_hz, rate_hz, SFREQ_HZ / length, 5, SFREQ_HZ / 2)
    z = steady.fourier_components(
        x[:, starts[:, None] + np.arange(length)], SFREQ_HZ, hz, starts - flashes
    )
    return [steady.harmonic_measures(case) for case in z]


def test_the_f_tail_is_scipys():
    for f, m, n in [(0.0, 3, 4), (0.3, 1, 9), (2.5, 10, 100), (40.0, 200, 2000)]:
        assert steady.f_tail(f, m, n) == pytest.approx(stats.f.sf(f, 2 * m, 2 * n), rel=1e-9)


def test_a_tone_between_bins_comes_back():
    x = 40 + 3 * np.cos(2 * np.pi * 9.61 * np.arange(5200) / SFREQ_HZ + np.radians(50))
    (row,) = measured(x[None], 9.61)
    assert row["amplitude_uv"] == pytest.approx(3, rel=0.01)
    assert row["phase_deg"] == pytest.approx(50, abs=2)
    assert row["coherence"] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("rate_hz", [8, 9.61, 14])
def test_both_tests_reject_about_5_percent_of_pink_noise(rate_hz):
    rng, rows = np.random.default_rng(int(rate_hz)), []
    for _ in range(10):
        spectra = np.fft.rfft(rng.normal(size=(200, 5400))) / np.sqrt(np.arange(2701).clip(1))
        rows += measured(np.fft.irfft(spectra), rate_hz)
    for p in ("p_t2circ", "p_snr"):
        assert 0.03 <= np.mean([row[p] < 0.05 for row in rows]) <= 0.07


def test_the_confidence_circle_holds_the_truth_95_percent_of_the_time():
    rng = np.random.default_rng(0)
    cases = 2 + rng.normal(size=(2000, 6, 3)) + 1j * rng.normal(size=(2000, 6, 3))
    radii = [steady.harmonic_measures(z)["confidence_radius_uv"] for z in cases]
    assert np.mean(np.abs(cases[..., 0].mean(axis=1) - 2) < radii) == pytest.approx(0.95, abs=0.015)


def test_a_response_at_no_fixed_phase_is_called_unlocked():
    z = np.full((8, 11), 0.1 + 0j)
    z[:, 0] = np.exp(2j * np.pi * np.arange(8) / 8)
    assert steady.seems_unlocked(steady.harmonic_measures(z))
    z[:, 0] = np.exp(0.1j * np.arange(8))
    assert not steady.seems_unlocked(steady.harmonic_measures(z))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("z", [np.zeros((5, 11), complex), np.ones((1, 11), complex)])
def test_a_flat_channel_or_one_segment_has_no_t2circ(z):
    row = steady.harmonic_measures(z)
    assert row["p_t2circ"] is None
    assert not steady.seems_unlocked(row)


def test_gain_and_lag_against_superposition_are_the_planted_ones():
    def response(t):
        return np.exp(-(((t - 0.1) / 0.01) ** 2)) - np.exp(-(((t - 0.16) / 0.01) ** 2))

    t = np.arange(500) / SFREQ_HZ
    ssvep = 1.5 * sum(response(t - k / 8 - 0.01) for k in range(-8, 16))
    hz = np.array([16.0])
    row = steady.against(
        steady.fourier_components(ssvep, SFREQ_HZ, hz)[0],
        steady.predicted_components(response(t[:250]), SFREQ_HZ, 8, hz)[0],
    )
    assert (row["gain"], row["phase_lag_deg"]) == pytest.approx((1.5, 360 * 16 * 0.01), rel=1e-4)
