"""The filter and the baseline that peaks are measured with."""

import mne
import numpy as np
import pytest
from signals import vep

import evokelet

T = np.arange(-200, 600) / 1000
INFO = mne.create_info(["Oz"], 1000, "eeg")
SLOW = 8 * np.exp(-(((T - 0.4) / 0.08) ** 2) / 2)


def p100(given, **settings):
    return evokelet.measure_peaks(given, **settings).set_index("component").loc["P100"]


def evoked(uv):
    return mne.EvokedArray(1e-6 * uv[None], INFO, tmin=-0.2)


def test_a_ready_made_average_is_not_filtered_again_unless_asked():
    mean = evoked(vep(T) + SLOW + 3)
    assert p100(mean)["amplitude_uv"] == pytest.approx(10, abs=0.02)
    assert p100(mean, band_hz=(1, 100))["amplitude_uv"] < 9.7


@pytest.mark.parametrize(
    ("baseline_ms", "uv"), [("auto", 9), ((-50, 0), 10), ((-200, -100), 8), (None, 10)]
)
def test_amplitudes_are_from_the_baseline_that_is_set(baseline_ms, uv):
    row = p100(evoked(vep(T) + 2 * (T < -0.0995)), baseline_ms=baseline_ms)
    assert row["amplitude_uv"] == pytest.approx(uv, abs=0.02)


def test_with_no_band_epochs_give_mnes_own_values():
    x = vep(T) + SLOW + np.random.default_rng(0).normal(0, 2, (30, 1, T.size))
    epochs = mne.EpochsArray(1e-6 * x, INFO, tmin=-0.2, verbose="error")
    row = p100(epochs, band_hz=None, baseline_ms=(-200, 0))
    mean = epochs.apply_baseline((-0.2, 0), verbose="error").average().crop(0.08, 0.145)
    assert row["mean_uv"] == pytest.approx(1e6 * mean.data.mean(), abs=1e-4)


@pytest.mark.parametrize("offset_uv", [0, 500])
def test_epochs_that_start_on_a_stimulus_artefact_keep_their_amplitude(offset_uv):
    x = vep(T) + 15 * np.exp(-((T / 0.002) ** 2) / 2) + offset_uv
    x = x[T >= 0] + np.random.default_rng(0).normal(0, 0.3, (20, 1, 600))
    epochs = mne.EpochsArray(1e-6 * x, INFO, verbose="error")
    assert p100(epochs)["amplitude_uv"] == pytest.approx(10, abs=0.4)


def test_a_baseline_that_the_epochs_lack_is_reported():
    with pytest.warns(UserWarning, match="starts at -500 ms, but the epochs only at -200"):
        p100(evoked(vep(T)), baseline_ms=(-500, 0))
    with pytest.raises(evokelet.InputError, match="the epochs run from -200 to"):
        p100(evoked(vep(T)), baseline_ms=(-500, -300))
    with pytest.raises(evokelet.InputError, match="in ms, not in seconds"):
        p100(evoked(vep(T)), baseline_ms=(-0.2, 0))
