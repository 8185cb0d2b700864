import numpy as np
import pytest
from scipy.linalg import toeplitz
from signals import averaged, column, eeg, peaks_of, responses, signal

from evokelet import InputError
from evokelet.core.conditions import Condition
from evokelet.core.deconvolution import deconvolve
from evokelet.core.stimuli import all_trains
from evokelet.simulate.settings import Template
from evokelet.simulate.template import draw_knots

WHOLE = [(0, 30_000)]


@pytest.fixture
def planted():
    rng = np.random.default_rng(0)
    response = draw_knots(Template(), rng).curve()(np.arange(125) / 250)
    stimuli = np.round((1 + (np.arange(1400) + rng.uniform(-0.4, 0.4, 1400)) / 12) * 250).astype(
        int
    )
    x = np.convolve(np.bincount(stimuli, minlength=30_000), response)[:30_000]
    return response, stimuli, (x + rng.normal(0, 10, x.size))[None]


def test_a_jittered_12_hz_train_gives_the_planted_response_by_least_squares(planted):
    response, stimuli, data = planted
    found, _ = deconvolve(data, stimuli, 125, np.ones(30_000, bool), WHOLE)
    assert np.corrcoef(found[0], response)[0, 1] > 0.98
    train = np.bincount(stimuli, minlength=30_000)[:30_000]
    design = np.c_[toeplitz(train, np.zeros(125)), np.ones(30_000)]
    assert np.allclose(found[0], np.linalg.lstsq(design, data[0])[0][:125], atol=1e-3)


def test_unusable_samples_have_no_say(planted):
    _, stimuli, data = planted
    usable = np.arange(30_000) % 5000 > 400
    with_artefacts = np.where(usable, data, 1e4)
    assert np.allclose(
        *(deconvolve(x, stimuli, 125, usable, WHOLE)[0] for x in (data, with_artefacts))
    )


def test_a_periodic_train_is_refused_even_when_rounded_to_samples():
    stimuli = np.round(np.arange(200) * 250 / 12).astype(int)
    with pytest.raises(InputError, match="strictly periodic"):
        deconvolve(np.zeros((1, 5000)), stimuli, 125, np.ones(5000, bool), [(0, 5000)])


@pytest.mark.parametrize("rate_hz", [None, 8])
@pytest.mark.parametrize("slope", [0, 2, 20])
def test_every_flash_at_random_intervals_counts_whatever_the_drift(rate_hz, slope):
    stimuli = 2 + np.cumsum(np.random.default_rng(0).exponential(0.1, 1000) + 0.025)
    x = eeg(1, 135, 0, 3, 2) + responses(135, stimuli) + slope * np.arange(135 * 250) / 250
    recording = signal(x + 9000, {"f": stimuli})
    condition = Condition(marker=("f",), rate_hz=rate_hz, epoch_s=0.4, deconvolve=True)
    assert averaged(recording, condition).trials == 1000
    found = peaks_of(recording, condition)
    assert column(found, "amplitude_uv", component="P100") == pytest.approx([10], abs=0.5)
    assert column(found, "p_peak").max() < 0.01


def test_conditions_that_share_a_marker_each_take_their_own_flashes():
    rng = np.random.default_rng(0)
    slow, steady = 2 + np.arange(30.0), 35 + np.arange(80) / 8
    fast, faster = (
        at + np.cumsum(rng.uniform(0.2, 1.8, 300)) / hz for at, hz in ((50, 7), (110, 16))
    )
    recording = signal(eeg(1, 140, 0), {"f": np.r_[slow, steady, fast, faster]})
    conditions = {
        str(hz): Condition(marker=("f",), rate_hz=hz, deconvolve=hz in (7, 16))
        for hz in (1, 8, 7, 16)
    }
    counts = [sum(t.stimuli.size for t in all_trains(recording, k, conditions)) for k in conditions]
    assert counts == [30, 80, 300, 300]
