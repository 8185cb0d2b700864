import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evokelet.core import epochs
from evokelet.core.events.trains import Train
from evokelet.core.filters import band_pass
from evokelet.core.rejection import are_within
from evokelet.core.windows import epoch_stimuli


def test_steady_epochs_settle_first_and_end_with_their_train():
    trains = [Train(np.arange(100.0, 400, 20), 400, (0, 1000), 20, 100)]
    assert epoch_stimuli(trains, 100, 50).tolist() == list(range(160, 301, 20))
    assert epoch_stimuli(trains, 100, 50, back_to_back=True).tolist() == [160, 260]


def test_no_epoch_crosses_a_gap():
    trains = [Train(np.array([0.0, 200, 201]), 300, (0, 300))]
    assert epoch_stimuli(trains, 100, None).tolist() == [0, 200]


@given(st.lists(st.integers(0, 170), min_size=1, max_size=20), st.integers(1, 30))
def test_ranges_and_means_are_those_of_the_epochs_taken_one_by_one(starts, length):
    x, starts = np.random.default_rng(0).normal(size=200), np.array(starts)
    each = x[starts[:, None] + np.arange(length)]
    assert np.array_equal(epochs.peak_to_peak(x, starts, length), np.ptp(each, axis=1))
    assert np.allclose(epochs.mean_epoch(x, starts, length), each.mean(axis=0))


@pytest.mark.parametrize("sfreq_hz", [250, 5000])
def test_rejection_is_by_the_range_of_the_1_to_40_hz_copy_on_any_channel(sfreq_hz):
    t = np.arange(30 * sfreq_hz) / sfreq_hz
    data = np.random.default_rng(0).normal(size=(2, t.size)) * np.sqrt(sfreq_hz)
    data = (data + 3000 + 500 * np.sin(2 * np.pi * 100 * t) * np.hanning(t.size)).astype(np.float32)
    starts = np.arange(0, 29 * sfreq_hz + 1, sfreq_hz // 5)
    copies = np.array([band_pass(x, sfreq_hz, (1, 40)) for x in data])
    ranges = np.ptp(copies[:, starts[:, None] + np.arange(sfreq_hz)], axis=2).max(axis=0)
    for limit in np.quantile(ranges, [0.2, 0.5, 0.9]) + 0.01:
        clean = are_within(data, sfreq_hz, [(0, t.size)], starts, sfreq_hz, limit)
        assert np.array_equal(clean, ranges <= limit)


def test_a_step_across_a_gap_rejects_nothing():
    data = np.repeat([[0.0, 5000.0]], 10_003, axis=1)
    segments, starts = [(0, 10_003), (10_003, 20_006)], np.array([5003, 10_003])
    assert are_within(data, 5000, segments, starts, 5000, 200).all()


@pytest.mark.parametrize("wanted", [2, 10])
def test_blocks_share_no_samples(wanted):
    starts = np.round(np.arange(600) * 1000 / 14).astype(int)
    blocks = epochs.independent_blocks(starts, 2000, wanted)
    assert len(blocks) == wanted
    assert all(blocks[k][-1] + 2000 <= blocks[k + 1][0] for k in range(wanted - 1))


def test_halves_of_noise_do_not_correlate():
    rng, starts = np.random.default_rng(0), np.round(np.arange(100) * 250 / 14).astype(int)
    found = []
    for x in rng.normal(size=(200, 2500)):
        means = [epochs.mean_epoch(x, half, 500) for half in epochs.halves(starts, 500)]
        found.append(epochs.correlation(*means))
    assert abs(np.mean(found)) < 3 * np.std(found) / np.sqrt(200)
    assert epochs.halves(starts[:5], 500) is None
