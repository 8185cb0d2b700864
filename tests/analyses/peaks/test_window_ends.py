"""A window that ends with its epoch."""

import mne
import numpy as np
import pytest
from signals import column, peaks_of, responses, signal, vep, warned

import evokelet
from evokelet.core.conditions import Condition

FLASHES = 2 + 0.5 * np.arange(20)


@pytest.mark.parametrize(("stop_ms", "is_cut"), [(496, False), (499, False), (500, True)])
def test_a_window_has_a_mean_or_a_warning(stop_ms, is_cut):
    # At 250 Hz, the last sample of 0.5 s is at 496 ms.
    recording = signal(responses(14, FLASHES), {"f": FLASHES})
    found = peaks_of(
        recording, Condition(marker=("f",), epoch_s=0.5), windows_ms={"P3": (300, stop_ms)}
    )
    assert np.isnan(column(found, "mean_uv")).item() == is_cut
    assert ("window of P3" in warned(found)) == is_cut


def test_the_function_names_a_remedy_that_it_has():
    volts = 1e-6 * vep(np.arange(100)[None] / 250)
    mean = mne.EvokedArray(volts, mne.create_info(["Oz"], 250, "eeg"))
    with pytest.warns(UserWarning, match=r"window of P3 .* Set `windows_ms` to fit the epoch\.$"):
        evokelet.measure_peaks(mean, windows_ms={"P3": (300, 400)})
