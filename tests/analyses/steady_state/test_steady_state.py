import numpy as np
import pytest
from scipy import stats
from signals import SFREQ, column, eeg, harmonics_of, signal, tones, warned

from evokelet.analyses.steady_state.harmonics import _unlocked
from evokelet.core.conditions import Condition
from evokelet.signal import steady

MONITOR_HZ = 59.94 / 8


def started(rate_hz, train_s):
    return Condition(marker=("go",), rate_hz=rate_hz, train_s=train_s)


def quiet(seconds):
    return eeg(1, seconds, 0, 1, 0)


def assert_planted(found, sizes):
    assert column(found, "amplitude_uv") == pytest.approx(sizes, abs=0.08)
    assert column(found, "phase_deg") == pytest.approx([0] * len(sizes), abs=4)


@pytest.mark.parametrize("sfreq", [160, 1000])
def test_a_tone_between_bins_comes_back_through_drift(sfreq):
    t = np.arange(40 * sfreq) / sfreq
    x = 3 * np.cos(2 * np.pi * 9.61 * (t - 1.2345) - np.radians(70)) + 800 + 20 * t
    recording = signal(x, {"f": 1.2345 + np.arange(350) / 9.61}, sfreq)
    first = harmonics_of(recording, Condition(marker=("f",), rate_hz=9.61)).rows[0]
    assert first["amplitude_uv"] == pytest.approx(3, rel=0.01)
    assert first["phase_deg"] == pytest.approx(-70, abs=1)
    assert first["coherence"] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(("every", "jitter_s"), [(1, 0), (1, 0.008), (2, 0), (15, 0)])
def test_harmonics_are_measured_at_the_rate_that_the_markers_give(every, jitter_s):
    marks = 2 + np.arange(0, 451, every) / MONITOR_HZ
    jitter = np.random.default_rng(0).uniform(-jitter_s, jitter_s, marks.size)
    marks += jitter - jitter.mean()
    recording = signal(quiet(64) + tones(64, MONITOR_HZ, [4, 2, 1]), {"f": marks})
    found = harmonics_of(recording, Condition(marker=("f",), rate_hz=7.5))
    assert_planted(found, [4, 2, 1])
    assert column(found, "frequency_hz") == pytest.approx(MONITOR_HZ * np.r_[1:4], rel=1e-4)


def test_a_started_train_runs_by_the_time_stamps():
    x = quiet(124) + tones(124, 15 * 250 / 249.9, [4])
    found = harmonics_of(signal(x, {"go": [2]}, true_sfreq_hz=249.9), started(15, 120), harmonics=1)
    assert_planted(found, [4])
    assert found.rows[0]["frequency_hz"] == pytest.approx(15)
    assert not warned(found)


def test_a_sliding_phase_is_reported_with_its_rate_and_not_fitted():
    recording = signal(eeg(1, 64, 0) + tones(64, MONITOR_HZ, [4, 2, 1]), {"go": [2]})
    found = harmonics_of(recording, started(7.5, 60))
    (check,) = found.checks
    assert (check.code, check.value) == ("sliding phase", pytest.approx(MONITOR_HZ, abs=0.001))
    assert found.rows[0]["frequency_hz"] == pytest.approx(7.5)
    assert not warned(harmonics_of(recording, started(MONITOR_HZ, 60)))


def test_a_started_train_goes_on_after_a_bad_span_but_not_after_a_pause():
    x, segments = quiet(34) + tones(34, 7.3, [4]), [(0, 2000), (2333, 8500)]
    counts = []
    for breaks in ([], [2333]):
        recording = signal(x, {"go": [2]}, segments=segments, breaks=breaks)
        found = harmonics_of(recording, started(7.3, 30), harmonics=1)
        assert_planted(found, [4])
        counts.append(found.rows[0]["segments"])
    assert counts == [2 + 11, 2]


def test_snr_is_the_planted_power_over_that_of_a_bin():
    x = np.random.default_rng(0).normal(0, 5, (200, 64 * SFREQ)) + tones(64, 13, [1])
    found = harmonics_of(signal(x, {"go": [2]}), started(13, 61), harmonics=1)
    assert (found.rows[0]["window_s"], found.rows[0]["windows"]) == (10, 6)
    assert column(found, "snr").mean() == pytest.approx(1 + 2500 / (4 * 25), rel=0.05)


@pytest.mark.parametrize("other_hz", [7.9, 8.5])
def test_another_stimulus_is_no_noise(other_hz):
    x = eeg(1, 44, 0, 3, 0) + tones(44, 7.5, [1])
    alone, beside = (
        harmonics_of(signal(y, {"go": [2]}), started(7.5, 40), [started(other_hz, 40)]).rows[0]
        for y in (x, x + tones(44, other_hz, [4]))
    )
    assert beside["p_snr"] < 1e-6
    assert beside["snr"] == pytest.approx(alone["snr"], rel=0.01)


def test_windows_keep_clear_of_an_artefact():
    x = quiet(44) + tones(44, 9, [2])
    whole = harmonics_of(signal(x, {"go": [2]}), started(9, 40)).rows[0]
    x[0, 5000:5040] += 900
    row = harmonics_of(signal(x, {"go": [2]}), started(9, 40)).rows[0]
    assert row["snr"] > 0.3 * whole["snr"]
    assert row["windows"] * row["window_s"] >= 30


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_harmonic_beside_the_notch_is_restored_and_one_in_it_is_left_empty():
    x = quiet(34) + tones(34, 50, [5])
    near = harmonics_of(
        signal(x + tones(34, 17, [4, 2, 1]), {"go": [2]}, notch_hz=50), started(17, 30)
    )
    assert_planted(near, [4, 2, 1])
    inside = harmonics_of(
        signal(x + tones(34, 25, [4, 2]), {"go": [2]}, notch_hz=50), started(25, 30)
    )
    assert np.isnan([inside.rows[1]["amplitude_uv"], inside.rows[1]["snr"]]).all()
    assert warned(near) == warned(inside) == {"filtered harmonic"}


def test_markers_that_are_not_locked_get_a_warning():
    recording = signal(quiet(64) + tones(64, 20, [1]), {"go": 5.005 * np.arange(10)})
    assert warned(harmonics_of(recording, started(20, 3), harmonics=1)) == {"phase locking"}


@pytest.mark.parametrize(("t2circ", "count"), [(3.84, 0), (0.5, 1)])
def test_a_weak_response_that_just_fails_t2circ_is_not_called_unlocked(t2circ, count):
    row = {"channel": "Oz", "snr": 3.72, "p_snr": 3e-4, "windows": 5, "segments": 5}
    row |= {"t2circ": t2circ, "p_t2circ": (1 + t2circ / 4) ** -4, "coherence": 0.6}
    assert len(_unlocked([row])) == count


@pytest.mark.parametrize(("later", "is_gone"), [(0, True), (0.6, False)])
def test_a_train_that_ends_before_train_s_gets_a_warning(later, is_gone):
    gain = np.where(np.arange(44 * 250) < 22 * 250, 1, later)
    recording = signal(eeg(8, 44, 0) + gain * tones(44, 20, [4]), {"go": [2]})
    found = harmonics_of(recording, started(20, 40), harmonics=1)
    assert warned(found) == ({"early end"} if is_gone else set())
    assert [f.value for f in found.checks] == pytest.approx([20] * is_gone, abs=1.5)


def test_weak_channels_of_a_locked_response_get_no_such_warning():
    x = eeg(64, 34, 0) + np.outer(np.linspace(0, 3, 64), tones(34, 20, [1]))
    found = harmonics_of(signal(x, {"go": [2]}), started(20, 30), harmonics=1, segment_s=10)
    assert any(row["p_snr"] < 0.001 and row["p_t2circ"] > 0.05 for row in found.rows)
    assert not warned(found)


def test_each_ready_made_epoch_is_a_train():
    x = np.tile(tones(4, 9.25, [3], first_s=0.2), 5)
    segments = [(k * 1000, (k + 1) * 1000) for k in range(5)]
    recording = signal(x, {"f": 0.2 + 4 * np.arange(5)}, segments=segments, form="epochs")
    assert_planted(
        harmonics_of(recording, Condition(marker=("f",), rate_hz=9.25), harmonics=1), [3]
    )


def test_the_confidence_circle_holds_the_truth_95_percent_of_the_time():
    rng = np.random.default_rng(0)
    cases = 2 + rng.normal(size=(2000, 6)) + 1j * rng.normal(size=(2000, 6))
    radii = [steady.locked_measures(z)["confidence_radius_uv"] for z in cases]
    assert np.mean(np.abs(cases.mean(axis=1) - 2) < radii) == pytest.approx(0.95, abs=0.015)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("z", [np.zeros(5, complex), np.ones(1, complex)])
def test_a_flat_channel_or_one_segment_has_no_t2circ(z):
    assert steady.locked_measures(z)["p_t2circ"] is None


def test_gain_and_lag_against_superposition_are_the_planted_ones():
    def response(t):
        return np.exp(-(((t - 0.1) / 0.01) ** 2)) - np.exp(-(((t - 0.16) / 0.01) ** 2))

    t = np.arange(500) / SFREQ
    ssvep = 1.5 * sum(response(t - k / 8 - 0.01) for k in range(-8, 16))
    hz = np.array([16.0])
    row = steady.against(
        steady.fourier_components(ssvep, SFREQ, hz)[0],
        steady.predicted_components(response(t[:250]), SFREQ, 8, hz)[0],
    )
    assert (row["gain"], row["phase_lag_deg"]) == pytest.approx((1.5, 360 * 16 * 0.01), rel=1e-4)


def test_t2circ_and_coherence_of_four_segments_are_those_worked_out_by_hand():
    # The mean is 3, each segment lies 4 from it, and their directions sum to 2 · 3/5.
    row = steady.locked_measures(3 + 4 * np.array([1, 1j, -1, -1j]))
    f = 4 * 3 * 9 / 64
    assert (row["t2circ"], row["p_t2circ"]) == pytest.approx((f, stats.f.sf(f, 2, 6)))
    assert row["coherence"] == pytest.approx(0.3)


def test_only_a_harmonic_that_another_stimulus_has_too_is_called_shared():
    recording = signal(quiet(24) + tones(24, 8, [1]), {"go": [2]})
    found = harmonics_of(recording, started(8, 20), [started(12, 20)], harmonics=4)
    (text,) = (f.warning for f in found.checks if f.code == "shared harmonic")
    assert text.startswith("Harmonic 3 is also one of the 12 Hz")


def test_only_a_harmonic_at_the_mains_frequency_is_said_to_be_there():
    recording = signal(quiet(24) + tones(24, 25, [1, 1, 1]), {"go": [2]})
    found = harmonics_of(recording, started(25, 20))
    (text,) = (f.warning for f in found.checks if f.code == "mains harmonic")
    assert text.startswith("Harmonic 2 lies at 50 Hz")


@pytest.mark.parametrize(("hz", "train_s", "is_told"), [(10, 3, 1), (10, 11, 0), (20, 3, 0)])
def test_an_unlocked_rhythm_in_short_windows_may_be_alpha(hz, train_s, is_told):
    starts = 2 + (12 + 0.25 / hz) * np.arange(4)
    recording = signal(quiet(52) + tones(52, hz, [3]), {"go": starts})
    assert ("alpha" in warned(harmonics_of(recording, started(hz, train_s)))) == is_told
