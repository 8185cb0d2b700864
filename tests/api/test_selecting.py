import mne
import numpy as np
import pandas as pd
import pytest
from signals import responses, vep

import evokelet


@pytest.fixture
def epochs():
    gains = np.array([1, 3] * 10)
    noise = np.random.default_rng(0).normal(0, 0.3, (20, 1, 300))
    data = 1e-6 * (gains[:, None, None] * vep(np.arange(-50, 250) / 250) + noise)
    metadata = pd.DataFrame({"rt ms": pd.array([300, 500] * 9 + [300, None], "Int64")})
    return mne.EpochsArray(data, mne.create_info(["Oz"], 250, "eeg"), tmin=-0.2, metadata=metadata)


def test_a_measure_selects_on_the_metadata(epochs):
    found = evokelet.measure_peaks(epochs, where="not `rt ms` < 400")
    pd.testing.assert_frame_equal(found, evokelet.measure_peaks(epochs[1:18:2]))
    assert found["amplitude_uv"].max() == pytest.approx(30, abs=1) and len(epochs) == 20


def test_each_measure_says_what_is_wrong(epochs):
    with pytest.raises(evokelet.InputError, match="Did you mean 'rt ms'"):
        evokelet.measure_steady_state(epochs, 10, where="rt_ms < 400")
    with pytest.raises(evokelet.InputError, match="selects no epoch"):
        evokelet.measure_tags(epochs, 10, where="`rt ms` < 0.4")
    with pytest.raises(evokelet.InputError, match="Give MNE's Epochs"):
        evokelet.measure_peaks(epochs.average(), where="a == 1")


def test_a_name_pools_a_range_of_a_raw_s_codes():
    at, codes = 250 * np.arange(1, 61, 2), np.tile([101, 107, 201], 10)
    x = responses(63, np.r_[at, at[codes == 107], at[codes == 107]] / 250)
    x += np.random.default_rng(0).normal(0, 1, x.size)
    raw = mne.io.RawArray(1e-6 * x[None], mne.create_info(["Oz"], 250, "eeg"))
    ids = {"faces": range(101, 200), "cars": 201}
    found = evokelet.measure_peaks(raw, events=np.c_[at, 0 * at, codes], event_id=ids, band_hz=None)
    sizes = found.groupby("condition")["amplitude_uv"].max()
    assert sizes.to_dict() == pytest.approx({"faces": 20, "cars": 10}, abs=1)
