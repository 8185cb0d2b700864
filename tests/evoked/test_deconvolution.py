import mne
import numpy as np
import pytest

from evokelet import InputError
from evokelet.evoked.deconvolution import deconvolve
from evokelet.simulation.settings import Template
from evokelet.simulation.template import draw_knots


@pytest.fixture
def planted():
    rng = np.random.default_rng(0)
    response = draw_knots(Template(), rng).curve()(np.arange(125) / 250)
    flashes = np.round((1 + (np.arange(1400) + rng.uniform(-0.4, 0.4, 1400)) / 12) * 250).astype(
        int
    )
    x = np.convolve(np.bincount(flashes, minlength=30_000), response)[:30_000]
    return response, flashes, (x + rng.normal(0, 10, x.size))[None]


def test_a_jittered_12_hz_train_gives_the_planted_response_as_mne_does(planted):
    response, flashes, data = planted
    found = deconvolve(data, flashes, 125, np.ones(30_000, bool))
    assert np.corrcoef(found[0], response)[0, 1] > 0.98
    raw = mne.io.RawArray(data, mne.create_info(["Oz"], 250, "eeg"), verbose="error")
    events = np.column_stack([flashes, 0 * flashes, 0 * flashes + 1])
    expected = mne.stats.linear_regression_raw(raw, events, {"flash": 1}, tmin=0, tmax=124 / 250)
    assert np.allclose(found, expected["flash"].data)


def test_unusable_samples_have_no_say(planted):
    _, flashes, data = planted
    usable = np.arange(30_000) % 5000 > 400
    spoilt = np.where(usable, data, 1e4)
    assert np.allclose(*(deconvolve(x, flashes, 125, usable) for x in (data, spoilt)))


def test_a_periodic_train_is_refused_even_when_rounded_to_samples():
    flashes = np.round(np.arange(200) * 250 / 12).astype(int)
    with pytest.raises(InputError, match="strictly periodic"):
        deconvolve(np.zeros((1, 5000)), flashes, 125, np.ones(5000, bool))
