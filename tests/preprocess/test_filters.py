from pathlib import Path

import numpy as np
import pytest
from scipy import signal
from signals import SFREQ, eeg, tones, vep

from evokelet.core.filters import Filters, drift_passed, remove_drift
from evokelet.io.recording import Recording
from evokelet.pipeline.remedies import of_warning
from evokelet.preprocess.filters import apply


def without_drift(x, segments=None, highpass_hz=0.1):
    data = np.array(np.atleast_2d(x), float)
    remove_drift(data, SFREQ, segments or [(0, data.shape[1])], highpass_hz)
    return data


@pytest.mark.parametrize("highpass_hz", [0.1, 1])
def test_away_from_the_ends_it_is_scipys_butterworth_filter_run_both_ways(highpass_hz):
    x = eeg(1, 200, 0)
    expected = signal.sosfiltfilt(signal.butter(3, highpass_hz, "high", fs=SFREQ, output="sos"), x)
    error = (without_drift(x, highpass_hz=highpass_hz) - expected)[:, 50 * SFREQ : -50 * SFREQ]
    assert error.std() < 0.02 * (x - expected).std()


@pytest.mark.parametrize("hz", [0.05, 0.1, 0.2, 1, 8])
def test_a_tone_keeps_the_stated_share(hz):
    left = without_drift(tones(400, hz, [1]))[0, 100 * SFREQ : 300 * SFREQ]
    assert left.std() * np.sqrt(2) == pytest.approx(drift_passed(hz, 0.1), abs=0.01)


@pytest.mark.parametrize("samples", [1, 2, 30, 700, 2500, 2809, 15_000])
def test_an_offset_and_a_ramp_leave_nothing_in_a_segment_of_any_length(samples):
    t = np.arange(3000 + samples) / SFREQ
    x = np.where(t < 12, 12_000 + 20 * t, -7000 - 90 * t)
    assert np.abs(without_drift(x, [(0, 3000), (3000, t.size)])).max() < 1e-3


def test_an_electrode_that_settles_leaves_a_thousandth_even_at_the_start():
    t = np.arange(60 * SFREQ) / SFREQ
    assert np.abs(without_drift(2000 * np.exp(-t / 20))).max() < 2


def epoched(slope, highpass_hz):
    t = np.arange(SFREQ) / SFREQ
    data = np.tile(vep(t) + slope * t, 5)[None]
    segments = tuple((k * SFREQ, (k + 1) * SFREQ) for k in range(5))
    recording = Recording(Path("a"), SFREQ, ("Oz",), ("Oz",), data, {}, segments)
    applied, checks = apply(recording, "epochs", Filters(highpass_hz))
    return (
        data[0, :SFREQ] - vep(t),
        applied,
        [of_warning(f.warning, f.remedies) for f in checks if f.warning],
    )


def test_short_epochs_are_left_as_they_are():
    change, applied, warnings = epoched(0, 0.1)
    assert (np.abs(change).max(), applied.highpass_hz, warnings) == (0, None, [])


def test_drift_in_short_epochs_is_reported_with_a_setting_that_removes_it():
    assert "`highpass_hz: 0.6`" in epoched(20, 0.1)[2][0]
    change, _, warnings = epoched(20, 0.6)
    assert np.abs(change).max() < 0.5
    assert not warnings


@pytest.mark.parametrize("hz", [10, 48, 51, 101.5])
def test_the_notch_leaves_the_stated_share(hz):
    data = tones(20, hz, [1])[None]
    apply(
        Recording(Path("a"), SFREQ, (), (), data, {}, ((0, 5000),)), "continuous", Filters(None, 50)
    )
    expected = Filters(None, 50).passed(hz, SFREQ)
    assert data[0, 1000:4000].std() * np.sqrt(2) == pytest.approx(expected, abs=0.002)
